"""Polling a source that must be read as a whole, because a new record can change what old ones mean."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from monitor._errors import InputError
from monitor._times import FOREVER, WEEK
from monitor.graph import Contributions, Interactions, Longs, member_keys
from monitor.sources._limits import BATCH_ROWS
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Batch, Log
from monitor.sources._origin import Origin
from monitor.sources._tally import Tally
from monitor.sources._watching._cursor import VERSION, Cursor, Ledger


def reread(origin: Origin, cursor: Cursor, options: str, stamp: str) -> Iterator[Batch]:
    """Delivers what differs from the ledger: what is later than it, or all from the first changed week."""
    gathering = Gathering(origin.name, origin.options)
    log = origin.gather(gathering)
    if not log.timed:
        raise InputError(f"{origin.name} has no times, so there is nothing to watch; see --columns")
    traces, old, unfinished = log.traces, cursor.ledger, cursor.dump()
    records = _records_by_week(gathering.perishable_times(log))
    last = traces.last if len(traces) else -FOREVER
    new = Ledger(log.tally, _checksums(log, FOREVER), records, last, gathering.whole_since)
    known_until, replaces_from, judged = -FOREVER, None, Tally()
    if old and (cursor.options, cursor.version) == (options, VERSION):
        if (new.weeks, replace(new.tally, examples={})) == (old.weeks, old.tally) and not cursor.again:
            return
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
    cursor.version, cursor.options, cursor.stamp = VERSION, options, stamp
    cursor.marks, cursor.ledger = [], new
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


def hashes(rows: Interactions | Contributions) -> NDArray[np.uint64]:
    """A number for each row that depends on nothing else."""
    keys = member_keys(rows.names)
    if isinstance(rows, Interactions):
        parts = [keys[rows.source], keys[rows.target]]
    else:
        thread = rows.thread.astype(np.uint64) << np.uint64(1) | rows.opens
        parts = [keys[rows.member], member_keys(rows.areas)[rows.area], thread]
    mixed = rows.time.astype(np.uint64)
    for part in parts:
        mixed = (mixed ^ part) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return mixed


def _checksums(log: Log, until: int) -> dict[int, int]:
    sums: dict[int, int] = {}
    for rows in (log.interactions.between(-FOREVER, until), log.contributions.between(-FOREVER, until)):
        weeks, starts = np.unique(rows.time // WEEK, return_index=True)
        for week, total in zip(weeks.tolist(), np.add.reduceat(hashes(rows), starts).tolist(), strict=True):
            sums[week] = sums.get(week, 0) ^ total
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
