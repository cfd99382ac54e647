"""Polling a source that must be read as a whole, because a new record can change what old ones mean."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from monitor._errors import InputError
from monitor._times import FOREVER, WEEK
from monitor.graph import Longs
from monitor.sources._digest import hashes
from monitor.sources._limits import BATCH_ROWS
from monitor.sources._linking._continuation import Continuation
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Batch, Log
from monitor.sources._origin import Origin
from monitor.sources._records import RereadError
from monitor.sources._tally import Tally
from monitor.sources._watching._cursor import VERSION, Checksums, Cursor


def reread(
    origin: Origin, cursor: Cursor, options: str, fingerprint: str
) -> Generator[Batch, None, Continuation | None]:
    """Delivers what differs from the checksums: what is later, or all from the first changed week."""
    gathering = Gathering(origin.name, origin.options, watched=True)
    log = origin.gather(gathering)
    if not log.timed:
        raise InputError(f"{origin.name} has no times, so there is nothing to watch; see --columns")
    traces, old, unfinished = log.traces, cursor.checksums, cursor.dump()
    records = _records_by_week(gathering.perishable_times(log))
    last = traces.last if len(traces) else -FOREVER
    new = Checksums(log.tally, _checksums(log, FOREVER), records, last, gathering.whole_since)
    known_until, replaces_from, judged = -FOREVER, None, Tally()
    if old and (cursor.options, cursor.version) == (options, VERSION):
        if (new.weeks, replace(new.tally, examples={})) == (old.weeks, old.tally) and not cursor.again:
            return gathering.continuation(log)
        if any(_has_lost(was, records.get(week)) for week, was in old.records.items()):
            cursor.lose(old.tally)
            cursor.vanished += not traces.count_until(old.last - 1)  # nothing overlaps with what was read
        elif any(new.whole_since.get(each, FOREVER) > was + WEEK for each, was in old.whole_since.items()):
            cursor.lose(old.tally)  # as when a repository is started afresh
        else:
            judged = old.tally
        known_until = old.last
        now = _checksums(log, known_until)
        if changed := [week for week in now | old.weeks if now.get(week) != old.weeks.get(week)]:
            known_until = min(changed) * WEEK - 1
            replaces_from = cursor.replaceable(min(changed) * WEEK)
    else:
        if log.tally.rows < (held := cursor.held).rows and not _is_only_read_better(cursor, records):
            cursor.lose(held)
        replaces_from = cursor.replaceable()
    if cursor.again:
        known_until, cursor.again = -FOREVER, False
    cursor.deliver(traces)
    cursor.streak = cursor.streak.after(judged, log.tally)
    cursor.version, cursor.options, cursor.fingerprint = VERSION, options, fingerprint
    cursor.checkpoints, cursor.checksums = [], new
    full = range(traces.count_until(known_until) + BATCH_ROWS - 1, len(traces) - 1, BATCH_ROWS)
    for start, end in pairwise([known_until, *map(traces.time_of, full), FOREVER]):
        final = end == FOREVER
        yield Batch(
            log.interactions.between(start, end).compact(),
            cursor.tally,
            cursor.dump() if final else unfinished,
            replaces_from if start == known_until else None,
            log.window,
            log.closed_until if final else None,
            log.contributions.between(start, end).compact(),
            log.identities.other_names,
        )
    return gathering.continuation(log)


def read_on(continuation: Continuation, cursor: Cursor, fingerprint: str) -> Iterator[Batch]:
    """Delivers what has been added since the checksums were taken. Raises `RereadError` before any of it."""
    old, gain = cursor.checksums, continuation.gain()
    if old is None or gain is None:
        return
    log, weeks, records = gain.log, dict(old.weeks), dict(old.records)
    if log.tally.skipped.keys() - old.tally.skipped.keys():  # only a whole reading has examples
        raise RereadError
    for week, checksum in _checksums(log, FOREVER).items():
        weeks[week] = (weeks.get(week, 0) + checksum) % 2**64
    for week, (count, first) in () if old.whole_since else _records_by_week(gain.new_times).items():
        known, earliest = records.get(week, (0, first))
        records[week] = known + count, min(earliest, first)
    last = max(old.last, log.traces.last) if len(log.traces) else old.last
    tally = old.tally + log.tally
    cursor.deliver(log.traces)
    cursor.streak, cursor.fingerprint = cursor.streak.after(old.tally, tally), fingerprint
    cursor.checksums = Checksums(tally, weeks, records, last, old.whole_since)
    yield Batch(
        log.interactions.compact(),
        cursor.tally,
        cursor.dump(),
        contributions=log.contributions.compact(),
        other_names=log.identities.other_names,
    )


def _checksums(log: Log, until: int) -> dict[int, int]:
    sums: dict[int, int] = {}
    for rows in (log.interactions.between(-FOREVER, until), log.contributions.between(-FOREVER, until)):
        weeks, starts = np.unique(rows.time // WEEK, return_index=True)
        for week, total in zip(weeks.tolist(), np.add.reduceat(hashes(rows), starts).tolist(), strict=True):
            sums[week] = (sums.get(week, 0) + total) % 2**64
    return sums


def _records_by_week(times: Longs) -> dict[int, tuple[int, int]]:
    times = np.unique(times)
    weeks, starts, counts = np.unique(times // WEEK, return_index=True, return_counts=True)
    return dict(zip(weeks.tolist(), zip(counts.tolist(), times[starts].tolist(), strict=True), strict=True))


def _is_only_read_better(cursor: Cursor, records: dict[int, tuple[int, int]]) -> bool:
    """An earlier release counted other things as records, so only a later beginning shows a loss."""
    reaches_back = cursor.span and records and min(records) <= cursor.span[0] // WEEK + 1
    return cursor.version < VERSION and bool(reaches_back)


def _has_lost(was: tuple[int, int], now: tuple[int, int] | None) -> bool:
    return now is None or now[0] < was[0] or now[1] > was[1]
