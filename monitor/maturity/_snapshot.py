"""What is said about one window. These classes are also the stored form, so a new field needs a default."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias, get_args

from monitor.maturity._signals import Signals

Stage: TypeAlias = Literal["unknown", "infancy", "active", "mature", "dormant"]
Form: TypeAlias = Literal["teams", "expertise", "core"]
Trend: TypeAlias = Literal["growing", "steady", "declining"]
TRENDS: tuple[Trend, ...] = get_args(Trend)
FORMS: tuple[Form, ...] = get_args(Form)
STAGES: tuple[Stage, ...] = get_args(Stage)


@dataclass(frozen=True)
class Finding:
    """How one criterion stands.

    `value` is this window's and `pooled` the recent average. `threshold` is the one in force: for leaving if
    the criterion is `met`, for entering if not, and between the two while `met` is still None. `evidence`
    runs from 0 to 1, at which point `met` turns.
    """

    name: str
    stage: Stage
    value: float | None
    error: float | None
    pooled: float | None
    threshold: float
    met: bool | None
    evidence: float


@dataclass(frozen=True)
class Community:
    """One of the larger communities of a snapshot. Its `id` lasts as long as it does.

    `regrouped` of its members were elsewhere a window earlier, and `origin` says whether it was then born,
    split from another or merged with one. `leaders` are its most connected members.
    """

    id: int
    members: int
    ties: int
    conductance: float
    regrouped: int
    origin: Literal["birth", "split", "merge"] | None
    leaders: tuple[str, ...]


@dataclass(frozen=True)
class TeamFigures:
    """The community grown from a watched team's seeds. `seeds` counts those active in the window."""

    name: str
    seeds: int
    members: int
    ties: int
    conductance: float | None


class Alarm(NamedTuple):
    """What a detector of warnings raises. `level` is the year's activity that it was measured against."""

    kind: str
    reason: str
    level: int


@dataclass(frozen=True)
class Event:
    """One of the `EVENT_KINDS`. Only a transition changes the stage. `reason` names no member."""

    kind: str
    at: int
    before: Stage
    after: Stage
    reason: str
    communities: tuple[Community, ...] = ()
    level: int | None = None


@dataclass(frozen=True)
class Snapshot:
    """The verdict on the window that closes at `end`, reached without any later data.

    `findings` are on the window's criteria and `year_findings` on the year's.
    `links` holds `(id, id, ties)` for pairs of the listed communities. `warnings` are given now,
    and `standing_warnings` are the kinds of those that still hold.
    """

    end: int
    stage: Stage
    reason: str
    signals: Signals
    score: float | None = None
    findings: tuple[Finding, ...] = ()
    missing: tuple[str, ...] = ()
    communities: tuple[Community, ...] = ()
    links: tuple[tuple[int, int, int], ...] = ()
    teams: tuple[TeamFigures, ...] = ()
    event: Event | None = None
    form: Form | None = None
    year_findings: tuple[Finding, ...] = ()
    warnings: tuple[Event, ...] = ()
    standing_warnings: tuple[str, ...] = ()
    trend: Trend | None = None
    risk_drivers: tuple[str, ...] = ()

    @property
    def events(self) -> tuple[Event, ...]:
        """The transition or shift, if there is one, and the warnings."""
        return (self.event, *self.warnings) if self.event else self.warnings
