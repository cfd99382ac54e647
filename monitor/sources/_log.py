"""What readers hand to the rest of the product."""

from collections.abc import Generator
from dataclasses import dataclass, field, replace
from typing import Literal, Protocol

from monitor._times import FOREVER
from monitor.graph import Contributions, Interactions, Traces
from monitor.sources._identities import Identities, OtherName
from monitor.sources._tally import Tally


@dataclass(frozen=True)
class Log:
    """Everything that a source holds."""

    name: str
    interactions: Interactions
    tally: Tally
    timed: bool = True
    """False for a graph without times, whose interactions all stand at 0."""
    listed: tuple[str, ...] = ()
    """When not `timed`, the members in the file's own order."""
    window: int | None = None
    """For a series of dated graphs, the window and step that give each its own snapshot."""
    closed_until: int | None = None
    """A time up to and including which the data is known to be complete."""
    contributions: Contributions = field(default_factory=Contributions.none)
    identities: Identities = field(default_factory=Identities)

    @property
    def traces(self) -> Traces:
        return Traces(self.interactions, self.contributions)

    @property
    def closed_before(self) -> int:
        """Windows that end before this time are complete. The log must not be empty."""
        return self.traces.last if self.closed_until is None else self.closed_until + 1

    @property
    def span(self) -> int:
        """For how long the community was observed. The log must not be empty."""
        return self.closed_before - self.traces.first

    def until(self, time: int) -> "Log":
        """The log as it stood at `time`. If it ends earlier, it was silent until then."""
        return replace(
            self,
            interactions=self.interactions.between(-FOREVER, time).compact(),
            contributions=self.contributions.between(-FOREVER, time).compact(),
            closed_until=time,
        )


@dataclass(frozen=True)
class Batch:
    """What a source has gained. It is to be stored together with its cursor, or not at all."""

    interactions: Interactions
    tally: Tally
    """Of all that the source has delivered so far. Its examples are only those met in this poll."""
    cursor: bytes
    """Where to go on from. It holds offsets, digests and counts, and no member's name."""
    replaces_from: int | None = None
    """When set, what was delivered for this time or later is void, and this batch takes its place."""
    window: int | None = None
    closed_until: int | None = None
    contributions: Contributions = field(default_factory=Contributions.none)
    other_names: tuple[OtherName, ...] = ()
    """At least those of the members in this batch."""

    @property
    def traces(self) -> Traces:
        return Traces(self.interactions, self.contributions)


@dataclass(frozen=True)
class Outcome:
    """How a poll ended. Only a source that was read through says anything about silence.

    One that is not ready holds a file which is still being written. One that is loading has more to fetch.
    """

    state: Literal["read through", "not ready", "loading", "broken"]
    cause: str = ""
    example: str | None = None
    """A record that shows the cause, if this poll met one. It may quote names."""
    again_in: float | None = None
    """In how many seconds another poll would get further, if that is known."""

    @property
    def message(self) -> str:
        return f"{self.cause} See {self.example}" if self.example else self.cause


class Source(Protocol):
    """Interactions that keep arriving."""

    def poll(self, cursor: bytes | None) -> Generator[Batch, None, Outcome]:
        """Yields what is new since `cursor`, in bounded batches, and returns how that ended.

        Raises `InputError` if the source cannot be read at all.
        """

    def rewound(self, cursor: bytes | None) -> bytes:
        """A cursor from which all that the source holds is delivered once more, and nothing is replaced."""
