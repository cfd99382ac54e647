"""Matrix: Element's export of a room as JSON, and events of the client API.

A message answers the one that it replies to, else the root of its thread, and addresses those it mentions.
Members go by their Matrix ids. Rooms are areas.
"""

import re
from collections.abc import Iterator
from urllib.parse import unquote

from monitor.sources._bytes._inputs import Input
from monitor.sources._identities import BOT_MARK
from monitor.sources._platforms._fields import Record, at, each, first, text, texts
from monitor.sources._platforms._platform import of_records
from monitor.sources._platforms._post import Account, Entry, Post, Skip

SPOKEN = ("m.room.message", "m.room.encrypted", "m.sticker")
_PILL = re.compile(r'href="https://matrix\.to/#/((?:@|%40)[^"?/]{1,255})')


def knows(record: Record) -> bool:
    return _is_event(first(record, "messages") or first(record, "chunk") or record)


def entries(record: Record, file: Input) -> Iterator[Entry]:
    events = [record] if _is_event(record) else each(record, "messages" if "messages" in record else "chunk")
    for event in events:
        is_edit = text(event, "content", "m.relates_to", "rel_type") == "m.replace"
        room = text(event, "room_id") or file.base
        yield _post(event, room) if text(event, "type") in SPOKEN and not is_edit else Skip()


def _is_event(record: Record) -> bool:
    return "origin_server_ts" in record and "sender" in record and "type" in record


def _post(event: Record, room: str) -> Post:
    content, sender = at(event, "content"), text(event, "sender")
    relation = at(content, "m.relates_to")
    root = text(relation, "event_id") if text(relation, "rel_type") == "m.thread" else None
    # For clients that know no threads, a message in one poses as a reply to the last.
    parent = None if at(relation, "is_falling_back") is True else text(relation, "m.in_reply_to", "event_id")
    if sender and text(content, "msgtype") == "m.notice":  # the type meant for automated senders
        sender += BOT_MARK
    return Post(
        Account(name=sender),
        text(event, "origin_server_ts"),
        id=text(event, "event_id"),
        parent=parent or root,
        channel=room,
        to=[Account(name=user) for user in texts(content, "m.mentions", "user_ids") or _pills(content)],
        areas=[room],
    )


def _pills(content: object) -> list[str]:
    """Mentions as older clients write them, in the text after any quotation."""
    own = (text(content, "formatted_body") or "").rpartition("</mx-reply>")[2]
    return list(map(unquote, _PILL.findall(own)))


PLATFORM = of_records("matrix", "Matrix", knows, entries)
