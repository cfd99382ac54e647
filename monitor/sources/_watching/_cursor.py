"""What is remembered of a source between polls. This is a stored format."""

import json
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING

from monitor._errors import InputError
from monitor.graph import Traces
from monitor.sources._tables._layout import SchemaHint
from monitor.sources._tables._table import Position
from monitor.sources._tally import Tally, unreadable
from monitor.sources._watching._streak import Streak

if TYPE_CHECKING:
    from pydantic import TypeAdapter

VERSION = 2
"""A source is read anew when its cursor is older. Version 1 had no contributions, and other members."""

_KEYS_OF_VERSION_1 = {
    "ledger": "checksums",
    "marks": "checkpoints",
    "precedent": "hint",
    "proof": "prefix_hash",
    "stamp": "fingerprint",
}
_VANISHED = (
    "a file left the source, or was emptied, between two polls ({:,} so far); rows written just before that "
    "were not read. Rotate into the same folder, or watch the folder that holds both files"
)


@dataclass(frozen=True)
class OpenEnd:
    """A last line without its newline, delivered on trust."""

    tally: Tally = field(default_factory=Tally)
    hashes: tuple[int, ...] = ()
    first: int | None = None


@dataclass(frozen=True)
class Checkpoint:
    """How far one file or query has been read. Names are digests."""

    name: str
    fingerprint: str = ""
    layout: str = ""
    hint: SchemaHint = field(default_factory=SchemaHint)
    position: Position = field(default_factory=Position)
    tally: Tally = field(default_factory=Tally)
    open_end: OpenEnd = field(default_factory=OpenEnd)


@dataclass(frozen=True)
class Checksums:
    """What was delivered from a source that is read as a whole."""

    tally: Tally
    weeks: dict[int, int]
    """A checksum of each week's interactions and contributions."""
    records: dict[int, tuple[int, int]]
    """For each week, at how many distinct times there were records, and the first of them."""
    last: int
    whole_since: dict[str, int] = field(default_factory=dict)
    """For sources that show all their history, which have no `records`: when it begins."""


@dataclass
class Cursor:
    version: int = VERSION
    options: str = ""
    fingerprint: str = ""
    checkpoints: list[Checkpoint] = field(default_factory=list)
    checksums: Checksums | None = None
    hint: SchemaHint = field(default_factory=SchemaHint)
    gone: Tally = field(default_factory=Tally)
    """Of what the source once held and no longer does."""
    span: tuple[int, int] | None = None
    """The first and last time ever delivered."""
    kept_until: int | None = None
    """Up to this time the source has lost records, so what was delivered can never be replaced."""
    streak: Streak = field(default_factory=Streak)
    vanished: int = 0
    """How often content has left the source with nothing to show that it had been read to its end."""
    again: bool = False
    """All that the source holds is to be delivered once more."""

    @staticmethod
    def load(stored: bytes | None) -> "Cursor":
        if not stored:
            return Cursor()
        try:
            version = json.loads(stored)["version"]
            if version == 1:
                return _adapter().validate_python(json.loads(stored, object_hook=_with_new_keys))
            if version == VERSION:
                return _adapter().validate_json(stored)
        except (ValueError, KeyError, TypeError):
            raise InputError("the stored position in this source is damaged") from None
        raise InputError("the stored position in this source was written by a newer nop-monitor")

    def dump(self) -> bytes:
        hidden = {"examples": True}  # they quote members' names
        checkpoint = {"tally": hidden, "open_end": {"tally": hidden}}
        exclude = {"gone": hidden, "checksums": {"tally": hidden}, "checkpoints": {"__all__": checkpoint}}
        return _adapter().dump_json(self, exclude=exclude)  # type: ignore[arg-type]

    @property
    def tally(self) -> Tally:
        notes = (_VANISHED.format(self.vanished),) if self.vanished else ()
        return self.gone + self.held + Tally(notes=notes)

    @property
    def held(self) -> Tally:
        """Of what the source held when last read."""
        marked = (checkpoint.tally + checkpoint.open_end.tally for checkpoint in self.checkpoints)
        return sum(marked, self.checksums.tally if self.checksums else Tally())

    def deliver(self, traces: Traces) -> None:
        if len(traces):
            times = (traces.first, traces.last, *(self.span or ()))
            self.span = min(times), max(times)

    def lose(self, tally: Tally) -> None:
        """Records that were delivered have left the source."""
        self.gone += replace(tally, notes=())
        self.streak = Streak()
        if self.span and tally.rows + tally.extra > unreadable(tally):
            self.kept_until = self.span[1]

    def replaceable(self, time: int | None = None) -> int | None:
        """The earliest time, from `time` on, from which what was delivered may be replaced."""
        if not self.span:
            return None
        start = self.span[0] if self.kept_until is None else self.kept_until + 1
        start = start if time is None else max(start, time)
        return start if start <= self.span[1] else None


def _with_new_keys(stored: dict[str, object]) -> dict[str, object]:
    return {_KEYS_OF_VERSION_1.get(key, key): value for key, value in stored.items()}


@cache
def _adapter() -> "TypeAdapter[Cursor]":
    from pydantic import TypeAdapter  # slow to import, and `read` has no cursors

    return TypeAdapter(Cursor)
