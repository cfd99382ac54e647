"""Jira: a CSV export with all fields, and issues of the REST API.

A comment answers the last person before it in its issue.
Components are areas, or else labels, or the project.
"""

import re
from collections.abc import Iterator

from monitor._errors import InputError
from monitor.sources._bytes._inputs import Input
from monitor.sources._platforms._fields import Record, at, each, first, text, texts
from monitor.sources._platforms._platform import Columns, of_records
from monitor.sources._platforms._post import Account, Entry, Post, Skip

_MENTION = re.compile(r"\[~(?:accountid:)?([^\[\]]{1,128})\]")
_CLOUD_ID = re.compile(r"[0-9a-f]{24}|\w+:[-0-9a-f:]{36,}")
_PEOPLE = ("Reporter", "Creator", "Assignee")
_AREAS = ("Components", "Labels", "Project key")
_TABLE = Columns(
    ("Issue key", "Reporter", "Created"),
    ("Comment", "Description", *_PEOPLE[1:], *(f"{role} Id" for role in _PEOPLE), *_AREAS),
)


def knows(record: Record) -> bool:
    issue = first(record, "issues") or record
    return "key" in issue and "created" in first(issue, "fields")


def entries(record: Record, file: Input) -> Iterator[Entry]:
    if "Issue key" in record:
        yield from _row(record, file)
    else:
        for issue in each(record, "issues") if "issues" in record else [record]:
            yield from _issue(issue)


def _row(row: Record, file: Input) -> Iterator[Entry]:
    """Jira Cloud gives ids beside names, and signs comments with the id. A server has user names in both."""
    reporter, *others = (Account(text(row, f"{role} Id"), text(row, role)) for role in _PEOPLE)
    yield from (other for other in others if other.id)
    key, areas = text(row, "Issue key"), next(filter(None, (texts(row, name) for name in _AREAS)), [])
    yield Post(
        reporter, text(row, "Created"), thread=key, opens=True, to=_named(row, "Description"), areas=areas
    )
    for comment in texts(row, "Comment"):
        time, author, said = (*comment.split(";", 2), None, None)[:3]
        if said is None:
            yield Skip("malformed", "has a comment that is not date;account;text")
        elif "Reporter Id" not in row and _CLOUD_ID.fullmatch(author or ""):
            raise InputError(
                f'{file.name} signs comments with ids, but has no column "Reporter Id" to go with them; '
                "export it again with all fields"
            )
        else:
            account = Account(id=author) if "Reporter Id" in row else Account(name=author)
            yield Post(account, time, thread=key, follows=True, to=_MENTION.findall(said))


def _issue(issue: Record) -> Iterator[Entry]:
    key, fields = text(issue, "key"), first(issue, "fields")
    components = [text(component, "name") for component in each(fields, "components")]
    areas = components or texts(fields, "labels") or [text(fields, "project", "key")]
    author, to = _account(fields.get("reporter") or fields.get("creator")), _named(fields, "description")
    yield Post(author, text(fields, "created"), thread=key, opens=True, to=to, areas=areas)
    for comment in each(
        issue.get("comments_data") or at(fields, "comment", "comments")
    ):  # Perceval's are complete
        author = _account(comment.get("author"))
        yield Post(author, text(comment, "created"), thread=key, follows=True, to=_named(comment, "body"))


def _named(record: Record, key: str) -> list[str]:
    return _MENTION.findall(text(record, key) or "")


def _account(user: object) -> Account:
    number, name = (
        text(user, "accountId") or text(user, "key"),
        text(user, "name") or text(user, "displayName"),
    )
    return Account(number, name, text(user, "accountType") == "app")


PLATFORM = of_records("jira", "Jira", knows, entries, [_TABLE])
