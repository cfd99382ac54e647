"""The summaries from which a network's year is put together. They outlast the rows that they sum up."""

import json
import sqlite3
from collections.abc import Callable, Iterable

import numpy as np

from monitor.maturity import STRETCH, Stretch


class Stretches:
    def __init__(self, connection: sqlite3.Connection, network: int | None) -> None:
        self._connection, self._network = connection, network

    def get(self, index: int) -> Stretch | None:
        row = self._connection.execute(
            "SELECT keys, days, ties, tie_limit, areas, practice "
            "FROM stretches WHERE network = ? AND place = ?",
            (self._network, index),
        ).fetchone()
        if not row:
            return None
        keys, days, ties, tie_limit, areas, practice = row
        return Stretch(
            index,
            np.frombuffer(keys, "<u8"),
            np.frombuffer(days, "<u4"),
            np.frombuffer(ties, "<i4").reshape(-1, 3),
            int(tie_limit),
            tuple(json.loads(areas)),
            np.frombuffer(practice, "<i4").reshape(-1, 3),
        )

    def put(self, stretches: Iterable[Stretch]) -> None:
        rows = (
            (
                self._network,
                each.index,
                each.keys.astype("<u8").tobytes(),
                each.days.astype("<u4").tobytes(),
                each.ties.astype("<i4").tobytes(),
                str(each.tie_limit),
                json.dumps(each.areas),
                each.practice.astype("<i4").tobytes(),
            )
            for each in stretches
        )
        self._connection.executemany("INSERT OR REPLACE INTO stretches VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def rewrite(self, change: Callable[[Stretch], Stretch]) -> None:
        listed = self._connection.execute("SELECT place FROM stretches WHERE network = ?", (self._network,))
        for (index,) in listed.fetchall():
            self.put(map(change, filter(None, [self.get(index)])))

    def first_start(self) -> int | None:
        query = "SELECT min(place) FROM stretches WHERE network = ?"
        (index,) = self._connection.execute(query, (self._network,)).fetchone()
        return None if index is None else int(index) * STRETCH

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
