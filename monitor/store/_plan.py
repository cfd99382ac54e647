"""What the service decides and the store carries out. Deciding changes nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

from monitor.maturity import Event, Method, Stage
from monitor.store._events import LoggedEvent
from monitor.store._state import Doubts


@dataclass(frozen=True)
class Plan:
    """The snapshots to make in one round."""

    method: Method
    chosen_window: int | None
    doubts: Doubts
    closed_before: int
    """Windows that end before this time are complete. Snapshots of later ones go."""
    resume_after: int | None
    """The end of the last snapshot that stays as it is. None to begin with the first row."""
    ends: Sequence[int]


@dataclass(frozen=True)
class Expiry:
    retention: int
    snapshots_until: int
    rows_until: int


@dataclass(frozen=True)
class News:
    """An event for receivers. A correction goes to those who get the kind of event that it `corrects`."""

    event: Event
    corrects: LoggedEvent | None = None


@dataclass(frozen=True)
class Review:
    """How the event log is brought in line with the snapshots."""

    stage: Stage
    """What receivers take the stage to be afterwards."""
    revised: Sequence[tuple[LoggedEvent, int | None]] = ()
    """Logged events, each with the time at which it now stands, or None if it has been taken back."""
    history: Sequence[Event] = ()
    """Events that are recorded and not sent."""
    news: Sequence[News] = ()
