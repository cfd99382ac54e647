"""How far a network has got. These classes are also the stored form, so a new field needs a default."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from monitor.maturity import Method, Stage


@dataclass(frozen=True)
class LatestNews:
    """When, by the wall clock, an event of this kind and between these stages was last news."""

    before: Stage
    after: Stage
    time: int
    kind: str = "transition"


@dataclass(frozen=True)
class Doubts:
    """What is remembered of the wall clock, so that no one reading of it decides much."""

    believed: int | None = None
    """The last reading that was believed, to within an hour."""
    leapt_to: int | None = None
    """A reading far from that one, which waits for a later reading to confirm it."""
    silent_since: int | None = None
    """The reading at which a steady source was found to have gone quiet all at once."""


@dataclass(frozen=True)
class NetworkState:
    """Only `StoredNetwork` changes it, and states what holds between it and the tables."""

    source: str | None = None
    """A digest of where the source is that the cursor belongs to."""
    read_again: bool = False
    """The next poll is to deliver all that the source holds."""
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
    expired_until: int | None = None
    """Rows up to this time have expired, and are refused."""
    expired_under: int | None = None
    """The retention under which rows last expired."""
    error: str | None = None
    """What was wrong in the last round."""

    chosen_window: int | None = None
    method: Method | None = None
    """What the stored snapshots were made with."""
    doubts: Doubts = Doubts()
    changed_from: int | None = None
    """The earliest row that has come or gone since snapshots were last planned."""
    current_until: int | None = None
    """The last snapshot that reflects the interactions. Later ones stand only until they are made anew."""

    settled: bool = False
    """Whether the snapshots have caught up since the network was first loaded or its method changed."""
    review_after: int | None = None
    """Snapshots after this time have come or gone since their events were compared with the event log."""
    history_until: int | None = None
    """Windows up to this time have been judged before, or belong to the first load. None before that."""
    notified_stage: Stage = "unknown"
    """The stage that receivers take the network to be in."""
    notified_down: bool = False
    """Whether receivers take the source to be down."""
    noticed: tuple[LatestNews, ...] = ()
