"""The log of a network's events. Rows are only ever added: what becomes of an event is a revision of it."""

import hashlib
import json
import sqlite3
from typing import NamedTuple

from monitor._times import format_time
from monitor.maturity import Stage


class Happening(NamedTuple):
    """An event of the community or of its source, without any member's name."""

    kind: str
    at: int
    before: Stage
    after: Stage
    reason: str


class LoggedEvent(NamedTuple):
    position: int
    id: str
    kind: str
    at: int
    before: Stage
    after: Stage
    reason: str
    noticed: int
    sent: bool
    """Whether it was news, and so queued for the receivers that asked for it."""
    corrects: str | None
    stands_at: int | None
    """Where late data has moved it, or None if it has been taken back."""


def event_id(network: str, kind: str, at: int, before: str, after: str, **more: object) -> str:
    """It follows from the event alone. For transitions and shifts, the stages already tell the kind."""
    what = {"network": network, "at": format_time(at), "from": before, "to": after}
    more = {"kind": None if kind in ("transition", "shift") else kind, **more}
    named = what | {key: value for key, value in more.items() if value}
    return hashlib.sha256(json.dumps(named).encode()).hexdigest()[:32]


class EventLog:
    def __init__(self, connection: sqlite3.Connection, network: int | None, name: str) -> None:
        self._connection, self._network, self._name = connection, network, name

    def sent(self) -> list[LoggedEvent]:
        """Oldest first."""
        return self._select("sent ORDER BY position")

    def standing_after(self, time: int) -> list[LoggedEvent]:
        """Those that have not been taken back, corrections apart."""
        return self._select("corrects IS NULL AND stands_at > ? ORDER BY position", time)

    def last_sent_transition(self) -> LoggedEvent | None:
        found = self._select(
            "sent AND kind = 'transition' AND before != after ORDER BY position DESC LIMIT 1"
        )
        return found[0] if found else None

    def append(self, event: Happening, now: int, *, sent: bool, corrects: str | None = None) -> LoggedEvent:
        """An event that comes true a second time gets a new id, or receivers would drop it as a repeat."""
        what = (self._name, event.kind, event.at, event.before, event.after)
        repeat = 0
        while self._select("sent AND id = ?", id := event_id(*what, corrects=corrects, repeat=repeat)):
            repeat += 1
        position = self._connection.execute(
            "INSERT INTO event_log VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (self._network, id, *event, now, sent, corrects),
        ).lastrowid
        assert position is not None
        return LoggedEvent(position, id, *event, now, sent, corrects, event.at)

    def revise(self, event: LoggedEvent, stands_at: int | None, now: int) -> None:
        self._connection.execute(
            "INSERT INTO event_revisions VALUES (NULL, ?, ?, ?)", (event.position, now, stands_at)
        )

    def _select(self, condition: str, *values: object) -> list[LoggedEvent]:
        rows = self._connection.execute(
            f"SELECT {', '.join(LoggedEvent._fields)} FROM revised_events WHERE network = ? AND {condition}",
            (self._network, *values),
        )
        return [LoggedEvent(*row) for row in rows]
