"""Where a source is, and how it becomes an origin that is ready to be read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._connectors._pace import IncompleteError
from monitor.sources._connectors._remote import Copies, Remote
from monitor.sources._formats import check_format
from monitor.sources._origin import Origin
from monitor.sources._origins._copy import Copy
from monitor.sources._origins._files import Files
from monitor.sources._origins._query import Query
from monitor.sources._origins._repository import Repository, holds_repository
from monitor.sources._origins._several import SeveralSources


@dataclass(frozen=True)
class Sql:
    connection: str = field(repr=False)
    query: str
    cursor: str | None = None
    """The column by which new rows are found. By default their time."""


class Place(NamedTuple):
    where: str | Sql | Remote
    """A string is a file, a folder, a pattern, a repository, or `-` for standard input."""
    options: ReadOptions


def find_origin(places: Sequence[Place], copies: Copies | None, *, watched: bool) -> Origin:
    """Remote sources are fetched first, each for one turn, however the others fare.

    Raises `InputError` for a source that is broken, else `IncompleteError` for one that needs more turns.
    """
    origins, faults = [], []
    for place in places:
        try:
            origins.append(_origin(place, copies, watched=watched, is_alone=len(places) == 1))
        except InputError as error:
            faults.append(error)
    if faults:
        raise min(faults, key=_urgency)
    return origins[0] if len(origins) == 1 else SeveralSources(origins)


def _urgency(fault: InputError) -> tuple[bool, bool, float]:
    return (True, fault.loading, fault.wait) if isinstance(fault, IncompleteError) else (False, False, 0)


def _origin(place: Place, copies: Copies | None, *, watched: bool, is_alone: bool) -> Origin:
    where, options = place
    check_format(options)
    if isinstance(where, Remote):
        from monitor.sources._connectors._fetching import fetch  # httpx is slow to import

        copies = copies or Copies.of_user()
        fetch(where, copies, wants_addresses=not is_alone)
        return Copy(where, copies, options)
    if isinstance(where, Sql):
        return Query(where.connection, where.query, where.cursor, options)
    if options.format == "git" or (
        not options.format and where not in ("", "-") and holds_repository(Path(where))
    ):
        return Repository(where, options)
    return Files(where, options, watched=watched)


def parse_place(written: str | Path, options: ReadOptions) -> Place:
    """As a command line gives it. Among several sources, the option `url` is for those that can take it."""
    takes_url = isinstance(written, str) and written.startswith(("github:", "gitlab:", "matrix:"))
    own = options if takes_url else replace(options, url=None)
    return Place((isinstance(written, str) and Remote.parse(written, own.url)) or str(written), own)


def require_use_of_url(places: Sequence[Place], options: ReadOptions) -> None:
    if options.url and not any(place.options.url for place in places):
        raise InputError("--url is for github:, gitlab: and matrix: only")
