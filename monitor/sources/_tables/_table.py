"""Rows and columns, whatever holds them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import polars as pl
import xxhash

from monitor._errors import InputError
from monitor.sources._limits import MAX_COLUMNS
from monitor.sources._records import Addition, RereadError
from monitor.sources._tally import Tally

SAMPLE_ROWS = 10_000


@dataclass(frozen=True)
class Position:
    """A place between two rows."""

    offset: int = 0
    lines: int = 0
    prefix_hash: str = ""
    """What lets the table check that all before this place is still the same."""


@dataclass(frozen=True)
class Chunk:
    """A run of rows. The columns of `cells` are named by their index, and one more holds the `line`."""

    cells: pl.DataFrame
    lost: Tally = field(default_factory=Tally)
    """Rows that could not be split into cells."""
    end: Position | None = None
    """None for a last row that lacks its end, and when no one asked for positions."""
    starts_over: bool = False
    """These are the table's first rows again, whatever position was asked for."""


class Table(ABC):
    """A header, a sample of the first rows as text, and all rows in chunks."""

    name: str
    header: tuple[str, ...] = ()
    sample: pl.DataFrame
    unit = "row"
    directed = True
    remarks = ""
    """The comments above the table."""
    whole_numbers: int | None = None
    """A column that the table may give as integers, if that is quicker than giving it as text."""

    @abstractmethod
    def holds(self, position: Position) -> bool:
        """Whether the table still begins with the rows that led to `position`."""

    @abstractmethod
    def chunks(self, columns: Sequence[int], start: Position | None = None) -> Iterator[Chunk]:
        """At least these columns, from a position that the table `holds`."""

    def appended(self, addition: Addition, columns: Sequence[int], lines: int) -> Chunk:
        """The rows that follow so many `lines`. Raises `RereadError` unless they can be read on their own."""
        raise RereadError


class FrameTable(Table):
    """A table that can only be read from its start. Its positions count rows."""

    @abstractmethod
    def frames(self, columns: Sequence[int]) -> Iterator[Chunk]:
        """All rows, without positions."""

    def holds(self, position: Position) -> bool:
        prefix_hash, left = xxhash.xxh3_64(), position.offset
        for chunk in self.frames(range(self.sample.width)):
            prefix_hash.update(_as_bytes(chunk.cells.head(left)))
            left -= min(left, len(chunk.cells))
            if not left:
                break
        return not left and prefix_hash.hexdigest() == position.prefix_hash

    def chunks(self, columns: Sequence[int], start: Position | None = None) -> Iterator[Chunk]:
        if start is None:
            yield from self.frames(columns)
            return
        prefix_hash, rows = xxhash.xxh3_64(), 0
        for chunk in self.frames(range(self.sample.width)):
            prefix_hash.update(_as_bytes(chunk.cells))
            new = chunk.cells.slice(max(start.offset - rows, 0))
            rows += len(chunk.cells)
            if rows > start.offset:
                yield Chunk(new, chunk.lost, Position(rows, rows, prefix_hash.hexdigest()))


def _as_bytes(cells: pl.DataFrame) -> bytes:
    return as_text(cells).write_csv(include_header=False).encode()


def as_text(cells: pl.DataFrame) -> pl.DataFrame:
    """The cells as strings, without their line."""
    flat = cells.drop("line").with_columns(pl.selectors.list().list.join(";"))
    return flat.cast(pl.String)


def cells_of(
    rows: Sequence[Sequence[str | None]], lines: Sequence[int], columns: Sequence[int]
) -> pl.DataFrame:
    """From rows that have one cell for each of the `columns`."""
    series = (pl.Series(str(index), [row[at] for row in rows], pl.String) for at, index in enumerate(columns))
    return pl.DataFrame([*series, pl.Series("line", lines, pl.Int64)])


def numbered(cells: pl.DataFrame, first: int) -> pl.DataFrame:
    return cells.with_columns(line=pl.int_range(first, first + len(cells), eager=True))


def limit_columns(name: str, count: int) -> None:
    if count > MAX_COLUMNS:
        raise InputError(f"{name} has {count:,} columns, more than the limit of {MAX_COLUMNS:,}")
