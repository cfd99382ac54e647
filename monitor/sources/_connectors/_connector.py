"""What a connector declares, and what it works with."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import httpx

from monitor._errors import InputError
from monitor.sources._bytes._inputs import Input
from monitor.sources._connectors._answer import Answer
from monitor.sources._connectors._http import Client
from monitor.sources._connectors._items import Item, Note
from monitor.sources._connectors._mirror import Mirror, Page
from monitor.sources._platforms._fields import Record, at
from monitor.sources._platforms._post import Entry, Skip

_NO_FILE = Input.of_bytes("", b"")


class Site(NamedTuple):
    base: str
    """Of the API, without a slash at its end."""
    subject: str = ""
    """A repository, a project or a room. Empty for all that the server shows."""


@dataclass(frozen=True)
class Visit:
    """One fetch. Each page is in the mirror by the time that the connector goes on."""

    site: Site
    client: Client
    mirror: Mirror
    has_token: bool
    wants_addresses: bool = False
    """There are other sources, to whose members the platform's accounts are to be joined."""

    def url(self, path: str, **parameters: Any) -> httpx.URL:
        return httpx.URL(self.site.base + path, params=parameters)


@dataclass(frozen=True)
class Connector:
    name: str
    """Its config key, and its prefix on the command line."""
    locate: Callable[[str, str | None], Site]
    """From an address and the option `url`. Raises `InputError`."""
    authorize: Callable[[str, str | None], Mapping[str, str]]
    """The headers for a token and a user."""
    pages: Callable[[Visit], Iterator[Page]]
    """All that is new. It ends only when the mirror is up to date."""
    token: str
    """What kind of token to get, as in "give ..."."""
    token_variables: tuple[str, ...]
    user_variable: str | None = None
    is_personal: bool = False
    """Accounts see different histories, so each has its own mirror."""


def bearer(token: str, user: str | None) -> Mapping[str, str]:
    return {"authorization": f"Bearer {token}"}


def web_address(written: str) -> str:
    """Without its query and last slash. One without a scheme is taken to be https."""
    try:
        parts = urlsplit(written if "://" in written else f"https://{written}")
        is_sound = parts.scheme in ("http", "https") and parts.port != 0 and httpx.URL(parts.geturl()).host
    except (ValueError, httpx.InvalidURL):
        is_sound = False
    if not is_sound:
        raise InputError("the address must look like https://example.org")
    if "@" in parts.netloc:
        raise InputError("the address must hold no user or password; give a token instead")
    return f"{parts.scheme}://{parts.netloc.lower()}{parts.path.rstrip('/')}"


def whole_site(address: str, url: str | None) -> Site:
    if url:
        raise InputError("its address says where it is, so --url has no use")
    return Site(web_address(address))


def listed(answer: Answer, *path: str) -> list[Record]:
    """The records of an answer. One of another shape is an error, since it would read as silence."""
    found = at(answer.body, *path)
    if not isinstance(found, list) or not all(isinstance(record, dict) for record in found):
        raise InputError(f"{answer.url.path} does not answer with a list of records; check the address")
    return found


def number(record: Record, name: str) -> int:
    found = record.get(name)
    if type(found) is not int or not 0 <= found < 2**63:
        raise InputError(f'the server has sent a record without a number as its "{name}"; check the address')
    return found


def key(kind: str, place: int) -> str:
    """Keys of one kind sort by their numbers."""
    return f"{kind} {place:019}"


def entries_of(platform: Any, records: Iterable[Record]) -> list[Item]:
    """What a module of `_platforms` makes of records, as if they stood in an export."""
    found: list[Entry] = []
    for record in records:
        known = platform.knows(record)
        found += platform.entries(record, _NO_FILE) if known else [Skip("malformed", "is no post")]
    return list(found)


def note(topic: str, text: str | None) -> dict[str, list[Item]]:
    """A record that holds the note, or takes it back."""
    return {f"~ {topic}": [Note(text)] if text else []}
