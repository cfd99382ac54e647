"""Discourse: posts, topics (`/t/ID.json`) and pages of `/posts.json`.

A post answers the one that it replies to, else the first of its topic. Categories are areas.
"""

from collections.abc import Iterator

from monitor.sources._bytes._inputs import Input
from monitor.sources._platforms._fields import Record, each, first, mentions, text
from monitor.sources._platforms._platform import of_records
from monitor.sources._platforms._post import Account, Entry, Post, Skip

_SMALL_ACTION = "3"


def knows(record: Record) -> bool:
    return _is_post(record) or _is_post(
        first(record, "post_stream", "posts") or first(record, "latest_posts")
    )


def entries(record: Record, file: Input) -> Iterator[Entry]:
    if _is_post(record):
        yield _post(record, None)
    else:
        for post in (*each(record, "post_stream", "posts"), *each(record, "latest_posts")):
            yield _post(post, text(record, "category_id"))


def _is_post(record: Record) -> bool:
    return (
        "post_number" in record and "topic_id" in record and "username" in record and "created_at" in record
    )


def _post(post: Record, category: str | None) -> Entry:
    if text(post, "post_type") == _SMALL_ACTION or text(post, "action_code"):
        return Skip()
    topic, number = text(post, "topic_id"), text(post, "post_number")
    return Post(
        _account(text(post, "user_id"), text(post, "username")),
        text(post, "created_at"),
        id=f"{topic}/{number}",
        parent=None if number == "1" else f"{topic}/{text(post, 'reply_to_post_number') or 1}",
        addressee=_account(text(post, "reply_to_user", "id"), text(post, "reply_to_user", "username")),
        thread=topic,
        opens=number == "1",
        to=mentions(text(post, "cooked") or text(post, "raw")),
        areas=[text(post, "category_id") or category],
    )


def _account(number: str | None, name: str | None) -> Account | None:
    """The system and its bots have negative ids."""
    return Account(number, name, (number or "").startswith("-")) if name else None


PLATFORM = of_records("discourse", "Discourse", knows, entries)
