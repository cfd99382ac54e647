"""How the rows of one table become records."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal, Self, cast

import polars as pl

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import EmptyError
from monitor.sources._records import Addition, Content, Records, RereadError
from monitor.sources._tables._cells import (
    are_floats,
    are_intervals,
    are_lists,
    are_timesets,
    nulls_among,
    split_addresses,
    split_lists,
    split_timesets,
)
from monitor.sources._tables._columns import find_roles
from monitor.sources._tables._roles import PAIR, Roles, is_reply, plain
from monitor.sources._tables._table import Chunk, Position, Table
from monitor.sources._tally import Tally, quoted
from monitor.sources._times._time_format import OpenOrderError
from monitor.sources._times._timing import Timing

_SEVERAL = ("target", "area")  # the roles that a row may have several of
_Timesets = Literal["moments", "intervals"] | None
_TIME_ROLES = ("time", "hour")
_UNDIRECTED = re.compile(r"\A% (sym|bip)\b|^# Undirected graph", re.MULTILINE)
_TAKEN_AS_NAME = '"{0}" was taken as a name; if it means no one, give --bot {0}'


@dataclass(frozen=True)
class SchemaHint:
    """What one file settled, for a next one that has no header or too few dates to settle it again."""

    width: int = 0
    roles: Roles = field(default_factory=dict)
    day_first: bool | None = None


@dataclass(frozen=True)
class Layout:
    """Two layouts with the same `repr` read a row alike."""

    header: tuple[str, ...]
    width: int
    roles: Roles
    timing: Timing | None
    directed: bool
    two_mode: bool
    """Sources and targets are numbered apart, so equal numbers are different members."""
    floats: tuple[str, ...]
    """Roles whose whole numbers are written as `7.0`, as pandas does in a column with gaps."""
    addresses: bool
    """A target may list several mail addresses."""
    lists: tuple[str, ...]
    """Roles whose cells are lists in brackets, as Python, JSON and PostgreSQL write them."""
    nulls: tuple[str, ...]
    """Words like `NULL` where a post answers no one. A member of that name would be a source too."""
    timesets: _Timesets
    """What a cell holds that holds several times."""
    notes: tuple[str, ...] = field(repr=False)

    @classmethod
    def infer(cls, table: Table, options: ReadOptions, hint: SchemaHint) -> Self:
        sample = table.sample
        if sample.is_empty() and not any(
            chunk.lost.rows for chunk in table.chunks(range(min(sample.width, 1)))
        ):
            raise EmptyError(f"{table.name} has no rows")
        notes: tuple[str, ...] = ()
        if not table.header and sample.width == hint.width and "time" in hint.roles:
            roles = hint.roles
        else:
            roles, notes = find_roles(table, options.columns)
        timing = None
        timesets: _Timesets = None
        if "time" in roles and are_timesets(written := sample[str(roles["time"])]):
            timesets = "intervals" if are_intervals(written) else "moments"
            notes += ("each interval was counted at its start",) if timesets == "intervals" else ()
            sample = _one_time_each(sample, roles, timesets)
        if "time" in roles:
            name = table.header[roles["time"]] if roles["time"] < len(table.header) else ""
            rest = (_written(chunk.cells, roles) for chunk in table.chunks(sorted(set(roles.values()))))
            known = replace(options, day_first=hint.day_first) if options.day_first is None else options
            timing = Timing.infer(_written(sample, roles).alias(name), known, table.name, rest)
            if (
                sample[str(roles["time"])].cast(pl.Int64, strict=False).count() == len(sample)
                and not timesets
            ):
                table.whole_numbers = None if options.time_format else roles["time"]
        keys = {role: sample[str(at)].drop_nulls() for role, at in roles.items() if role not in _TIME_ROLES}
        answered = "target" if "target" in roles else "addressee"
        nulls = nulls_among(keys[answered], keys["source"]) if answered in keys else ()
        if nulls and not any(map(is_reply, table.header[roles[answered] :][:1])):
            notes += tuple(_TAKEN_AS_NAME.format(word) for word in nulls if word != r"\N")
            nulls = ()
        return cls(
            table.header,
            sample.width,
            roles,
            timing,
            directed=table.directed
            and not _UNDIRECTED.search(table.remarks)
            and not _typed_undirected(table),
            two_mode=table.remarks.startswith("% bip"),
            floats=tuple(role for role, values in keys.items() if are_floats(values)),
            addresses="target" in keys and keys["target"].str.contains("@", literal=True).any(),
            lists=tuple(
                role
                for role in _SEVERAL
                if role in keys and are_lists(keys[role]) and not are_lists(keys["source"])
            ),
            nulls=nulls,
            timesets=timesets,
            notes=notes,
        )

    @property
    def hint(self) -> SchemaHint:
        return SchemaHint(self.width, self.roles, self.timing.time_format.day_first if self.timing else None)

    def content(self, table: Table) -> Content:
        end: Position | None = None

        def records() -> Iterator[Records]:
            nonlocal end
            for chunk, found in self.read(table):
                end = chunk.end
                yield found

        def read_on(additions: Sequence[Addition]) -> Records:
            (addition, *others) = additions
            if others or not end or addition.name != table.name:
                raise RereadError
            chunk = table.appended(addition, sorted(set(self.roles.values())), end.lines)
            return self._records(table, chunk, 0)

        return Content(table.name, records(), self.directed, timed=self.timing is not None, read_on=read_on)

    def read(
        self, table: Table, start: Position | None = None, reach: int = 0
    ) -> Iterator[tuple[Chunk, Records]]:
        """From `start` on. `reach` is the latest time believed so far."""
        for chunk in table.chunks(sorted(set(self.roles.values())), start):
            records = self._records(table, chunk, reach)
            reach = max(reach, cast(int, records.frame["time"].max() or 0))
            yield chunk, records

    def _records(self, table: Table, chunk: Chunk, reach: int) -> Records:
        cells = _one_time_each(chunk.cells, self.roles, self.timesets)
        columns = {role: self._key(role, cells) for role in self.roles if role not in _TIME_ROLES}
        if self.timing:
            columns["written"] = _written(cells, self.roles)
        frame = pl.DataFrame({**columns, "line": cells["line"]})
        frame = frame.with_columns(file=pl.lit(f"{table.name} {table.unit}"), time=pl.lit(0, pl.Int64))
        records = Records(
            frame, Tally(len(chunk.cells), notes=self.notes, extra=len(frame) - len(chunk.cells)) + chunk.lost
        )
        if self.header and not records.are_posts:
            records = self._sifted(records)
        if self.timing:
            records = self.timing.apply(records, self._label("time"), reach)
        if records.are_posts or records.frame["target"].dtype == pl.String:
            return records
        return records.spread()

    def _key(self, role: str, cells: pl.DataFrame) -> pl.Series:
        column = cells[str(self.roles[role])]
        if isinstance(column.dtype, pl.List):
            return column if role in _SEVERAL else column.list.join(";")
        column = column.cast(pl.String)
        if role in self.floats:
            column = column.str.strip_suffix(".0")
        if role in ("target", "addressee") and self.nulls:
            column = column.replace(list(self.nulls), [""] * len(self.nulls))
        if role in self.lists:
            return split_lists(column)
        if role == "target" and self.two_mode:
            return "right " + column
        if role == "target" and self.addresses:
            return split_addresses(column)
        return column

    def _sifted(self, records: Records) -> Records:
        """Skips headers met again, as in files joined end to end, and marks posts that reply to no one."""
        source, target = (self.header[min(self.roles[role], len(self.header) - 1)] for role in PAIR)
        if records.frame["target"].dtype != pl.String:
            return records
        again = records.frame["source"] == source
        if again.any():
            records = records.skip(
                "header", again & (records.frame["target"] == target), lambda _: "a header"
            )
        if is_reply(target):
            frame = records.frame.with_columns(opener=pl.col("target").fill_null("") == "")
            records = Records(frame, records.tally)
        return records

    def _label(self, role: str) -> str:
        index = self.roles[role]
        return quoted(self.header[index]) if index < len(self.header) else str(index + 1)


def _typed_undirected(table: Table) -> bool:
    """Gephi gives each edge a type."""
    types = (table.sample.to_series(at) for at, name in enumerate(table.header) if plain(name) == "type")
    return any((each.str.strip_chars().str.to_lowercase() == "undirected").any() for each in types)


def _one_time_each(cells: pl.DataFrame, roles: Roles, timesets: _Timesets) -> pl.DataFrame:
    if not timesets:
        return cells
    time = str(roles["time"])
    times = split_timesets(pl.col(time).cast(pl.String), intervals=timesets == "intervals")
    return cells.with_columns(times).explode(time, empty_as_null=True)


def _written(cells: pl.DataFrame, roles: Roles) -> pl.Series:
    time = cells[str(roles["time"])]
    if isinstance(time.dtype, pl.List):
        return time.list.join(";")
    if "hour" not in roles:
        return time
    return time.cast(pl.String) + " " + cells[str(roles["hour"])].cast(pl.String).fill_null("")


def layout_among(
    table: Table, others: Iterable[Callable[[], Table | None]], options: ReadOptions, hint: SchemaHint
) -> Layout:
    """Where the table leaves the order of day and month open, the `others` of its source may tell."""
    try:
        return Layout.infer(table, options, hint)
    except OpenOrderError:
        for open_other in others:
            with suppress(InputError):
                other = open_other()
                day_first = Layout.infer(other, options, SchemaHint()).hint.day_first if other else None
                if day_first is not None:
                    return Layout.infer(table, options, replace(hint, day_first=day_first))
        raise
