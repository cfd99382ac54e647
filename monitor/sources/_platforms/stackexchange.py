"""Stack Exchange: a site's posts and comments, as the XML of a dump, as CSV, or as questions of the API.

An answer goes to the asker, a comment to the author of its post. Members are user ids. The areas of all posts
under a question are its tags.
"""

import re
from collections.abc import Iterator, Sequence

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._xml import tags
from monitor.sources._identities import BOT_MARK
from monitor.sources._platforms._collection import Collection
from monitor.sources._platforms._fields import Record, each, first, text, texts
from monitor.sources._platforms._platform import Columns, Platform, collect_json, headers, holds
from monitor.sources._platforms._post import Account, Entry, Post
from monitor.sources._records import Content
from monitor.sources._tables._cells import NULLS
from monitor.sources._times._time_format import TimeFormat

_COMMUNITY_USER = "-1"
_TAG = re.compile(r"[^<>|]+")  # dumps write <a><b> or |a|b|
_POSTS = Columns(("Id", "PostTypeId", "OwnerUserId", "CreationDate"), ("ParentId", "Tags"))
_COMMENTS = Columns(("PostId", "UserId", "CreationDate"))
_OF_OTHER_TABLES = {"votetypeid", "posthistorytypeid"}


def claims(glance: Glance) -> bool:
    if glance.document is not None or glance.json_head:
        return holds(glance, _is_served)
    signed = any("userdisplayname" in header for header in headers(glance))
    return (
        glance.xml_root in ("posts", "comments") or _POSTS.fit(glance) or (signed and _holds_comments(glance))
    )


def read(source: str, files: Sequence[Glance], options: ReadOptions) -> list[Content]:
    dumps = sum(glance.xml_root == "posts" for glance in files)
    if dumps > 1 or not (dumps or any(_POSTS.fit(glance) or holds(glance, _is_served) for glance in files)):
        raise InputError(
            f"{source} must hold the Posts.xml or Posts.csv of one site; give the folder of its dump"
        )
    posts = Collection()
    for glance in files:
        if glance.xml_root in ("posts", "comments"):
            for tag in tags(glance.file, options.encoding, lenient=True):
                if tag.name == "row":
                    posts.add(f"{glance.file.name} line", tag.line, entries(tag.attributes, glance.file))
        elif table := next((table for table in (_POSTS, _COMMENTS) if table.fit(glance)), None):
            table.collect(glance, entries, posts)
        elif glance.json_head:
            collect_json(glance, served, posts)
    return [posts.content(source, options, None if dumps == 0 else TimeFormat())]


def entries(row: Record, file: Input) -> Iterator[Entry]:
    user, time = _number(row, "OwnerUserId") or _number(row, "UserId"), text(row, "CreationDate")
    author = _account(user)
    if "PostId" in row:
        yield Post(author, time, parent=_number(row, "PostId"))
    else:
        parent, areas = _number(row, "ParentId"), _TAG.findall(text(row, "Tags") or "")
        is_question = not parent and _number(row, "PostTypeId") in (None, "1")
        yield Post(author, time, _number(row, "Id"), parent, opens=is_question, areas=areas)


def served(record: Record, file: Input) -> Iterator[Entry]:
    """A page of the API, or one question. Its filter must take in the answers and comments."""
    for post in each(record, "items") if "items" in record else [record]:
        question, answer = text(post, "question_id"), text(post, "answer_id")
        own, tags = answer or question, texts(post, "tags")
        parent = question if answer else None
        yield Post(_owner(post), text(post, "creation_date"), own, parent, opens=not answer, areas=tags)
        yield from (
            Post(_owner(one), text(one, "creation_date"), parent=own) for one in each(post, "comments")
        )
        for inner in each(post, "answers"):
            yield from served({"question_id": question, **inner}, file)


def _is_served(record: Record) -> bool:
    post = first(record, "items") or record
    return "question_id" in post and "creation_date" in post and isinstance(post.get("owner"), dict)


def _owner(post: Record) -> Account:
    return _account(text(post, "owner", "user_id"))


def _account(user: str | None) -> Account:
    return Account(name=f"Community{BOT_MARK}" if user == _COMMUNITY_USER else user)


def _holds_comments(glance: Glance) -> bool:
    return _COMMENTS.fit(glance) and all(map(_OF_OTHER_TABLES.isdisjoint, headers(glance)))


def _number(row: Record, key: str) -> str | None:
    """pandas writes `7.0` in a column with gaps, and databases a word for the gaps."""
    written = text(row, key)
    return None if written is None or written in NULLS else written.removesuffix(".0")


PLATFORM = Platform("stackexchange", "Stack Exchange", claims, read, needs=_holds_comments)
