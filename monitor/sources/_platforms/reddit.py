"""Reddit: submissions and comments, as dumps, API listings or CSV.

A comment answers the author of its parent. Flairs are areas, or else subreddits.
"""

import re
from collections.abc import Iterator

from monitor.sources._bytes._inputs import Input
from monitor.sources._platforms._fields import Record, each, text, unquoted
from monitor.sources._platforms._platform import Columns, of_records
from monitor.sources._platforms._post import Account, Entry, Post, Skip

_MENTION = re.compile(r"(?<![\w/])/?u/([-\w]{3,20})")
_TABLES = [
    Columns(("id", "author", "created_utc", "parent_id", "link_id"), ("body", "selftext", "subreddit")),
    Columns(("id", "author", "created_utc", "title", "subreddit"), ("selftext", "link_flair_text")),
]


def knows(record: Record) -> bool:
    if "created_utc" in record and "author" in record:
        return ("parent_id" in record and "link_id" in record) or (
            "title" in record and "subreddit" in record
        )
    return text(record, "kind") in ("Listing", "t1", "t3") and isinstance(record.get("data"), dict)


def entries(record: Record, file: Input) -> Iterator[Entry]:
    waiting = [record]
    while waiting:
        thing = waiting.pop()
        if "created_utc" in thing:
            yield _post(thing)
        elif text(thing, "kind") == "more":
            yield Skip("notice", "stands for comments that were not fetched")
            continue
        waiting += [
            inner for key in ("data", "children", "replies") if key in thing for inner in each(thing, key)
        ]


def _post(thing: Record) -> Post:
    name, own, parent = text(thing, "author"), text(thing, "id"), text(thing, "parent_id")
    body = unquoted(text(thing, "body") or text(thing, "selftext") or "")
    author = None if name in ("[deleted]", "[removed]") else Account(name=name)
    post = Post(author, text(thing, "created_utc"), to=_MENTION.findall(body))
    if not (parent or text(thing, "link_id")):
        area = text(thing, "link_flair_text") or text(thing, "subreddit")
        return post._replace(id=f"submission {own}", thread=own, opens=True, areas=[area])
    thread = (text(thing, "link_id") or "").removeprefix("t3_")
    is_top = not parent or parent.removeprefix("t3_") == thread
    return post._replace(
        id=own,
        parent=f"submission {thread}" if is_top else parent,
        thread=thread,
        areas=[text(thing, "subreddit")],
    )


PLATFORM = of_records("reddit", "Reddit", knows, entries, _TABLES)
