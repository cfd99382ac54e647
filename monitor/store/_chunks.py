"""Rows on disk, as chunks that are sorted by time and do not overlap.

Reading or adding a stretch of time costs what that stretch costs, however long the history.
"""

import sqlite3
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

_CHUNK_ROWS = 16_384
_CACHED_CHUNKS = 8

Rows: TypeAlias = NDArray[np.void]


class Difference(NamedTuple):
    """How many rows came or went, and the time of the earliest."""

    rows: int = 0
    earliest: int | None = None

    def including(self, rows: Rows) -> "Difference":
        if not len(rows):
            return self
        first = int(rows["time"][0])
        return Difference(
            self.rows + len(rows), first if self.earliest is None else min(self.earliest, first)
        )


class Chunks:
    """One network's distinct rows in one table, within one transaction. The first field is the `time`."""

    def __init__(
        self, connection: sqlite3.Connection, network: int | None, table: str, row: np.dtype[np.void]
    ) -> None:
        self._connection, self._network, self._table, self._row = connection, network, table, row
        self._index()

    def __len__(self) -> int:
        return self._before[-1]

    def count_until(self, time: int) -> int:
        chunk = bisect_right(self._firsts, time) - 1
        if chunk < 0 or time >= self._lasts[chunk]:
            return self._before[chunk + 1]
        return self._before[chunk] + bisect_right(self._read(chunk)["time"], time)

    def time_of(self, index: int) -> int:
        chunk = bisect_right(self._before, index) - 1
        return int(self._read(chunk)["time"][index - self._before[chunk]])

    def listed(self) -> Iterator[tuple[int, int, int]]:
        """Each chunk's first time, last time and number of rows, as the index has them."""
        return zip(self._firsts, self._lasts, np.diff(self._before).tolist(), strict=True)

    def all_rows(self) -> Iterator[Rows]:
        return map(self._read, range(len(self._firsts)))

    def rows_between(self, start: int, end: int) -> Rows:
        found, filled = np.empty(max(self.count_until(end) - self.count_until(start), 0), self._row), 0
        raw = found.view(np.uint8).reshape(len(found), self._row.itemsize)  # bytes are copied far faster
        for chunk in self._chunks(start, end):
            rows = _within(self._read(chunk), start, end)
            raw[filled : filled + len(rows)] = rows.view(np.uint8).reshape(len(rows), self._row.itemsize)
            filled += len(rows)
        return found

    def insert(self, rows: Rows) -> Difference:
        """Takes distinct rows in the order of time. Returns what was new."""
        added = Difference()
        for chunk, arriving in enumerate(np.split(rows, rows["time"].searchsorted(self._firsts[1:]))):
            if len(arriving):
                merged, new = _union(self._read(chunk) if self._firsts else rows[:0], arriving)
                if len(new):
                    self._replace(chunk, merged)
                added = added.including(new)
        self._index()
        return added

    def remove(
        self, start: int, end: int, only: Callable[[Rows], NDArray[np.bool_]] | None = None
    ) -> Difference:
        """Take out `(start, end]`, or `only` some of its rows."""
        removed = Difference()
        for chunk in self._chunks(start, end):
            rows = self._read(chunk)
            going = (rows["time"] > start) & (rows["time"] <= end)
            if only:
                going &= only(rows)
            if going.any():
                self._replace(chunk, rows[~going])
            removed = removed.including(rows[going])
        self._index()
        return removed

    def _index(self) -> None:
        listed = self._connection.execute(
            f"SELECT first, last, count FROM {self._table} WHERE network = ? ORDER BY first", (self._network,)
        ).fetchall()
        self._firsts: list[int] = [row[0] for row in listed]
        self._lasts: list[int] = [row[1] for row in listed]
        self._before: list[int] = [0, *accumulate(row[2] for row in listed)]
        self._recent: dict[int, Rows] = {}

    def _chunks(self, start: int, end: int) -> range:
        return range(bisect_right(self._lasts, start), bisect_right(self._firsts, end))

    def _read(self, chunk: int) -> Rows:
        if chunk not in self._recent:
            if len(self._recent) >= _CACHED_CHUNKS:
                del self._recent[next(iter(self._recent))]
            (blob,) = self._connection.execute(
                f"SELECT rows FROM {self._table} WHERE network = ? AND first = ?",
                (self._network, self._firsts[chunk]),
            ).fetchone()
            self._recent[chunk] = np.frombuffer(blob, self._row)
        return self._recent[chunk]

    def _replace(self, chunk: int, rows: Rows) -> None:
        for first in self._firsts[chunk : chunk + 1]:
            self._connection.execute(
                f"DELETE FROM {self._table} WHERE network = ? AND first = ?", (self._network, first)
            )
        time = np.ascontiguousarray(rows["time"])
        cuts = time.searchsorted(time[_CHUNK_ROWS::_CHUNK_ROWS])  # rows of one moment stay together
        self._connection.executemany(
            f"INSERT INTO {self._table} VALUES (?, ?, ?, ?, ?)",
            (
                (self._network, int(part["time"][0]), int(part["time"][-1]), len(part), part.tobytes())
                for part in np.split(rows, cuts)
                if len(part)
            ),
        )


def _within(rows: Rows, start: int, end: int) -> Rows:
    return rows[bisect_right(rows["time"], start) : bisect_right(rows["time"], end)]


def _union(kept: Rows, arriving: Rows) -> tuple[Rows, Rows]:
    """All distinct rows in the order of time, and those of them that `kept` lacks."""
    rows = np.concatenate((kept, arriving))
    if not len(kept) or kept["time"][-1] < arriving["time"][0]:
        return rows, arriving
    order = np.lexsort([rows[name] for name in reversed(rows.dtype.names or ())])  # stable
    rows = rows[order]
    distinct = np.append(True, rows[1:] != rows[:-1])
    return rows[distinct], rows[distinct & (order >= len(kept))]
