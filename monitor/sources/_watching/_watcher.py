"""A source that is asked again and again what is new."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from monitor.sources._bytes._inputs import EmptyError
from monitor.sources._digest import digest
from monitor.sources._log import Batch
from monitor.sources._members._identity import Identity
from monitor.sources._origin import NotYetError, Origin
from monitor.sources._watching._cursor import VERSION, Cursor
from monitor.sources._watching._ledger import reread
from monitor.sources._watching._tail import NotPairsError, Tail


class Watcher:
    def __init__(self, find_origin: Callable[[], Origin]) -> None:
        self._find_origin = find_origin  # anew for each poll, since a repository may be cloned later
        self._quiet: tuple[bytes | None, str] | None = None

    def poll(self, cursor: bytes | None) -> Iterator[Batch]:
        origin = self._find_origin()
        identity = Identity(origin.options)
        chosen = vars(replace(origin.options, aliases=None))
        options = digest(
            sorted(item for item in chosen.items() if item[1] not in (None, ())), identity.aliases
        )
        stamp = digest(origin.stamp(), options)
        if self._quiet == (cursor, stamp):
            return
        with suppress(EmptyError, NotYetError):
            for batch in _batches(origin, cursor, identity, options, stamp):
                cursor = batch.cursor
                yield batch
        self._quiet = cursor, stamp


def _batches(
    origin: Origin, stored: bytes | None, identity: Identity, options: str, stamp: str
) -> Iterator[Batch]:
    cursor = Cursor.load(stored)
    if (cursor.stamp, cursor.version) == (stamp, VERSION):
        return
    if not cursor.ledger or cursor.options != options:
        try:
            for batch in Tail(origin, cursor, identity).batches(options, stamp):
                stored = batch.cursor
                yield batch
        except NotPairsError:
            cursor = Cursor.load(stored)
        else:
            return
    yield from reread(origin, cursor, options, stamp)
