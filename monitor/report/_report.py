"""All that is known about one network, whether from a file or from the store."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

from monitor._times import DAY, format_time, now
from monitor.graph import Traces
from monitor.maturity import Event, Method, Snapshot, Stage, Watchlist
from monitor.sources import Tally

if TYPE_CHECKING:
    from monitor.store import StoredNetwork

_LONG_AGO = 91 * DAY


@dataclass(frozen=True)
class InputSummary:
    """What became of the rows: `rows + extra == interactions + sum(skipped.values())`.

    A row that addresses several members counts once in `rows`, and in `extra` for each after the first.
    """

    rows: int = 0
    extra: int = 0
    interactions: int = 0
    members: int = 0
    first: int | None = None
    last: int | None = None
    skipped: Mapping[str, int] = field(default_factory=dict)
    examples: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, tally: Tally, traces: Traces, members: int, removed: Mapping[str, int] | None = None) -> Self:
        count, gone = len(traces.interactions), Counter(removed)
        for reason in sorted(gone, reverse=True):  # a row that is read again is refused, and counted, again
            excess = max(count + gone.total() - tally.candidates, 0)
            gone[reason] -= min(excess, gone[reason])
        repeats = max(tally.candidates - count - gone.total(), 0)
        skipped = {"repeat": repeats, **(Counter(tally.skipped) + gone)}
        first, last = (traces.first, traces.last) if len(traces) else (None, None)
        return cls(tally.rows, tally.extra, count, members, first, last, skipped, tally.examples, tally.notes)


@dataclass(frozen=True)
class Report:
    """`method` is None until there is a window, and for a graph without times, which has one snapshot."""

    network: str
    directed: bool
    input: InputSummary
    method: Method | None
    window_chosen: bool
    snapshots: Sequence[Snapshot]
    error: str | None = None
    """Why the service's last round failed."""
    made_at: int | None = None
    """The time by the wall clock, if the reader takes the last snapshot for today's."""
    people: Watchlist | None = None
    """As of the last snapshot. Only `analyze` looks them up."""

    @property
    def timed(self) -> bool:
        return self.method is not None or not self.snapshots

    @property
    def stage(self) -> Stage:
        return self.snapshots[-1].stage if self.snapshots else "unknown"

    @property
    def reason(self) -> str:
        if self.snapshots:
            return self.snapshots[-1].reason
        if self.error:
            return "Nothing could be judged yet."
        if self.input.first is None:
            return "No interactions have arrived yet."
        if self.method is None:
            return "There are too few interactions to choose a window from; wait for more, or set one."
        return "No window has closed yet."

    @property
    def notice(self) -> str | None:
        """Says so if the log ended long ago, and the stage is therefore not today's."""
        if not (self.method and self.snapshots) or self.made_at is None or self.input.last is None:
            return None
        if self.made_at - self.snapshots[-1].end < self.method.windows.step + _LONG_AGO:
            return None
        return (
            f"This log ended long ago, on {format_time(self.input.last)[:10]}, and the stage is not today's. "
            "To count the silence since, give --until now, or clock: wall in the service."
        )

    @property
    def events(self) -> list[Event]:
        return [event for snapshot in self.snapshots for event in snapshot.events]

    @property
    def warnings(self) -> list[Event]:
        return [event for snapshot in self.snapshots for event in snapshot.warnings]


def stored_input(network: "StoredNetwork") -> InputSummary:
    state = network.state
    tally = Tally(**json.loads(state.tally)) + Tally(state.inherited, state.inherited)
    return InputSummary.of(tally, network.traces, state.members, state.removed)


def stored_report(network: "StoredNetwork", *, latest_only: bool = False) -> Report:
    state = network.state
    chosen = state.method is not None and state.method.windows.length == state.chosen_window
    snapshots = list(filter(None, [network.snapshots.last()])) if latest_only else network.snapshots.all()
    read = stored_input(network)
    today = now() // DAY * DAY if state.settled and not state.error else None
    return Report(network.name, state.directed, read, state.method, chosen, snapshots, state.error, today)
