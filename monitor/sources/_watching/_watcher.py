"""A source that is asked again and again what is new."""

from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import replace

from monitor.sources._bytes._inputs import EmptyError
from monitor.sources._connectors._pace import IncompleteError
from monitor.sources._digest import digest
from monitor.sources._linking._continuation import Continuation
from monitor.sources._log import Batch, Outcome
from monitor.sources._members._identity import Identity
from monitor.sources._origin import NotYetError, Origin
from monitor.sources._origins._several import SeveralSources
from monitor.sources._records import RereadError
from monitor.sources._watching._cursor import VERSION, Cursor
from monitor.sources._watching._rereading import read_on, reread
from monitor.sources._watching._tail import NotPairsError, Tail


class WatchedSource:
    """Between polls it keeps in memory what spares it reading posts again. The cursor alone is enough."""

    def __init__(self, find_origin: Callable[[], Origin]) -> None:
        self._find_origin = find_origin  # anew for each poll, since a repository may be cloned later
        self._continuations: dict[bytes | None, Continuation] = {}  # by the cursor from which it goes on

    def poll(self, cursor: bytes | None) -> Generator[Batch, None, Outcome]:
        try:
            origin = self._find_origin()
        except IncompleteError as error:
            return Outcome("loading" if error.loading else "broken", str(error), again_in=error.wait)
        identity, options = Identity(origin.options), _options_digest(origin)
        fingerprint = digest(origin.fingerprint(), options)
        try:
            reached = yield from self._batches(origin, cursor, identity, options, fingerprint)
        except EmptyError:
            reached = Cursor.load(cursor)
        except NotYetError:
            return Outcome("not ready", "a file is still being written")
        return reached.streak.outcome(reached.tally)

    def rewound(self, cursor: bytes | None) -> bytes:
        return replace(Cursor.load(cursor), again=True, fingerprint="").dump()

    def _batches(
        self, origin: Origin, stored: bytes | None, identity: Identity, options: str, fingerprint: str
    ) -> Generator[Batch, None, Cursor]:
        cursor = Cursor.load(stored)
        if (cursor.fingerprint, cursor.version) == (fingerprint, VERSION):
            return cursor
        continuation, self._continuations = self._continuations.get(stored), {}
        if continuation and cursor.options == options:
            with suppress(RereadError):
                for batch in read_on(continuation, cursor, fingerprint):
                    stored = batch.cursor
                    yield batch
                self._continuations = {stored: continuation}
                return cursor
        if not cursor.checksums or cursor.options != options:
            try:
                for batch in Tail(origin, cursor, identity).batches(options, fingerprint):
                    stored = batch.cursor
                    yield batch
            except NotPairsError:
                cursor = Cursor.load(stored)
            else:
                return cursor
        if continuation := (yield from reread(origin, cursor, options, fingerprint)):
            self._continuations = {cursor.dump(): continuation}
        return cursor


def _options_digest(origin: Origin) -> str:
    if isinstance(origin, SeveralSources):
        return digest(*map(_options_digest, origin.origins))
    chosen = vars(replace(origin.options, aliases=None))
    given = sorted(item for item in chosen.items() if item[1] not in (None, ()))
    return digest(given, Identity(origin.options).aliases)
