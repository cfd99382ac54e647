"""The summaries from which a network's year is put together. They outlast the rows that they sum up."""

import json
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from monitor.maturity import STRETCH, Stretch


class Stretches:
    def __init__(self, connection: sqlite3.Connection, network: int | None) -> None:
        self._connection, self._network = connection, network

    def get(self, index: int) -> Stretch | None:
        row = self._connection.execute(
            "SELECT keys, days, ties, tie_limit, areas, practice, checksum "
            "FROM stretches WHERE network = ? AND place = ?",
            (self._network, index),
        ).fetchone()
        if not row:
            return None
        *columns, checksum = row
        if _checksum(columns) != checksum:  # its rows may have expired, so it cannot simply be made anew
            raise sqlite3.DatabaseError("a summary of 28 days does not match its checksum")
        keys, days, ties, tie_limit, areas, practice = columns
        return Stretch(
            index,
            np.frombuffer(keys, "<u8"),
            np.frombuffer(days, "<u4"),
            np.frombuffer(ties, "<i4").reshape(-1, 3),
            int(tie_limit),
            tuple(json.loads(areas)),
            np.frombuffer(practice, "<i4").reshape(-1, 3),
        )

    def all(self) -> Iterator[Stretch]:
        listed = self._connection.execute("SELECT place FROM stretches WHERE network = ?", (self._network,))
        return filter(None, (self.get(index) for (index,) in listed.fetchall()))

    def put(self, stretches: Iterable[Stretch]) -> None:
        for each in stretches:
            columns = (
                each.keys.astype("<u8").tobytes(),
                each.days.astype("<u4").tobytes(),
                each.ties.astype("<i4").tobytes(),
                str(each.tie_limit),
                json.dumps(each.areas),
                each.practice.astype("<i4").tobytes(),
            )
            self._connection.execute(
                "INSERT OR REPLACE INTO stretches VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (self._network, each.index, *columns, _checksum(columns)),
            )

    def rewrite(self, change: Callable[[Stretch], Stretch]) -> None:
        self.put(map(change, self.all()))

    def delete_from(self, time: int, expired_until: int | None) -> None:
        """Those that reach `time` or later, unless some of their rows have expired and only they remain."""
        first = (time - 1) // STRETCH
        if expired_until is not None:
            first = max(first, -(-expired_until // STRETCH))
        self._connection.execute(
            "DELETE FROM stretches WHERE network = ? AND place >= ?", (self._network, first)
        )

    def delete_until(self, time: int) -> None:
        """Those that end at or before `time`."""
        self._connection.execute(
            "DELETE FROM stretches WHERE network = ? AND place < ?", (self._network, time // STRETCH)
        )


def _checksum(columns: Iterable[object]) -> int:
    return zlib.crc32(b"".join(each if isinstance(each, bytes) else str(each).encode() for each in columns))
