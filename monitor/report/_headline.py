"""What a lead reads first: the stage and since when, the direction, and the main worry."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from monitor._times import FOREVER, format_time
from monitor.maturity import EVENT_KINDS, STRETCH, Event, Snapshot, Stage, Trend

if TYPE_CHECKING:
    from monitor.store import StoredNetwork

_HIGH_RISK = 0.2
_MOST_BY_ONE = 0.5


@dataclass(frozen=True)
class Worry:
    """`weight` ranks worries against each other, and `advice` says what a lead can do."""

    kind: str
    weight: int
    text: str
    advice: str


def worries(snapshot: Snapshot, events: Sequence[Event]) -> list[Worry]:
    """The gravest first, and none holds a member's name. `events` has the warnings that stand."""
    if snapshot.stage == "dormant":
        advice = (
            "If it has ended, say so where people would look. If not, check that its source is still fed."
        )
        return [Worry("dormant", 1, "The community has fallen silent.", advice)]
    found, signals = [], snapshot.signals
    latest = {event.kind: event for event in events}
    for kind in snapshot.standing_warnings:
        if event := latest.get(kind):
            text = f"It {EVENT_KINDS[kind].headline}. Warned on {format_time(event.at)[:10]}: {event.reason}"
            found.append(Worry(kind, 4, text, EVENT_KINDS[kind].advice))
    if signals.risk is not None and signals.risk >= _HIGH_RISK:
        text = (
            f"The risk that activity halves within a year is {signals.risk:.0%}. {snapshot.risk_drivers[0]}"
        )
        found.append(Worry("risk", 3, text, "Ask the regulars what has changed, while they are still there."))
    if snapshot.trend == "declining" and "decline" not in snapshot.standing_warnings:
        advice = "See whether fewer people come, or the regulars do less."
        found.append(Worry("trend", 2, "Activity is well below what it was.", advice))
    rests_on_one = signals.regulars is not None and (signals.top_share or 0) > _MOST_BY_ONE
    if rests_on_one and "concentration" not in snapshot.standing_warnings:
        text = f"One person did {signals.top_share:.0%} of the year's work."
        found.append(Worry("one_person", 2, text, EVENT_KINDS["concentration"].advice))
    return found


@dataclass(frozen=True)
class Headline:
    """A network's line in the overview. `activity` is that of each 28 days, for two years at most."""

    network: str
    stage: Stage = "unknown"
    trend: Trend | None = None
    risk: float | None = None
    activity: Sequence[int] = ()
    last_event: Event | None = None
    worries: Sequence[Worry] = ()

    @property
    def urgency(self) -> float:
        """Sorts the overview: by the gravest worry, and then by the risk."""
        return max((worry.weight for worry in self.worries), default=0) + (self.risk or 0)


def stored_headline(network: "StoredNetwork") -> Headline:
    """Empty until the history has been worked through, since its last snapshot would not be today's."""
    snapshot = network.snapshots.last()
    if snapshot is None or not network.state.settled:
        return Headline(network.name)
    events, year = (
        network.snapshots.events_between(-FOREVER, snapshot.end),
        network.snapshots.memory(snapshot.end).year,
    )
    return Headline(
        network.name,
        snapshot.stage,
        snapshot.trend,
        snapshot.signals.risk,
        activity=year.by_stretch[: -(-year.age // STRETCH)][::-1] if year else (),
        last_event=events[-1] if events else None,
        worries=worries(snapshot, events),
    )


def headline_document(headline: Headline) -> dict[str, Any]:
    event = headline.last_event
    return {
        "urgency": headline.urgency,
        "worries": [vars(worry) for worry in headline.worries],
        "recent_activity": list(headline.activity),
        "last_event": event and {"at": format_time(event.at), "kind": event.kind, "to": event.after},
    }
