"""Perceval's output. Each item holds a record of another platform under `data`, and goes to its module."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._mbox import Message
from monitor.sources._platforms import (
    discourse,
    git,
    github,
    gitlab,
    irc,
    jira,
    mail,
    mattermost,
    slack,
    stackexchange,
)
from monitor.sources._platforms._collection import Collection
from monitor.sources._platforms._fields import Record, each, first, text, texts
from monitor.sources._platforms._platform import Entries, Platform, holds
from monitor.sources._platforms._post import Account, Entry, Post, Skip
from monitor.sources._records import Content
from monitor.sources._tally import quoted

_MAIL = ("mbox", "pipermail", "hyperkitty", "groupsio", "nntp", "gmane")


def knows(record: Record) -> bool:
    return "backend_name" in record and isinstance(record.get("data"), dict)


def read(source: str, files: Sequence[Glance], options: ReadOptions) -> Iterator[Content]:
    posts: dict[str, Collection] = defaultdict(Collection)
    histories: dict[str | None, list[git.Commit]] = defaultdict(list)
    messages = []
    for glance in files:
        for count, (line, item) in enumerate(glance.records(), 1):
            place, number = f"{glance.file.name} {'line' if line else 'record'}", line or count
            backend, data = (text(item, "backend_name") or "").lower(), first(item, "data")
            if not (backend and data):
                posts[""].add(place, number, [Skip("malformed", "is no item of Perceval")])
            elif backend == "git":
                histories[text(item, "origin")].append(_commit(data))
            elif backend in _MAIL:
                fields = {key.lower(): value for key, value in data.items() if isinstance(value, str)}
                messages.append((place, Message(number, "", fields)))
            elif backend in _BACKENDS:
                posts[backend].add(place, number, _BACKENDS[backend](data, glance.file))
            else:
                known = ", ".join(sorted((*_BACKENDS, *_MAIL, "git")))
                raise InputError(
                    f"{place} {number}: Perceval's backend {quoted(backend)} is not one of {known}"
                )
    yield from (found.content(source, options) for found in posts.values())
    if histories:
        yield git.content(source, histories.values(), options)
    if messages:
        yield replace(mail.content(source, messages, options), read_on=None)


def _commit(data: Record) -> git.Commit:
    files = [(text(file, "file") or "", text(file, "newfile")) for file in each(data, "files")]
    parents = texts(data, "parents")
    return git.Commit(
        text(data, "commit") or "",
        parents,
        text(data, "Author") or "",
        text(data, "AuthorDate") or "",
        text(data, "Commit") or "",
        text(data, "CommitDate") or "",
        git.trailers(text(data, "message") or ""),
        [(before, after or before) for before, after in files if len(parents) < 2],
    )


def _slack(message: Record, file: Input) -> list[Entry]:
    user = first(message, "user_data")
    channel = text(message, "channel_info", "name") or text(message, "channel_info", "id") or file.base
    return [
        Account(text(user, "id"), text(user, "name"), user.get("is_bot") is True),
        _by_id(slack.entry(message, channel, {})),
    ]


def _by_id(entry: Entry) -> Entry:
    """Without Slack's list of users, a post has their ids for names."""
    if not isinstance(entry, Post) or entry.author is None:
        return entry
    to = [Account(id=one.name) for one in entry.to if isinstance(one, Account)]
    return entry._replace(author=Account(id=entry.author.name), to=to)


def _supybot(line: Record, file: Input) -> list[Entry]:
    nick = text(line, "nick")
    if text(line, "type") == "server" or not nick:
        return [Skip()]
    return [irc.post(nick, text(line, "timestamp"), text(line, "body") or "", PurePath(file.base).stem)]


_BACKENDS: dict[str, Entries] = {
    **{module.PLATFORM.name: module.entries for module in (discourse, github, gitlab, jira, mattermost)},
    "slack": _slack,
    "stackexchange": stackexchange.served,
    "supybot": _supybot,
}

PLATFORM = Platform("perceval", "Perceval", lambda glance: holds(glance, knows), read)
