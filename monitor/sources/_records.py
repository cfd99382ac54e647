"""The one form into which every format is read."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from monitor.sources._bytes._values import column_of
from monitor.sources._identities import OtherName
from monitor.sources._limits import CHUNK_ROWS
from monitor.sources._tally import Tally

Row = Mapping[str, Any]
OPENER = "answers no one"
NAMES = pl.List(pl.String)


@dataclass(frozen=True)
class Records:
    """Records on their way to becoming interactions, and the account of those lost so far.

    Each has a `source`, a `time` and its place: a `file` (as in "forum.csv line") and a `line`. A pair has a
    `target` too, and may have an `area` or be marked as an `opener`. A post has no target, but the columns
    from which `link` finds its targets.
    """

    frame: pl.DataFrame
    tally: Tally

    @classmethod
    def concat(cls, parts: Sequence["Records"]) -> "Records":
        frame = pl.concat([part.frame for part in parts], how="diagonal_relaxed")
        return cls(frame, sum((part.tally for part in parts), Tally()))

    @property
    def are_posts(self) -> bool:
        return "target" not in self.frame.columns

    def skip(self, reason: str, which: pl.Series, describe: Callable[[Row], str]) -> "Records":
        """Without the records in `which`. They are counted, and the first is described."""
        if not which.any():
            return self
        row = self.frame.row(which.arg_true()[0], named=True)
        example = f"{row['file']} {row['line']}: {describe(row)}"
        skipped = Tally(skipped={reason: int(which.sum())}, examples={reason: example})
        return Records(self.frame.filter(~which.fill_null(False)), self.tally + skipped)

    def spread(self) -> "Records":
        """One record for each entry in the lists under `target`."""
        frame = self.frame.explode("target", empty_as_null=True)
        return Records(frame, self.tally + Tally(extra=len(frame) - len(self.frame)))

    def renamed(self, names: Mapping[str, str | None], *columns: str) -> "Records":
        """With other names in these columns, which hold a name or a list of them."""
        if not names:
            return self
        old, new = (pl.Series(list(each), dtype=pl.String) for each in (names, names.values()))
        frame = self.frame.with_columns(
            pl.col(column).list.eval(pl.element().replace(old, new)).list.drop_nulls()
            if self.frame.schema[column] == NAMES
            else pl.col(column).replace(old, new)
            for column in columns
        )
        return Records(frame, self.tally)

    def noting(self, *notes: str) -> "Records":
        return Records(self.frame, self.tally + Tally(notes=notes))


class RereadError(Exception):
    """What a source has gained may change the meaning of what it held, so all of it must be read again."""


class Addition(NamedTuple):
    """The bytes that a file has `gained`, after the `offset` ones that it held and their `end`."""

    name: str
    offset: int
    end: bytes
    gained: bytes


ReadOn = Callable[[Sequence[Addition]], Records]


@dataclass(frozen=True)
class Content:
    """What one file holds, or several that belong together."""

    name: str
    records: Iterable[Records]
    directed: bool = True
    timed: bool = True
    listed: Sequence[str] | None = None
    """The members, where the format lists them apart from their ties."""
    other_names: Sequence[OtherName] = ()
    read_on: ReadOn | None = None
    """Where the format allows it: the posts in what its files have gained. It may raise `RereadError`."""


class Collector:
    """Records that arrive one by one, kept in columns."""

    def __init__(self, schema: Mapping[str, Any], line: Any = pl.Int64) -> None:
        self._schema = {"file": pl.String, "line": line, **schema}
        self._rows: list[tuple[object, ...]] = []
        self._frames: list[pl.DataFrame] = []
        self._skipped: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def add(self, file: str, line: int | str, values: tuple[object, ...]) -> None:
        self._rows.append((file, line, *values))
        if len(self._rows) == CHUNK_ROWS:
            self._flush()

    def skip(self, reason: str, example: str) -> None:
        self._skipped[reason] += 1
        self._examples.setdefault(reason, example)

    def records(self) -> Records:
        self._flush()
        frame = pl.concat(self._frames)
        return Records(
            frame, Tally(len(frame) + self._skipped.total(), 0, dict(self._skipped), self._examples)
        )

    def _flush(self) -> None:
        columns = zip(*self._rows, strict=True) if self._rows else [()] * len(self._schema)
        series = []
        for (name, kind), values in zip(self._schema.items(), columns, strict=True):
            column = (
                pl.Series(name, values, kind) if kind in (pl.Int64, pl.Boolean) else column_of(name, values)
            )
            series.append(
                column if column.count() else pl.repeat(None, len(column), dtype=kind, eager=True).alias(name)
            )
        self._frames.append(pl.DataFrame(series))
        self._rows = []


def skipped(reason: str, example: str, count: int = 1) -> Tally:
    """The account of records that were lost before they had columns."""
    return Tally(rows=count, skipped={reason: count}, examples={reason: example})
