"""The ways in: reading a source once, and watching it."""

import logging
from collections.abc import Sequence
from pathlib import Path

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor._text import printable
from monitor.sources._connectors._pace import IncompleteError
from monitor.sources._connectors._remote import Copies, Remote
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log, Source
from monitor.sources._origin import Origin
from monitor.sources._places import Place, Sql, find_origin, parse_place, require_use_of_url
from monitor.sources._watching._watcher import WatchedSource

_log = logging.getLogger(__name__)
_DEFAULTS = ReadOptions()
_LONGEST_WAIT = 90  # seconds for which a single reading sits out a rate limit


def read(
    source: str | Path | Sequence[str | Path], options: ReadOptions = _DEFAULTS, copies: Copies | None = None
) -> Log:
    """All that is in a source, or in several that are one community.

    A source is a file, a folder, a pattern, `-` for standard input, a git URL, or like `github:OWNER/REPO`.
    What is fetched is kept in `copies`, by default the user's cache, and only what is new is asked for.

    Raises `InputError` if there is nothing, or if most records are unreadable.
    """
    places = [parse_place(each, options) for each in ([source] if isinstance(source, str | Path) else source)]
    if not places:
        raise InputError("give a source")
    require_use_of_url(places, options)
    origin = _complete(places, copies)
    name = "stdin" if origin.name == "-" else origin.name
    log = origin.gather(Gathering(name, origin.options))
    only_loops = log.tally.skipped.get("self") == log.tally.rows  # as when both columns hold the author
    if (only_loops or not len(log.traces)) and not len(log.interactions) and not log.listed:
        reason = max(log.tally.skipped, key=log.tally.skipped.__getitem__, default=None)
        why = f"; every record was skipped, as in {log.tally.examples[reason]}" if reason else ""
        raise InputError(f"{name} holds no interactions{why}")
    return log


def watch_places(places: Sequence[Place], copies: Copies | None = None) -> Source:
    """One or more sources as one that grows. Nothing is opened before the first poll."""
    return WatchedSource(lambda: find_origin(places, copies, watched=True))


def probe(remote: Remote) -> None:
    """Raises `InputError` unless the source begins to give its history. Nothing is kept."""
    from monitor.sources._connectors import _fetching  # httpx is slow to import

    _fetching.probe(remote)


def recognise(address: str, url: str | None = None) -> list[Remote]:
    """The sources behind a web address. Raises `InputError` if there are none."""
    from monitor.sources._connectors import _recognition

    return _recognition.recognise(address, url)


def watch(path: str | Path, options: ReadOptions = _DEFAULTS) -> Source:
    return watch_places([Place(str(path), options)])


def watch_query(connection: str, query: str, cursor: str | None, options: ReadOptions = _DEFAULTS) -> Source:
    return watch_places([Place(Sql(connection, query, cursor), options)])


def _complete(places: Sequence[Place], copies: Copies | None) -> Origin:
    while True:
        try:
            return find_origin(places, copies, watched=False)
        except IncompleteError as error:
            if error.stuck or error.wait > _LONGEST_WAIT:
                raise InputError(f"{error}. What was fetched is kept for the next run") from None
            _log.info("%s", printable(str(error)))
            (copies or Copies.of_user()).pace.sleep(max(error.wait, 0))
