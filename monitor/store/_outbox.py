"""Alerts that a receiver has yet to accept, and the log of what became of each."""

import sqlite3
from typing import Literal, NamedTuple, TypeAlias

Fate: TypeAlias = Literal["delivered", "parked", "resent", "discarded"]


class Waiting(NamedTuple):
    """A `parked` alert was refused for good. It is not tried again, and holds up no other."""

    receiver: str
    id: str
    network: str
    body: str
    queued: int
    due: int
    attempts: int
    error: str | None
    parked: bool


class Backlog(NamedTuple):
    """`since` is when the oldest of the `pending` was queued."""

    pending: int = 0
    since: int | None = None
    parked: int = 0


class Delivery(NamedTuple):
    receiver: str
    id: str
    time: int
    fate: Fate
    error: str | None


_COLUMNS = ", ".join(Waiting._fields)


class Outbox:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def put(self, receiver: str, id: str, network: str, body: str, now: int) -> None:
        self._connection.execute(
            "INSERT OR IGNORE INTO outbox VALUES (NULL, ?, ?, ?, ?, ?, ?, 0, NULL, 0)",
            (receiver, id, network, body, now, now),
        )

    def all(self) -> list[Waiting]:
        """Oldest first."""
        return [
            Waiting(*row)
            for row in self._connection.execute(f"SELECT {_COLUMNS} FROM outbox ORDER BY position")
        ]

    def has_had(self, receiver: str, id: str) -> bool:
        """Whether that alert was ever queued, whatever became of it."""
        queries = (
            f"SELECT 1 FROM {table} WHERE receiver = ? AND id = ?" for table in ("outbox", "delivery_log")
        )
        return any(self._connection.execute(query, (receiver, id)).fetchone() for query in queries)

    def head(self, receiver: str) -> Waiting | None:
        query = f"SELECT {_COLUMNS} FROM outbox WHERE receiver = ? AND NOT parked ORDER BY position LIMIT 1"
        row = self._connection.execute(query, (receiver,)).fetchone()
        return Waiting(*row) if row else None

    def backlog(self) -> dict[tuple[str, str], Backlog]:
        """By network and receiver."""
        rows = self._connection.execute(
            "SELECT network, receiver, sum(NOT parked), min(CASE WHEN NOT parked THEN queued END), "
            "sum(parked) FROM outbox GROUP BY 1, 2"
        )
        return {(network, receiver): Backlog(*counts) for network, receiver, *counts in rows}

    def deliveries(self, network: str) -> list[Delivery]:
        """Oldest first."""
        query = f"SELECT {', '.join(Delivery._fields)} FROM delivery_log WHERE network = ? ORDER BY position"
        return [Delivery(*row) for row in self._connection.execute(query, (network,))]

    def remove(self, alert: Waiting, fate: Fate, now: int) -> None:
        self._change("DELETE FROM outbox", alert)
        self._record(alert, fate, now)

    def postpone(self, alert: Waiting, due: int, error: str) -> None:
        self._change("UPDATE outbox SET due = ?, attempts = attempts + 1, error = ?", alert, due, error)

    def park(self, alert: Waiting, error: str, now: int) -> None:
        if self._change("UPDATE outbox SET parked = 1, attempts = attempts + 1, error = ?", alert, error):
            self._record(alert, "parked", now, error)

    def resend(self, alert: Waiting, now: int) -> None:
        self._change("UPDATE outbox SET parked = 0, attempts = 0, due = ?, queued = ?", alert, now, now)
        self._record(alert, "resent", now)

    def rename_network(self, old: str, new: str) -> None:
        """The bodies stay as they are, since a receiver may have seen them."""
        for table in ("outbox", "delivery_log"):
            self._connection.execute(f"UPDATE {table} SET network = ? WHERE network = ?", (new, old))

    def delete_network(self, name: str) -> None:
        for table in ("outbox", "delivery_log"):
            self._connection.execute(f"DELETE FROM {table} WHERE network = ?", (name,))

    def drop_names(self) -> None:
        """Members are named under two keys only, which an alert can do without."""
        self._connection.execute("UPDATE outbox SET body = json_remove(body, '$.members', '$.people')")

    def _change(self, statement: str, alert: Waiting, *values: object) -> int:
        chosen = f"{statement} WHERE receiver = ? AND id = ?"
        return self._connection.execute(chosen, (*values, alert.receiver, alert.id)).rowcount

    def _record(self, alert: Waiting, fate: Fate, now: int, error: str | None = None) -> None:
        self._connection.execute(
            "INSERT INTO delivery_log VALUES (NULL, ?, ?, ?, ?, ?, ?)",
            (alert.network, alert.receiver, alert.id, now, fate, error),
        )
