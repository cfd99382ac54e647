"""Slack exports: a folder for each channel, a file for each day.

A message answers whoever began its thread, and addresses those it mentions or writes to directly.
Channels are areas.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import PurePath

from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._inputs import Input
from monitor.sources._identities import BOT_MARK
from monitor.sources._platforms._collection import Collection
from monitor.sources._platforms._fields import Record, each, first, text, texts
from monitor.sources._platforms._platform import Platform, collect_json
from monitor.sources._platforms._post import Account, Entry, Post, Skip
from monitor.sources._records import Content
from monitor.sources._times._time_format import TimeFormat

_DAY_FILE = re.compile(r"\d{4}-\d\d-\d\d\.json")
_USERS, _DIRECT, _CHANNELS = ("users.json", "org_users.json"), ("dms.json", "mpims.json"), "channels.json"
_MENTION = re.compile(r"<@(\w+)[|>]")
_SPOKEN = (
    None,
    "thread_broadcast",
    "reply_broadcast",
    "file_share",
    "file_comment",
    "me_message",
    "bot_message",
)


def claims(glance: Glance) -> bool:
    for record in each(glance.first_records):
        message = first(record, "messages") or record  # as the API's conversations.history has them
        if "ts" in message and message.keys().isdisjoint(("target", "to", "recipient")):
            if text(message, "type") == "message" or (
                "user" in message and _DAY_FILE.fullmatch(glance.file.base)
            ):
                return True
        elif ("is_general" in record or "is_archived" in record) and glance.file.base == _CHANNELS:
            return True
    return False


def needs(glance: Glance) -> bool:
    return glance.file.base in (*_USERS, *_DIRECT) or bool(_DAY_FILE.fullmatch(glance.file.base))


def read(source: str, files: Sequence[Glance], options: ReadOptions) -> list[Content]:
    def listed(bases: Sequence[str]) -> list[Record]:
        return [
            entry
            for glance in files
            if glance.file.base in bases
            for _, found in glance.records()
            for entry in each(found)
        ]

    names = handles(listed(_USERS))
    direct = {text(chat, "name") or text(chat, "id"): texts(chat, "members") for chat in listed(_DIRECT)}

    def entries(record: Record, file: Input) -> Iterator[Entry]:
        channel = PurePath(file.name).parent.name
        for message in each(record, "messages") if "messages" in record else [record]:
            yield entry(message, channel, names, direct.get(channel))

    posts = Collection()
    for glance in files:
        if glance.file.base not in (*_USERS, *_DIRECT, _CHANNELS):
            collect_json(glance, entries, posts)
    return [posts.content(source, options, TimeFormat("s"))]


def entry(
    message: Record, channel: str, names: Mapping[str, str], present: Sequence[str] | None = None
) -> Entry:
    """`present` are those in a direct chat, which is no area and is named after them."""
    if (kind := text(message, "subtype")) not in _SPOKEN:
        return Skip("notice", f"is a {kind} notice")
    user, sent, root = text(message, "user"), text(message, "ts"), text(message, "thread_ts")
    author = names.get(user or "", user)
    if message.get("bot_id") or kind == "bot_message":
        author = author or text(message, "username") or text(message, "bot_id") or ""
        author = author.removesuffix(BOT_MARK) + BOT_MARK
    answers = root not in (None, sent)
    to = [
        text(message, "parent_user_id") if answers else None,
        *_MENTION.findall(text(message, "text") or ""),
    ]
    to += [member for member in present or () if member != user]
    return Post(
        Account(name=author),
        sent,
        id=f"{channel}/{sent}",
        parent=f"{channel}/{root}" if answers else None,
        opens=not answers and present is None,
        to=[Account(name=names.get(one, one)) for one in to if one],
        areas=[channel] if present is None else [],
    )


def handles(users: Iterable[Record]) -> dict[str, str]:
    """Each user's handle, or the id where two have the same."""
    by_id = {key: user for user in users if (key := text(user, "id"))}
    taken = Counter(text(user, "name") for user in by_id.values())
    names = {}
    for key, user in by_id.items():
        handle = text(user, "name")
        names[key] = (handle if handle and taken[handle] == 1 else key) + (
            BOT_MARK if user.get("is_bot") else ""
        )
    return names | {"USLACKBOT": f"slackbot{BOT_MARK}"}


PLATFORM = Platform("slack", "Slack", claims, read, needs)
