"""Telegram Desktop's export of one chat, or of all, as JSON.

A message answers the one that it replies to, and addresses those it mentions by name. Groups and their topics
are areas. The export holds no one's @handle, and does not say who is a bot.
"""

import re
from collections.abc import Iterator

from monitor.sources._bytes._inputs import Input
from monitor.sources._platforms._fields import Record, each, first, text
from monitor.sources._platforms._platform import of_records
from monitor.sources._platforms._post import Account, Entry, Named, Post, Skip

_CHATS = re.compile(r"(private|public)_(group|supergroup|channel)|(personal|bot)_chat|saved_messages")


def knows(record: Record) -> bool:
    if "messages" in record:
        return bool(_CHATS.fullmatch(text(record, "type") or "")) or "from_id" in first(record, "messages")
    return "list" in first(record, "chats") or "list" in first(record, "left_chats")


def entries(record: Record, file: Input) -> Iterator[Entry]:
    if "messages" in record:
        yield from _chat(record)
    for key in ("chats", "left_chats"):
        for chats in each(record, key):
            for chat in each(chats, "list"):
                yield from _chat(chat)


def _chat(chat: Record) -> Iterator[Entry]:
    """In a group with topics, a message that answers no one is written as a reply to the topic's creation."""
    key = text(chat, "id") or text(chat, "name") or "chat"
    name = None if (text(chat, "type") or "").endswith("_chat") else text(chat, "name")
    titles: dict[str | None, str | None] = {}
    topic_of: dict[str | None, str | None] = {}
    for message in each(chat, "messages"):
        number = text(message, "id")
        parent = None if "reply_to_peer_id" in message else text(message, "reply_to_message_id")
        if number and text(message, "action") == "topic_created":
            titles[number], topic_of[number] = text(message, "title"), number
        if text(message, "type") == "service":
            yield Skip()
            continue
        if (topic := topic_of.get(parent)) and number:
            topic_of[number] = topic
        yield Post(
            Account(_user(text(message, "from_id")), text(message, "from")),
            text(message, "date_unixtime") or text(message, "date"),
            id=f"{key}/{number}",
            parent=f"{key}/{parent}" if parent and parent != topic else None,
            channel=f"{key}/{topic}" if topic else key,
            to=_mentioned(message),
            areas=[titles.get(topic) or name],
        )


def _mentioned(message: Record) -> list[Named]:
    parts = each(message, "text_entities" if "text_entities" in message else "text")
    return [user for part in parts if (user := _user(text(part, "user_id")))]


def _user(written: str | None) -> str | None:
    """Mentions, and the senders in old exports, have the bare number."""
    return f"user{written}" if written and written.isdigit() else written


PLATFORM = of_records("telegram", "Telegram", knows, entries)
