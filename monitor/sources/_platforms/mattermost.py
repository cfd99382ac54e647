"""Mattermost: a bulk export, and posts of the API.

A reply answers whoever began its thread, and addresses those it mentions. Channels are areas.
"""

from collections.abc import Iterator

from monitor.sources._bytes._inputs import Input
from monitor.sources._identities import BOT_MARK
from monitor.sources._platforms._fields import Record, at, each, first, mentions, text, texts
from monitor.sources._platforms._platform import of_records
from monitor.sources._platforms._post import Account, Entry, Post, Skip

_LINES = (
    "team",
    "channel",
    "user",
    "bot",
    "post",
    "direct_channel",
    "direct_post",
    "emoji",
    "role",
    "scheme",
)


def knows(record: Record) -> bool:
    kind = text(record, "type")
    if kind in ("post", "direct_post"):
        return "create_at" in first(record, kind)
    if kind == "version":
        return "version" in record and record.keys() <= {"type", "version", "info"}
    if kind in _LINES:
        return len(record) == 2 and isinstance(record.get(kind), dict)
    return _is_post(record) or ("order" in record and isinstance(record.get("posts"), dict))


def entries(record: Record, file: Input) -> Iterator[Entry]:
    kind = text(record, "type") or ""
    if kind in ("user", "bot"):
        yield Account(name=text(record, kind, "username"), bot=kind == "bot")
    elif kind in ("post", "direct_post"):
        yield from _exported(first(record, kind))
    elif _is_post(record):
        yield _served(record)
    elif "posts" in record:
        yield from map(_served, each(list(first(record, "posts").values())))
    elif kind not in ("version", *_LINES):
        yield Skip("malformed", "is no record of Mattermost")


def _is_post(record: Record) -> bool:
    return "create_at" in record and "channel_id" in record and "user_id" in record and "message" in record


def _exported(root: Record) -> Iterator[Entry]:
    channel, present = text(root, "channel"), texts(root, "channel_members")
    thread = f"{text(root, 'team')}/{channel or sorted(present)}/{text(root, 'create_at')}"
    for post in (root, *each(root, "replies")):
        name = text(post, "user")
        to = [Account(name=other) for other in present if other != name]
        place = Post(None, None, thread=thread, to=to, areas=[channel])
        place = (
            place._replace(id=thread, opens=not present) if post is root else place._replace(parent=thread)
        )
        yield _entry(post, Account(name=name), place)


def _served(post: Record) -> Entry:
    own, root = text(post, "id"), text(post, "root_id") or text(post, "parent_id")
    area = text(post, "channel_data", "name") or text(post, "channel_id")
    author = Account(
        text(post, "user_id"), text(post, "user_data", "username"), at(post, "user_data", "is_bot") is True
    )
    return _entry(post, author, Post(None, None, own, root, thread=root or own, opens=not root, areas=[area]))


def _entry(post: Record, author: Account, place: Post) -> Entry:
    if (text(post, "type") or "").startswith("system_"):
        return Skip()
    if text(post, "props", "from_webhook") == "true":  # it posts under the account of whoever set it up
        author = Account(name=f"webhook{BOT_MARK}")
    elif text(post, "props", "from_bot") == "true":
        author = author._replace(bot=True)
    return place._replace(
        author=author, time=text(post, "create_at"), to=[*place.to, *mentions(text(post, "message"))]
    )


PLATFORM = of_records("mattermost", "Mattermost", knows, entries)
