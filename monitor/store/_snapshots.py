"""A network's snapshots, each with the memory to go on from and its graph as an archive."""

import sqlite3
from typing import Any

from pydantic import TypeAdapter

from monitor._times import FOREVER
from monitor.maturity import Event, Memory, Snapshot, Step

_SNAPSHOT = TypeAdapter(Snapshot)
_MEMORY = TypeAdapter(Memory)


class Snapshots:
    def __init__(self, connection: sqlite3.Connection, network: int | None) -> None:
        self._connection, self._network = connection, network

    def all(self) -> list[Snapshot]:
        return [_SNAPSHOT.validate_json(text) for (text,) in self._select("snapshot", 'ORDER BY "end"')]

    def ends(self) -> list[int]:
        return [end for (end,) in self._select('"end"', 'ORDER BY "end"')]

    def first_end(self) -> int | None:
        end: int | None = self._select('min("end")').fetchone()[0]
        return end

    def last(self, until: int = FOREVER) -> Snapshot | None:
        """The latest that ends at or before `until`."""
        row = self._select("snapshot", 'AND "end" <= ? ORDER BY "end" DESC LIMIT 1', until).fetchone()
        return _SNAPSHOT.validate_json(row[0]) if row else None

    def events_between(self, start: int, end: int) -> list[Event]:
        """Of those that end in `(start, end]`, in order."""
        chosen = 'AND event IS NOT NULL AND "end" > ? AND "end" <= ? ORDER BY "end"'
        rows = self._select("snapshot", chosen, start, end)
        return [event for (text,) in rows for event in _SNAPSHOT.validate_json(text).events]

    def memory(self, end: int) -> Memory:
        return _MEMORY.validate_json(self._select("memory", 'AND "end" = ?', end).fetchone()[0])

    def archive(self, end: int) -> bytes | None:
        """None for a window without interactions."""
        row = self._select("archive", 'AND "end" = ?', end).fetchone()
        return row[0] if row else None

    def archive_size(self, end: int) -> int | None:
        size: int | None = self._select("length(archive)", 'AND "end" = ?', end).fetchone()[0]
        return size

    def put(self, step: Step) -> None:
        snapshot = step.snapshot
        first_kind = snapshot.events[0].kind if snapshot.events else None
        texts = _SNAPSHOT.dump_json(snapshot).decode(), _MEMORY.dump_json(step.memory).decode()
        self._connection.execute(
            "INSERT OR REPLACE INTO snapshots VALUES (?, ?, ?, ?, ?, ?)",
            (self._network, snapshot.end, first_kind, *texts, step.archive),
        )

    def delete(self, start: int, end: int) -> None:
        """Those that end in `(start, end]`."""
        self._connection.execute(
            'DELETE FROM snapshots WHERE network = ? AND "end" > ? AND "end" <= ?',
            (self._network, start, end),
        )

    def _select(self, columns: str, rest: str = "", *values: Any) -> sqlite3.Cursor:
        query = f"SELECT {columns} FROM snapshots WHERE network = ? {rest}"
        return self._connection.execute(query, (self._network, *values))
