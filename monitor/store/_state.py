"""How far a network has got. This class is also the stored form, so a new field needs a default."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from monitor.maturity import Method, Stage


@dataclass(frozen=True)
class Noticed:
    """When, by the wall clock, a change from one stage to another was last news. A shift keeps the stage."""

    before: Stage
    after: Stage
    time: int


@dataclass(frozen=True)
class NetworkState:
    source: str | None = None
    """A digest of where the source is that the cursor belongs to."""
    inherited: int = 0
    """Interactions that were kept from earlier sources."""
    tally: str = "{}"
    """The source's account of its rows, as JSON."""
    removed: Mapping[str, int] = field(default_factory=dict)
    """Interactions that were read but are not kept, by reason."""
    directed: bool = True
    members: int = 0
    closed_until: int | None = None
    """The source vouches for its data up to and including this time."""
    source_window: int | None = None
    """The window that a series of dated graphs brings with it."""
    chosen_window: int | None = None
    expired_until: int | None = None
    error: str | None = None
    """Why the last round failed."""

    method: Method | None = None
    """What the stored snapshots were made with."""
    changed_from: int | None = None
    """The earliest row that has come or gone since snapshots were last planned."""
    current_until: int | None = None
    """The last snapshot that reflects the interactions. Later ones stand only until they are made anew."""

    settled: bool = False
    """Whether the snapshots have caught up since the network was first loaded or its method changed."""
    history_until: int | None = None
    """Events up to this time are no news. None until the source has been read through once."""
    told: Stage = "unknown"
    """The stage that receivers take the network to be in, since `told_at`."""
    told_at: int | None = None
    noticed: tuple[Noticed, ...] = ()
