"""From an address that was pasted from a browser to the sources that stand behind it."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from urllib.parse import urlsplit

from monitor._errors import InputError
from monitor.sources._connectors._answer import Answer
from monitor.sources._connectors._clone import without_credentials
from monitor.sources._connectors._connector import web_address
from monitor.sources._connectors._fetching import probe
from monitor.sources._connectors._http import Client, Credentials
from monitor.sources._connectors._pace import Pace
from monitor.sources._connectors._remote import GIT, Remote, connectors
from monitor.sources._platforms._fields import at

_PUBLIC_FORGES = {"github.com": "github", "www.github.com": "github", "gitlab.com": "gitlab"}
_ROOM = re.compile(r"/(#|%23)[^/:]+(:|%3A)|/(!|%21)", re.IGNORECASE)
_FORUM_PAGE = re.compile(r"/(t|c|u|g|tags?|latest|top|new|hot|categories|about|search)(/.*)?$")
_AT_A_GLANCE = Pace(request=15, pause=0, sleep=lambda _: None)


def recognise(address: str, url: str | None = None) -> list[Remote]:
    """A repository gives its commits, and its issues if it is on a forge. Raises `InputError` if unknown.

    The environment's tokens are for the platforms' public hosts only: any server can pose as one of a kind.
    """
    page = web_address(address)
    parts = urlsplit(page)
    root = f"{parts.scheme}://{parts.netloc}"
    if kind := _PUBLIC_FORGES.get(parts.netloc):
        forge = Remote.with_environment(kind, page, url)
        clone = Remote(GIT, f"{root}/{forge.site.subject}.git")
        clone = clone if url else replace(clone, token=forge.token, variable=forge.variable)
        return [clone, replace(forge, address=forge.site.subject)]
    if _ROOM.search(address):
        return [Remote.with_environment("matrix", address, url) if url else Remote("matrix", address)]
    for path in dict.fromkeys((parts.path.partition("/-/")[0], "/".join(parts.path.split("/")[:3]))):
        if _answers(clone := Remote(GIT, root + path)):
            return [clone, *_forges(root, path.strip("/").removesuffix(".git"))]
    forum = root + _FORUM_PAGE.sub("", parts.path)
    if _shows(forum, "/posts.json", _is_discourse):
        return [Remote("discourse", forum)]
    if _shows(root, "/api/v1/server_settings", lambda answer: at(answer.body, "zulip_version")):
        return [Remote("zulip", root)]
    if _shows(root, "/_matrix/client/versions", lambda answer: at(answer.body, "versions")):
        return [Remote("matrix", root)]
    prefixes = ", ".join(f"{name}:" for name in (GIT, *connectors()))
    raise InputError(
        f"{without_credentials(address)} does not answer as a repository, a forum or a chat; "
        f"check the address, or say what it is with one of {prefixes}"
    )


def _forges(root: str, path: str) -> list[Remote]:
    for kind, listing in (
        ("gitlab", f"/api/v4/projects/{path.replace('/', '%2F')}/issues?per_page=1"),
        ("github", f"/api/v3/repos/{path}/issues?per_page=1"),
    ):
        if "/" in path and _shows(root, listing, lambda answer: isinstance(answer.body, list)):
            return [Remote(kind, f"{root}/{path}")]
    return []


def _answers(remote: Remote) -> bool:
    with suppress(InputError):
        probe(remote, _AT_A_GLANCE)
        return True
    return False


def _is_discourse(answer: Answer) -> bool:
    """A closed forum refuses in its own words."""
    return at(answer.body, "latest_posts") is not None or bool(at(answer.body, "error_type"))


def _shows(base: str, path: str, sign: Callable[[Answer], object]) -> bool:
    with suppress(InputError), Client(base, Credentials(), _AT_A_GLANCE) as client:
        return bool(sign(client.get(base + path, allow=(403,))))
    return False
