"""GitHub: lists of the REST API, `gh --json`, backups and GH Archive.

A comment answers the last person before it in its issue or pull request, or the review comment that it
replies to. GH Archive holds only some of a thread's posts, so there it answers the opener. Labels are areas.
"""

import re
from collections.abc import Iterator

from monitor.sources._bytes._inputs import Input
from monitor.sources._platforms._fields import Record, at, each, first, mentions, text
from monitor.sources._platforms._platform import of_records
from monitor.sources._platforms._post import Account, Entry, Post, Skip

_THREAD = re.compile(r"([^/]+/[^/]+)/(?:issues|pulls?|discussions)/(\d+)")
_REPLIES = (
    *("comments", "reviews", "replies", "events"),
    *("comment_data", "comment_regular_data", "review_data", "reply_data"),  # python-github-backup
    *("comments_data", "review_comments_data", "reviews_data"),  # Perceval
)
_SPOKEN_EVENTS = (None, "commented", "reviewed")
_ARCHIVED_REPLIES = ("IssueCommentEvent", "PullRequestReviewEvent", "PullRequestReviewCommentEvent")


def knows(record: Record) -> bool:
    subject = at(record, "issue") or at(record, "pull") or first(record, "items") or record
    return _is_archived(record) or _is_subject(subject) or _is_reply(record)


def entries(record: Record, file: Input) -> Iterator[Entry]:
    if _is_archived(record):
        yield _archived(record)
    elif "event" in record and "events" not in record:  # of the list of a repository's events
        yield _reply(record, _thread(record))
    elif _is_subject(record):
        yield from _discussion(record, record)
    elif _is_reply(record):
        yield _reply(record, _thread(record))
    else:
        for subject in (*each(record, "issue"), *each(record, "pull")):
            yield from _discussion(subject, record)
        for subject in each(record, "items"):
            yield from _discussion(subject, subject)


def _is_archived(record: Record) -> bool:
    return (
        "payload" in record
        and (text(record, "type") or "").endswith("Event")
        and bool(text(record, "actor", "login"))
    )


def _is_subject(record: object) -> bool:
    """An issue, a pull request or a discussion."""
    if not isinstance(record, dict):
        return False
    if "createdAt" in record:
        listed = isinstance(record.get("comments"), list | dict)
        return "author" in record and ("number" in record or listed) and _has_login(record["author"])
    addressed = "comments_url" in record or "html_url" in record
    return "number" in record and addressed and "user" in record and _has_login(record["user"])


def _is_reply(record: Record) -> bool:
    return (
        ("issue_url" in record or "pull_request_url" in record)
        and "user" in record
        and _has_login(record["user"])
    )


def _has_login(user: object) -> bool:
    return user in (None, {}) or (isinstance(user, dict) and "login" in user)


def _discussion(subject: Record, holder: Record) -> Iterator[Entry]:
    thread = _thread(subject)
    labels = [text(label, "name") for label in _nodes(subject, "labels")] or [
        text(subject, "category", "name")
    ]
    yield Post(
        _author(subject), _time(subject), thread, thread=thread, opens=True, to=_named(subject), areas=labels
    )
    for reply in _replies(holder):
        if text(reply, "event") != "line-commented":
            yield _reply(reply, thread)
        yield from (_reply(inner, thread) for inner in _replies(reply))


def _replies(record: Record) -> Iterator[Record]:
    return (reply for key in _REPLIES if key in record for reply in _nodes(record, key))


def _reply(record: Record, thread: str | None) -> Entry:
    if text(record, "event") not in _SPOKEN_EVENTS or text(record, "state") == "PENDING":
        return Skip()
    is_inline = "pull_request_review_id" in record or "diff_hunk" in record or "in_reply_to_id" in record
    own, parent = text(record, "id") if is_inline else None, text(record, "in_reply_to_id")
    return Post(_author(record), _time(record), own, parent, thread=thread, follows=True, to=_named(record))


def _archived(event: Record) -> Entry:
    kind, payload, repository = text(event, "type"), at(event, "payload"), text(event, "repo", "name")
    subject = first(payload, "issue") or first(payload, "pull_request")
    thread = f"{repository}#{text(subject, 'number') or text(payload, 'number')}"
    post = Post(_account(at(event, "actor")), text(event, "created_at"), thread=thread, areas=[repository])
    if kind in ("IssuesEvent", "PullRequestEvent") and text(payload, "action") == "opened":
        return post._replace(id=thread, opens=True, to=_named(subject))
    if kind in _ARCHIVED_REPLIES and text(payload, "action") in (None, "created"):
        said = first(payload, "comment") or first(payload, "review")
        return post._replace(parent=thread, addressee=_author(subject), to=_named(said))
    return Skip()


def _thread(record: Record) -> str | None:
    """The same for an issue and its comments, whichever of their addresses is at hand."""
    for key in ("issue_url", "pull_request_url", "url", "html_url", "comments_url"):
        if found := _THREAD.search((text(record, key) or "")[:500]):
            return f"{found[1]}#{found[2]}"
    return text(record, "number") or text(record, "issue_url") or f"opened {_time(record)}"


def _nodes(record: Record, key: str) -> Iterator[Record]:
    """GraphQL puts an object around each list."""
    return each(record, key, "nodes") if isinstance(record.get(key), dict) else each(record, key)


def _time(record: Record) -> str | None:
    return next(
        filter(
            None, (text(record, key) for key in ("created_at", "createdAt", "submitted_at", "submittedAt"))
        ),
        None,
    )


def _named(record: Record) -> list[str]:
    return mentions(text(record, "body"))


def _author(record: Record) -> Account | None:
    return _account(record.get("user") or record.get("author") or record.get("actor"))


def _account(user: object) -> Account | None:
    login, number = text(user, "login"), text(user, "id")
    if login in (None, "ghost", "app/"):  # all deleted accounts are the ghost
        return None
    is_bot = at(user, "is_bot") is True or "Bot" in (text(user, "type"), text(user, "__typename"))
    # GraphQL has ids of another kind, and leaves them out of comments.
    return Account(
        number if number and number.isdigit() else None, (login or "").removeprefix("app/"), is_bot
    )


PLATFORM = of_records("github", "GitHub", knows, entries)
