"""Polling tables of pairs, where only the new rows need to be read.

A file is known by its content, not its name: it goes on from a checkpoint if it still begins with what was
read. That one rule covers appending, renaming, packing, truncating and rewriting.
"""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace

from monitor._errors import InputError
from monitor.graph import Traces
from monitor.sources._bytes._inputs import EmptyError
from monitor.sources._digest import digest, hashes
from monitor.sources._limits import BATCH_ROWS
from monitor.sources._linking._log_builder import LogBuilder
from monitor.sources._log import Batch
from monitor.sources._members._identity import Identity
from monitor.sources._origin import Origin, Part
from monitor.sources._records import Records
from monitor.sources._tables._layout import Layout, SchemaHint, layout_among
from monitor.sources._tables._table import Table
from monitor.sources._tally import Tally, require_mostly_readable, unreadable
from monitor.sources._watching._cursor import VERSION, Checkpoint, Cursor, OpenEnd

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
    checkpoint: Checkpoint | None = None
    table: Table | None = None


class Tail:
    """One poll."""

    def __init__(self, origin: Origin, cursor: Cursor, identity: Identity) -> None:
        self._origin, self._cursor, self._identity = origin, cursor, identity
        self._builder = LogBuilder(identity)
        self._directed = not origin.options.undirected
        self._replaces_from: int | None = None
        self._news = False
        self._judged = Tally()
        self._lost = self._found_again = 0  # rows that have left the source, and those of them that are back
        self._known_until = cursor.span[1] if cursor.span else 0

    def batches(self, options: str, fingerprint: str) -> Iterator[Batch]:
        cursor = self._cursor
        with ExitStack() as stack:
            matches = self._match(stack)
            if (cursor.options, cursor.version) != (options, VERSION):
                self._start_again(matches, None)
            self._judged = cursor.held  # so what is merely read again is not judged again
            if cursor.again:
                self._rewind(matches)
            cursor.again = False
            cursor.version, cursor.options, cursor.fingerprint, cursor.checksums = VERSION, options, "", None
            try:
                for match in matches:
                    yield from self._follow(match, matches)
            except _MisreadError as error:
                self._start_again(matches, error.time)
                for match in matches:
                    yield from self._follow(match, matches)
        cursor.fingerprint = fingerprint
        if self._news or self._replaces_from is not None:
            yield self._batch(last=True)

    def _match(self, stack: ExitStack) -> list[_Match]:
        """Each part with the checkpoint from which it goes on. Those left over are of lost content."""
        checkpoints = self._cursor.checkpoints
        free = list(checkpoints)
        matches = [_Match(part) for part in stack.enter_context(self._origin.parts())]
        _claim(matches, free)
        if free:
            rotated = [_Match(part) for part in stack.enter_context(self._origin.rotated())]
            with suppress(InputError):  # a neighbour that cannot be read is not one of ours
                _claim(rotated, free)
            while rotated and not rotated[-1].checkpoint:
                rotated.pop()
            matches = rotated[::-1] + matches
        for checkpoint in free:
            self._cursor.lose(checkpoint.tally + checkpoint.open_end.tally)
            self._lost += checkpoint.tally.candidates
        self._cursor.checkpoints = [match.checkpoint for match in matches if match.checkpoint]
        return matches

    def _start_again(self, matches: list[_Match], time: int | None) -> None:
        starts = (self._replaces_from, self._cursor.replaceable(time))
        self._replaces_from = min((start for start in starts if start is not None), default=None)
        self._rewind(matches)

    def _rewind(self, matches: list[_Match]) -> None:
        self._cursor.checkpoints, self._cursor.hint = [], SchemaHint()
        self._builder = LogBuilder(self._identity)
        for match in matches:
            match.checkpoint = None

    def _follow(self, match: _Match, matches: list[_Match]) -> Iterator[Batch]:
        cursor, part = self._cursor, match.part
        checkpoint = match.checkpoint or Checkpoint(digest(part.name), hint=cursor.hint)
        if checkpoint.fingerprint == part.fingerprint:
            return
        try:
            table = match.table or part.table()
            others = (each.part.table for each in matches)
            layout = table and layout_among(table, others, self._origin.options, checkpoint.hint)
        except EmptyError:
            return
        if not (table and layout and layout.timing and "target" in layout.roles):
            raise NotPairsError
        if match.checkpoint and checkpoint.layout != digest(
            layout
        ):  # more rows have shown how the first were meant
            raise _MisreadError
        yield from self._read(match, checkpoint, table, layout)

    def _read(self, match: _Match, checkpoint: Checkpoint, table: Table, layout: Layout) -> Iterator[Batch]:
        cursor, part = self._cursor, match.part
        if not match.checkpoint:
            cursor.checkpoints.append(checkpoint)
        slot = next(index for index, other in enumerate(cursor.checkpoints) if other is checkpoint)
        cursor.hint = layout.hint
        self._directed &= layout.directed
        trusted = checkpoint.open_end
        checkpoint = replace(checkpoint, name=digest(part.name), fingerprint="", layout=digest(layout))
        reach = cursor.span[1] if cursor.span else 0
        for chunk, records in layout.read(table, checkpoint.position, reach):
            if records.tally.rows:  # the first of them were the open end
                if checkpoint.open_end.hashes and set(trusted.hashes) - set(self._alone(records).hashes):
                    raise _MisreadError(trusted.first)
                checkpoint = replace(checkpoint, open_end=OpenEnd())
            if chunk.starts_over:
                checkpoint = replace(checkpoint, tally=Tally())
            if chunk.end:
                added = self._builder.add(records, directed=self._directed)
                checkpoint = replace(checkpoint, position=chunk.end, tally=checkpoint.tally + added)
                self._news |= records.tally.rows > 0
            else:
                checkpoint = replace(checkpoint, open_end=self._open_end(records))
                self._news |= _counts(checkpoint.open_end) != _counts(trusted)
            cursor.checkpoints[slot] = checkpoint
            if self._builder.tally.rows + self._builder.tally.extra >= BATCH_ROWS:
                yield self._batch()
        cursor.checkpoints[slot] = replace(checkpoint, fingerprint=part.fingerprint)

    def _open_end(self, records: Records) -> OpenEnd:
        end = self._alone(records)
        if unreadable(end.tally) and not end.tally.candidates:
            return OpenEnd(Tally(notes=(_WAITING,)))
        self._builder.add(records, directed=self._directed)
        return end

    def _alone(self, records: Records) -> OpenEnd:
        builder = LogBuilder(self._identity)
        builder.add(records, directed=self._directed)
        interactions, contributions = builder.interactions(directed=self._directed), builder.contributions()
        found = Traces(interactions, contributions)
        checks = (*hashes(interactions).tolist(), *hashes(contributions).tolist())
        return OpenEnd(builder.tally, checks, found.first if len(found) else None)

    def _batch(self, *, last: bool = False) -> Batch:
        cursor = self._cursor
        if not cursor.span or self._replaces_from is not None:  # a misreading must not become the history
            require_mostly_readable(cursor.held)
        interactions = self._builder.interactions(directed=self._directed)
        contributions = self._builder.contributions()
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
        self._builder, self._replaces_from, self._news = LogBuilder(self._identity), None, False
        return batch


def _counts(end: OpenEnd) -> tuple[object, ...]:
    return end.hashes, end.tally.rows, end.tally.notes


def _claim(matches: list[_Match], free: list[Checkpoint]) -> None:
    """Moves each of `free` to the part that goes on from it: by fingerprint, then by content."""
    unchanged = {checkpoint.fingerprint: checkpoint for checkpoint in free}
    for match in matches:
        match.checkpoint = unchanged.pop(match.part.fingerprint, None)
    claimed = {id(match.checkpoint) for match in matches}
    free[:] = sorted(
        (checkpoint for checkpoint in free if id(checkpoint) not in claimed),
        key=lambda checkpoint: -checkpoint.position.offset,
    )
    for own in (True, False):
        for match in matches:
            name = digest(match.part.name)
            if match.checkpoint or not (
                checkpoints := [checkpoint for checkpoint in free if (checkpoint.name == name) == own]
            ):
                continue
            with suppress(EmptyError):
                if table := match.part.table():
                    match.checkpoint = next(
                        (checkpoint for checkpoint in checkpoints if table.holds(checkpoint.position)), None
                    )
            if match.checkpoint:
                match.table = table
                free.remove(match.checkpoint)
