"""What reading has found out about who is who."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

BOT_MARK = "[bot]"
"""GitHub's suffix. Readers add it to the names that their format marks as bots."""

EARLIER_NAME = "an earlier name of its account"


class OtherName(NamedTuple):
    """A name under which a member also appears, or was once known."""

    member: str
    name: str
    why: str
    joined: bool = True
    """False for a name that would never have been a member of its own, such as an account's id."""


@dataclass(frozen=True)
class Identities:
    other_names: tuple[OtherName, ...] = ()
    bots: Mapping[str, str] = field(default_factory=dict)
    """Who was left out, and why."""
    suspects: Mapping[str, str] = field(default_factory=dict)
    """Who was kept but may be a bot, and why."""
