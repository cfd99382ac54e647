"""Zulip: messages of the API, the files of zulip-archive, and an organization's export.

Messages have no reply links, so each topic is read as a channel of its own. Zulip's channels are areas.
"""

import html
import re
from collections.abc import Iterator
from pathlib import PurePath

from monitor.sources._bytes._inputs import Input
from monitor.sources._digest import digest
from monitor.sources._platforms._fields import Record, each, first, text
from monitor.sources._platforms._platform import of_records
from monitor.sources._platforms._post import Account, Entry, Post

_RESOLVED = "\N{HEAVY CHECK MARK} "
_MENTION = re.compile(
    r'class="user-mention[^"]*"[^<>]*>@?([^<>]{1,100})<|@_?\*\*([^*|]{1,100})(?:\|(\d+))?\*\*'
)


def knows(record: Record) -> bool:
    message = first(record, "messages") or record
    return ("sender_full_name" in message and "timestamp" in message) or any(
        key in record for key in ("zerver_message", "zerver_userprofile")
    )


def entries(record: Record, file: Input) -> Iterator[Entry]:
    for key in ("zerver_userprofile", "zerver_userprofile_mirrordummy", "zerver_userprofile_crossrealm"):
        for user in each(record, key):
            is_bot = user.get("is_bot") is True or key.endswith("crossrealm")
            yield Account(text(user, "id"), text(user, "full_name") or text(user, "email"), is_bot)
    for message in each(record, "zerver_message"):
        author, time = (
            Account(text(message, "sender")),
            text(message, "date_sent") or text(message, "pub_date"),
        )
        yield _post(message, author, time, text(message, "recipient"), text(message, "subject"))
    for message in [record] if "sender_full_name" in record else each(record, "messages"):
        is_bot = "-bot@" in (text(message, "sender_email") or "")
        author = Account(text(message, "sender_id"), text(message, "sender_full_name"), is_bot)
        channel, topic = (
            text(message, "display_recipient") or text(message, "recipient_id"),
            text(message, "subject"),
        )
        if "subject" not in message:  # zulip-archive has a folder for each channel, and a file for each topic
            channel, topic = PurePath(file.name).parent.name, file.base
        yield _post(message, author, text(message, "timestamp"), channel, topic)


def _post(message: Record, author: Account, time: str | None, channel: str | None, topic: str | None) -> Post:
    """Direct messages have no topic. A topic is known by a digest, and stays itself when it is resolved."""
    named = _MENTION.findall(text(message, "content") or "")
    to = [html.unescape(shown) or number or name for shown, name, number in named]
    place = f"{channel}/{digest((topic or '').removeprefix(_RESOLVED).casefold())}"
    if not topic or not topic.isprintable():
        return Post(author, time, channel=place, to=to)
    return Post(author, time, thread=place, opens=None, channel=place, to=to, areas=[channel])


PLATFORM = of_records("zulip", "Zulip", knows, entries)
