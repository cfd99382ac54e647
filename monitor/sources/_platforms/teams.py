"""Microsoft Teams: messages of the Graph API, also as its .NET and PowerShell clients write them.

In a channel, a reply answers whoever began its thread. Chats have no reply links. Channels are areas.
"""

from collections.abc import Iterator
from typing import Any

from monitor.sources._bytes._inputs import Input
from monitor.sources._platforms._fields import Record, at, each, first, text
from monitor.sources._platforms._platform import of_records
from monitor.sources._platforms._post import Account, Entry, Post, Skip


def knows(record: Record) -> bool:
    message = first(record, "value") or record
    return any(key in message for key in ("createdDateTime", "CreatedDateTime")) and any(
        key in message for key in ("messageType", "MessageType", "replyToId", "ReplyToId")
    )


def entries(record: Record, file: Input) -> Iterator[Entry]:
    for written in each(record, "value") if "value" in record else [record]:
        message = _camel_case(written)
        yield _entry(message, None)
        yield from (_entry(reply, message) for reply in each(message, "replies"))


def _entry(message: Record, root: Record | None) -> Entry:
    if text(message, "messageType") not in (None, "message"):
        return Skip()
    to = [account for mention in each(message, "mentions") if (account := _account(at(mention, "mentioned")))]
    post = Post(_account(at(message, "from")), text(message, "createdDateTime"), to=to)
    if chat := text(message, "chatId"):
        return post._replace(channel=chat)
    channel = text(root or message, "channelIdentity", "channelId")
    own, parent = text(message, "id"), text(message, "replyToId") or text(root, "id")
    thread = f"{channel}/{parent or own}"  # ids are times, and so unique only within a channel
    return post._replace(
        id=f"{channel}/{own}",
        parent=thread if parent else None,
        thread=thread,
        opens=not parent,
        areas=[channel],
    )


def _account(identity: object) -> Account | None:
    for kind in ("user", "application"):
        if number := text(identity, kind, "id"):
            return Account(number, text(identity, kind, "displayName"), bot=kind == "application")
    return None


def _camel_case(value: Any, depth: int = 0) -> Any:
    """Down to the depth of a user who is mentioned in a reply."""
    if isinstance(value, list) and depth < 7:
        return [_camel_case(entry, depth + 1) for entry in value]
    if isinstance(value, dict) and depth < 7:
        return {key[:1].lower() + key[1:]: _camel_case(entry, depth + 1) for key, entry in value.items()}
    return value


PLATFORM = of_records("teams", "Teams", knows, entries)
