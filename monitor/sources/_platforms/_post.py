"""What a platform makes of its records."""

from collections.abc import Sequence
from typing import NamedTuple


class Account(NamedTuple):
    """Accounts with the same id are one member, shown by the latest name. A name alone will do."""

    id: str | None = None
    name: str | None = None
    bot: bool = False


Named = Account | str
"""A string is a name in the text of a post. It counts only if some account has it as its name or id."""


class Post(NamedTuple):
    author: Account | None
    """None for a deleted account."""
    time: str | None
    """As it is written."""
    id: str | None = None
    parent: str | None = None
    """The id of the post that it answers."""
    addressee: Named | None = None
    """Whom it answers, where the record says so itself."""
    thread: str | None = None
    opens: bool | None = False
    """It begins its thread and can expect an answer. None if that holds for whichever post is the first."""
    follows: bool = False
    """Without a parent, it answers the last person before it in its thread."""
    channel: str | None = None
    """Of chat, where the same holds if the channel has no reply links."""
    to: Sequence[Named] = ()
    """Whom it mentions or is sent to."""
    areas: Sequence[str | None] = ()
    """Those of its thread's opening post go before these. Without either, it takes those of its parent."""


class Skip(NamedTuple):
    """A record that is counted but not used."""

    reason: str = "notice"
    why: str = "is a notice, not a post"


Entry = Post | Skip | Account
"""An account on its own tells the name or the kind of an id that posts refer to."""
