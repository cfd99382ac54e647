"""Slack exports: a folder for each channel, a file for each day."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import Any

from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._json import values
from monitor.sources._bytes._lines import Text
from monitor.sources._linking._posts import POST
from monitor.sources._members._identity import BOT_MARK
from monitor.sources._records import Collector, Records
from monitor.sources._times._clock import Clock
from monitor.sources._times._timing import timed

_DAY_FILE = re.compile(r"\d{4}-\d\d-\d\d\.json")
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


def looks_like_slack(file: Input, head: str) -> bool:
    if file.base == "channels.json":
        return '"is_general"' in head or '"is_archived"' in head
    spoken = re.search(r'"type":\s*"message"', head) or (_DAY_FILE.fullmatch(file.base) and '"user"' in head)
    return bool(spoken) and '"ts"' in head and not re.search(r'"(target|to|recipient)":', head)


def read_slack(name: str, files: Sequence[Input], options: ReadOptions) -> Records:
    """A message answers whoever began its thread, and addresses those it mentions or writes to directly."""

    def listed(*bases: str) -> list[dict[str, Any]]:
        return [entry for file in files if file.base in bases for entry in _objects(file, options)]

    names = _names(listed("users.json", "org_users.json"))
    direct = {
        _text(chat, "name") or _text(chat, "id"): chat.get("members")
        for chat in listed("dms.json", "mpims.json")
    }
    posts = Collector(POST)
    days = [file for file in files if _DAY_FILE.fullmatch(file.base)]
    for file in days or [file for file in files if looks_like_slack(file, Text(file, options.encoding).head)]:
        channel, place = PurePath(file.name).parent.name, f"{file.name} record"
        for number, message in enumerate(_objects(file, options), 1):
            if "ts" not in message and file.base == "channels.json":
                break
            if (kind := _text(message, "subtype")) not in _SPOKEN:
                posts.skip("notice", f"{place} {number}: is a {kind} notice")
                continue
            posts.add(place, number, _post(message, channel, names, direct.get(channel)))
    return timed(posts.records(), options, name, Clock("s"))


def _post(
    message: dict[str, Any], channel: str, names: dict[str, str], present: object
) -> tuple[object, ...]:
    user, sent, thread = _text(message, "user"), _text(message, "ts"), _text(message, "thread_ts")
    author = names.get(user or "", user)
    if message.get("bot_id") or message.get("subtype") == "bot_message":
        author = (author or _text(message, "username") or _text(message, "bot_id") or "").removesuffix(
            BOT_MARK
        )
        author += BOT_MARK
    answers = thread not in (None, sent)
    to = [
        _text(message, "parent_user_id") if answers else None,
        *_MENTION.findall(_text(message, "text") or ""),
    ]
    if isinstance(present, list):
        to += [member for member in present if member != user and isinstance(member, str)]
    parent = f"{channel}/{thread}" if answers else None
    areas = [channel] if present is None else []  # a direct chat is no area, and is named after its members
    return author, sent, f"{channel}/{sent}", parent, [names.get(one, one) for one in to if one], areas


def _names(users: list[dict[str, Any]]) -> dict[str, str]:
    """Each user's handle, or the id where two have the same."""
    by_id = {key: user for user in users if (key := _text(user, "id"))}
    taken = Counter(_text(user, "name") for user in by_id.values())
    names = {}
    for key, user in by_id.items():
        handle = _text(user, "name")
        names[key] = (handle if handle and taken[handle] == 1 else key) + (
            BOT_MARK if user.get("is_bot") else ""
        )
    return names | {"USLACKBOT": f"slackbot{BOT_MARK}"}


def _objects(file: Input, options: ReadOptions) -> Iterator[dict[str, Any]]:
    for value, inside in values(Text(file, options.encoding)):
        wrapped = not inside and isinstance(value, dict) and isinstance(value.get("messages"), list)
        for entry in value["messages"] if wrapped else [value]:  # as the API's conversations.history has them
            yield entry if isinstance(entry, dict) else {}


def _text(entry: dict[str, Any], key: str) -> str | None:
    value = entry.get(key)
    return value if isinstance(value, str) else None
