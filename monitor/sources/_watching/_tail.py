"""Polling tables of pairs, where only the new rows need to be read.

A file is known by its content, not its name: it goes on from a mark if it still begins with what was read.
That one rule covers appending, renaming, packing, truncating and rewriting.
"""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace

from monitor._errors import InputError
from monitor.graph import Traces
from monitor.sources._bytes._inputs import EmptyError
from monitor.sources._digest import digest, hashes
from monitor.sources._limits import BATCH_ROWS
from monitor.sources._linking._roster import Roster
from monitor.sources._log import Batch
from monitor.sources._members._identity import Identity
from monitor.sources._origin import Origin, Part
from monitor.sources._records import Records
from monitor.sources._tables._layout import Layout, Precedent, layout_among
from monitor.sources._tables._table import Table
from monitor.sources._tally import Tally, require_mostly_readable, unreadable
from monitor.sources._watching._cursor import VERSION, Cursor, Mark, OpenEnd

_WAITING = "the last line is unfinished, and waits for its end"


class NotPairsError(Exception):
    """The source holds something else than tables of timed pairs."""


class _MisreadError(Exception):
    """What was delivered, from `time` on or all of it, turns out to be wrong."""

    def __init__(self, time: int | None = None) -> None:
        self.time = time


@dataclass
class _Match:
    part: Part
    mark: Mark | None = None
    table: Table | None = None


class Tail:
    """One poll."""

    def __init__(self, origin: Origin, cursor: Cursor, identity: Identity) -> None:
        self._origin, self._cursor, self._identity = origin, cursor, identity
        self._roster = Roster(identity)
        self._directed = not origin.options.undirected
        self._replaces_from: int | None = None
        self._news = False
        self._judged = Tally()
        self._lost = self._found_again = 0  # rows that have left the source, and those of them that are back
        self._known_until = cursor.span[1] if cursor.span else 0

    def batches(self, options: str, stamp: str) -> Iterator[Batch]:
        cursor = self._cursor
        with ExitStack() as stack:
            matches = self._match(stack)
            if (cursor.options, cursor.version) != (options, VERSION):
                self._start_again(matches, None)
            self._judged = cursor.held  # so what is merely read again is not judged again
            if cursor.again:
                self._rewind(matches)
            cursor.again = False
            cursor.version, cursor.options, cursor.stamp, cursor.ledger = VERSION, options, "", None
            try:
                for match in matches:
                    yield from self._follow(match, matches)
            except _MisreadError as error:
                self._start_again(matches, error.time)
                for match in matches:
                    yield from self._follow(match, matches)
        cursor.stamp = stamp
        if self._news or self._replaces_from is not None:
            yield self._batch(last=True)

    def _match(self, stack: ExitStack) -> list[_Match]:
        """Each part with the mark from which it goes on. Marks that are left over are of lost content."""
        marks = self._cursor.marks
        free = list(marks)
        matches = [_Match(part) for part in stack.enter_context(self._origin.parts())]
        _claim(matches, free)
        if free:
            rotated = [_Match(part) for part in stack.enter_context(self._origin.rotated())]
            with suppress(InputError):  # a neighbour that cannot be read is not one of ours
                _claim(rotated, free)
            while rotated and not rotated[-1].mark:
                rotated.pop()
            matches = rotated[::-1] + matches
        for mark in free:
            self._cursor.lose(mark.tally + mark.open_end.tally)
            self._lost += mark.tally.candidates
        self._cursor.marks = [match.mark for match in matches if match.mark]
        return matches

    def _start_again(self, matches: list[_Match], time: int | None) -> None:
        starts = (self._replaces_from, self._cursor.replaceable(time))
        self._replaces_from = min((start for start in starts if start is not None), default=None)
        self._rewind(matches)

    def _rewind(self, matches: list[_Match]) -> None:
        self._cursor.marks, self._cursor.precedent = [], Precedent()
        self._roster = Roster(self._identity)
        for match in matches:
            match.mark = None

    def _follow(self, match: _Match, matches: list[_Match]) -> Iterator[Batch]:
        cursor, part = self._cursor, match.part
        mark = match.mark or Mark(digest(part.name), precedent=cursor.precedent)
        if mark.stamp == part.stamp:
            return
        try:
            table = match.table or part.table()
            others = (each.part.table for each in matches)
            layout = table and layout_among(table, others, self._origin.options, mark.precedent)
        except EmptyError:
            return
        if not (table and layout and layout.timing and "target" in layout.roles):
            raise NotPairsError
        if match.mark and mark.layout != digest(layout):  # more rows have shown how the first were meant
            raise _MisreadError
        yield from self._read(match, mark, table, layout)

    def _read(self, match: _Match, mark: Mark, table: Table, layout: Layout) -> Iterator[Batch]:
        cursor, part = self._cursor, match.part
        if not match.mark:
            cursor.marks.append(mark)
        slot = next(index for index, other in enumerate(cursor.marks) if other is mark)
        cursor.precedent = layout.precedent
        self._directed &= layout.directed
        trusted = mark.open_end
        mark = replace(mark, name=digest(part.name), stamp="", layout=digest(layout))
        reach = cursor.span[1] if cursor.span else 0
        for chunk, records in layout.read(table, mark.position, reach):
            if records.tally.rows:  # the first of them were the open end
                if mark.open_end.hashes and set(trusted.hashes) - set(self._alone(records).hashes):
                    raise _MisreadError(trusted.first)
                mark = replace(mark, open_end=OpenEnd())
            if chunk.starts_over:
                mark = replace(mark, tally=Tally())
            if chunk.end:
                added = self._roster.add(records, directed=self._directed)
                mark = replace(mark, position=chunk.end, tally=mark.tally + added)
                self._news |= records.tally.rows > 0
            else:
                mark = replace(mark, open_end=self._open_end(records))
                self._news |= _counts(mark.open_end) != _counts(trusted)
            cursor.marks[slot] = mark
            if self._roster.tally.rows + self._roster.tally.extra >= BATCH_ROWS:
                yield self._batch()
        cursor.marks[slot] = replace(mark, stamp=part.stamp)

    def _open_end(self, records: Records) -> OpenEnd:
        end = self._alone(records)
        if unreadable(end.tally) and not end.tally.candidates:
            return OpenEnd(Tally(notes=(_WAITING,)))
        self._roster.add(records, directed=self._directed)
        return end

    def _alone(self, records: Records) -> OpenEnd:
        roster = Roster(self._identity)
        roster.add(records, directed=self._directed)
        interactions, contributions = roster.interactions(directed=self._directed), roster.contributions()
        found = Traces(interactions, contributions)
        checks = (*hashes(interactions).tolist(), *hashes(contributions).tolist())
        return OpenEnd(roster.tally, checks, found.first if len(found) else None)

    def _batch(self, *, last: bool = False) -> Batch:
        cursor = self._cursor
        if not cursor.span or self._replaces_from is not None:  # a misreading must not become the history
            require_mostly_readable(cursor.held)
        interactions = self._roster.interactions(directed=self._directed)
        contributions = self._roster.contributions()
        cursor.deliver(Traces(interactions, contributions))
        if last or cursor.held.rows > self._judged.rows:
            cursor.streak, self._judged = cursor.streak.after(self._judged, cursor.held), cursor.held
        self._found_again += interactions.count_until(self._known_until)
        if last and 2 * self._found_again < self._lost:  # else it was merely written anew
            cursor.vanished += 1
        batch = Batch(
            interactions,
            cursor.tally,
            cursor.dump(),
            self._replaces_from,
            contributions=contributions,
            other_names=self._identity.other_names,
        )
        self._roster, self._replaces_from, self._news = Roster(self._identity), None, False
        return batch


def _counts(end: OpenEnd) -> tuple[object, ...]:
    return end.hashes, end.tally.rows, end.tally.notes


def _claim(matches: list[_Match], free: list[Mark]) -> None:
    """Moves marks from `free` to the parts that go on from them: the unchanged first, then by content."""
    unchanged = {mark.stamp: mark for mark in free}
    for match in matches:
        match.mark = unchanged.pop(match.part.stamp, None)
    claimed = {id(match.mark) for match in matches}
    free[:] = sorted(
        (mark for mark in free if id(mark) not in claimed), key=lambda mark: -mark.position.offset
    )
    for own in (True, False):
        for match in matches:
            name = digest(match.part.name)
            if match.mark or not (marks := [mark for mark in free if (mark.name == name) == own]):
                continue
            with suppress(EmptyError):
                if table := match.part.table():
                    match.mark = next((mark for mark in marks if table.holds(mark.position)), None)
            if match.mark:
                match.table = table
                free.remove(match.mark)
