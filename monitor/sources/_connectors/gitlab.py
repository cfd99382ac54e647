"""GitLab: issues and merge requests, and the discussions of each."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from urllib.parse import quote, unquote, urlsplit

import httpx

from monitor._errors import InputError
from monitor._times import SECOND
from monitor.sources._connectors._connector import Connector, Site, Visit, entries_of, number, web_address
from monitor.sources._connectors._http import RefusedError
from monitor.sources._connectors._mirror import Page
from monitor.sources._connectors._oldest_first import UpdatedList, oldest_first
from monitor.sources._platforms import gitlab
from monitor.sources._platforms._fields import Record, at

_PUBLIC_SITE = "https://gitlab.com"
_API = "/api/v4"
_PROJECT = re.compile(r"\d+|\w[\w.+-]*(/[\w.][\w.+-]*)+", re.ASCII)
_THROTTLE = 65 * SECOND  # a note updates its issue at most once a minute


def locate(address: str, url: str | None) -> Site:
    site, path = web_address(url).removesuffix(_API) if url else _PUBLIC_SITE, address
    if "://" in address:
        page = web_address(address)
        parts = urlsplit(page)
        site = site if url else f"{parts.scheme}://{parts.netloc}"
        path = page.removeprefix(site) if page.startswith(f"{site}/") else parts.path
    path = unquote(path).partition("/-/")[0].strip("/").removesuffix(".git")
    if not _PROJECT.fullmatch(path):
        raise InputError("name the project as GROUP/PROJECT, or give its web address")
    return Site(site + _API, path)


def pages(visit: Visit) -> Iterator[Page]:
    project = f"/projects/{quote(visit.site.subject, safe='')}"
    for kind in ("issues", "merge_requests"):
        url = visit.url(f"{project}/{kind}", order_by="updated_at", sort="asc", per_page=100)
        replies = partial(_discussions, visit, f"{project}/{kind}")
        name = kind.replace("_", " ")
        try:
            yield from oldest_first(
                visit,
                UpdatedList(name, url, "updated_after", partial(entries_of, gitlab), replies, _THROTTLE),
            )
        except RefusedError as error:  # as it also is when the project has turned the feature off
            if error.status != 403 or not _is_turned_off(visit, project, kind):
                raise


def _is_turned_off(visit: Visit, project: str, kind: str) -> bool:
    answer = visit.client.get(visit.url(project), allow=(403, 404))
    return bool(at(answer.body, f"{kind}_access_level") == "disabled")


def _discussions(visit: Visit, path: str, subject: Record) -> httpx.URL:
    return visit.url(f"{path}/{number(subject, 'iid')}/discussions", per_page=100)


def _authorize(token: str, user: str | None) -> Mapping[str, str]:
    return {"private-token": token}


CONNECTOR = Connector(
    "gitlab", locate, _authorize, pages, token="a token with read_api", token_variables=("GITLAB_TOKEN",)
)
