"""GitHub: issues, pull requests, comments and reviews through REST, and discussions through GraphQL."""

import re
from collections.abc import Iterator
from functools import partial
from urllib.parse import urlsplit

import httpx

from monitor._errors import InputError
from monitor._times import SECOND, parse_time
from monitor.sources._connectors._connector import (
    Connector,
    Site,
    Visit,
    bearer,
    entries_of,
    listed,
    note,
    number,
    web_address,
)
from monitor.sources._connectors._discussions import discussions
from monitor.sources._connectors._items import AccountAddress, Item
from monitor.sources._connectors._mirror import Page
from monitor.sources._connectors._newest_first import Leaf, newest_first
from monitor.sources._connectors._oldest_first import UpdatedList, oldest_first
from monitor.sources._platforms import github
from monitor.sources._platforms._fields import Record, text
from monitor.sources._platforms._post import Account, Post

_PUBLIC_API = "https://api.github.com"
_REPOSITORY = re.compile(r"(\w[\w.-]*/(?!\.\.?$)[\w.-]+?)(?:\.git)?", re.ASCII)
_NO_COMMITS = (403, 404, 409)
_NO_ADDRESSES = (
    "its commits cannot be listed, so logins are joined to addresses by aliases and noreply forms only"
)


def locate(address: str, url: str | None) -> Site:
    base, path = _PUBLIC_API, address.strip("/")
    if "://" in address or path.count("/") > 1:
        parts = urlsplit(web_address(address))
        path = "/".join(parts.path.split("/")[1:3])
        if parts.netloc not in ("github.com", "www.github.com"):
            base = f"{parts.scheme}://{parts.netloc}/api/v3"
    if not (found := _REPOSITORY.fullmatch(path)):
        raise InputError("name the repository as OWNER/REPO")
    return Site(web_address(url) if url else base, found[1])


def pages(visit: Visit) -> Iterator[Page]:
    repository, items = f"/repos/{visit.site.subject}", partial(_items, visit.site.subject)

    def by_update(path: str, **more: str) -> httpx.URL:
        return visit.url(repository + path, **more, sort="updated", direction="asc", per_page=100)

    def reviews(issue: Record) -> httpx.URL | None:
        path = f"{repository}/pulls/{number(issue, 'number')}/reviews"
        return visit.url(path, per_page=100) if "pull_request" in issue else None

    for updated in (
        UpdatedList("issues", by_update("/issues", state="all"), "since", items, reviews, 2 * SECOND),
        UpdatedList("comments", by_update("/issues/comments"), "since", items),
        UpdatedList("review comments", by_update("/pulls/comments"), "since", items),
    ):
        yield from oldest_first(visit, updated)
    yield from discussions(visit, items)
    if visit.wants_addresses:
        yield from newest_first(visit, "commits", partial(_commits, visit), sweeps=False)


def _items(repository: str, records: list[Record]) -> list[Item]:
    """Records name their thread by the repository's present name, but a renaming must not split it."""

    def steady(name: str | None) -> str | None:
        return name and re.sub(r"^[^#]+(?=#\d+$)", repository, name)

    return [
        item._replace(id=steady(item.id), thread=steady(item.thread)) if isinstance(item, Post) else item
        for item in entries_of(github, records)
    ]


def _commits(visit: Visit, position: str | None) -> Leaf:
    """GitHub says whose account the address of each commit's author belongs to."""
    url = position or visit.url(f"/repos/{visit.site.subject}/commits", per_page=100)
    etag = None if position else visit.mirror.cursor("newest commits")
    answer = visit.client.get(url, etag=etag, allow=_NO_COMMITS)
    if answer.unchanged:
        return Leaf(Page(), [], None)
    if answer.status in _NO_COMMITS:
        return Leaf(Page(note("commits", _NO_ADDRESSES)), [], None)
    records, times = note("commits", None), []
    for commit in listed(answer):
        login, address = text(commit, "author", "login"), text(commit, "commit", "author", "email")
        if login and address:
            account = Account(text(commit, "author", "id"), login)
            records[f"commit {text(commit, 'sha')}"] = [AccountAddress(account, address)]
        if time := text(commit, "commit", "committer", "date"):
            times.append(parse_time(time))
    page = Page(
        records, {} if position else {"newest commits": answer.etag}, reached="the authors of commits"
    )
    return Leaf(page, times, answer.next and str(answer.next))


CONNECTOR = Connector(
    "github",
    locate,
    bearer,
    pages,
    token="a token that may read issues, pull requests and discussions",
    token_variables=("GITHUB_TOKEN", "GH_TOKEN"),
)
