"""Discord, as DiscordChatExporter writes it in JSON or CSV.

A message answers the one that it replies to, and addresses those it mentions. Channels are areas. The CSV has
no reply links, and does not say who is a bot.
"""

import re
from collections.abc import Iterator
from pathlib import PurePath

from monitor.sources._bytes._inputs import Input
from monitor.sources._platforms._fields import Record, at, each, mentions, text
from monitor.sources._platforms._platform import Columns, of_records
from monitor.sources._platforms._post import Account, Entry, Post, Skip

_DELETED_USER = "456226577798135808"  # who is given the messages of all deleted accounts
_SPOKEN = (None, "Default", "Reply", "20", "23")  # the numbers are answers to commands
_STARTER = ("21", "ThreadStarterMessage")  # points to the message from which a thread branched off
_NOTICE = re.compile(
    r"(Joined the server|Pinned a message|Started a thread|Added a recipient|Removed a recipient"
    r"|Left the group|Changed the channel (icon|name)|Started a call that lasted \S+ minutes)\."
    r"|Changed the channel name: .*"
)
_PART = re.compile(r" \[part \d+\]| \((after|before|\d{4}-)[^()]*\)")
_TABLES = [
    Columns(("AuthorID", "Author", "Date", "Content")),
    Columns(("Author", "Date", "Content", "Attachments")),
]


def knows(record: Record) -> bool:
    return "guild" in record and "messages" in record and isinstance(record.get("channel"), dict)


def entries(record: Record, file: Input) -> Iterator[Entry]:
    if not knows(record):
        yield _row(record, _PART.sub("", PurePath(file.base).stem))
        return
    channel, kind = text(record, "channel", "id") or file.base, text(record, "channel", "type") or ""
    if kind.endswith("Thread"):
        place = Post(
            None, None, thread=channel, opens=None, follows=True, areas=[text(record, "channel", "category")]
        )
    else:
        area = None if kind.startswith("Direct") else text(record, "channel", "name")
        place = Post(None, None, channel=channel, areas=[area])
    starter = None
    for message in each(record, "messages"):
        if text(message, "type") in _SPOKEN:
            yield _message(message, place, starter)
            starter = None
            continue
        if text(message, "type") in _STARTER:
            place, starter = place._replace(opens=False), text(message, "reference", "messageId")
        yield Skip()


def _message(message: Record, place: Post, starter: str | None) -> Post:
    is_plain = text(message, "type") == "Default"  # a forwarded one has a reference too, but answers nothing
    return place._replace(
        author=_account(at(message, "author")),
        time=text(message, "timestamp"),
        id=text(message, "id"),
        parent=starter if is_plain else text(message, "reference", "messageId"),
        to=[account for user in each(message, "mentions") if (account := _account(user))],
    )


def _row(row: Record, channel: str) -> Entry:
    content, number = text(row, "Content") or "", text(row, "AuthorID")
    if _NOTICE.fullmatch(content):
        return Skip()
    if number and re.fullmatch(r"[\d.,]+[eE]\+?\d+", number):  # rounded by a spreadsheet, and so no one's own
        number = None
    name = text(row, "Author") or ""
    author = _account({"id": number, "name": re.sub(r"#\d{4}$", "", name) if number else name})
    area = None if channel.startswith("Direct Messages") else channel
    return Post(author, text(row, "Date"), channel=channel, to=mentions(content), areas=[area])


def _account(user: object) -> Account | None:
    if text(user, "id") == _DELETED_USER:
        return None
    return Account(text(user, "id"), text(user, "name"), at(user, "isBot") is True)


PLATFORM = of_records("discord", "Discord", knows, entries, _TABLES)
