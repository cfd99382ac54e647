"""The ways in: reading a source once, and watching it."""

from pathlib import Path

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._formats import check_format
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log, Source
from monitor.sources._origin import Origin
from monitor.sources._origins._files import Files
from monitor.sources._origins._query import Query
from monitor.sources._origins._repository import Repository, holds_repository
from monitor.sources._watching._watcher import Watcher

_DEFAULTS = ReadOptions()


def read(path: str | Path, options: ReadOptions = _DEFAULTS) -> Log:
    """All that is in a file, a folder, the files that match a pattern, or `-` for standard input.

    Raises `InputError` if there is nothing, or if most records are unreadable.
    """
    name = "stdin" if str(path) == "-" else str(path)
    log = _origin(str(path), options, watched=False).gather(Gathering(name, options))
    only_loops = log.tally.skipped.get("self") == log.tally.rows  # as when both columns hold the author
    if (only_loops or not len(log.traces)) and not len(log.interactions) and not log.listed:
        reason = max(log.tally.skipped, key=log.tally.skipped.__getitem__, default=None)
        why = f"; every record was skipped, as in {log.tally.examples[reason]}" if reason else ""
        raise InputError(f"{name} holds no interactions{why}")
    return log


def watch(path: str | Path, options: ReadOptions = _DEFAULTS) -> Source:
    """What `read` takes, as a source that grows. Nothing is opened before the first poll."""
    return Watcher(lambda: _origin(str(path), options, watched=True))


def watch_query(connection: str, query: str, cursor: str | None, options: ReadOptions = _DEFAULTS) -> Source:
    """The rows of a SQL query. New ones are found by the column `cursor`, by default their time."""
    return Watcher(lambda: Query(connection, query, cursor, options))


def _origin(path: str, options: ReadOptions, *, watched: bool) -> Origin:
    check_format(options)
    if options.format == "git" or (
        not options.format and path not in ("", "-") and holds_repository(Path(path))
    ):
        return Repository(path, options)
    return Files(path, options, watched=watched)
