"""Bringing the copy of a remote source up to date, one turn at a time."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice

from monitor._times import SECOND, format_time
from monitor.sources._connectors._clone import Upstream
from monitor.sources._connectors._connector import Visit, note
from monitor.sources._connectors._http import Client, Credentials, RateLimitError
from monitor.sources._connectors._mirror import Mirror, Page, open_mirror
from monitor.sources._connectors._pace import IncompleteError, Pace
from monitor.sources._connectors._remote import GIT, Copies, Remote, connectors

_FIRST_WAIT = 60  # seconds, and doubled each time, when the server does not say
_LONGEST_WAIT = 86_400


def fetch(remote: Remote, copies: Copies, *, wants_addresses: bool = False) -> None:
    """Raises `IncompleteError` if more turns are needed, and `InputError` if the source is broken."""
    with remote.named(), copies.locked(remote):
        if remote.kind == GIT:
            Upstream(remote.address, remote.token, remote.user, copies.pace).update(copies.path(remote))
            return
        with copies.mirror(remote) as mirror, _visit(remote, mirror, copies.pace, wants_addresses) as visit:
            _Turn(remote, visit, copies.pace).take()


def probe(remote: Remote, pace: Pace | None = None) -> None:
    """Raises `InputError` unless the source begins to give its history. It keeps nothing."""
    pace = pace or Pace()
    with remote.named():
        if remote.kind == GIT:
            Upstream(remote.address, remote.token, remote.user, pace).probe()
            return
        with open_mirror(None) as mirror, _visit(remote, mirror, pace) as visit, suppress(RateLimitError):
            list(islice(connectors()[remote.kind].pages(visit), 1))


@contextmanager
def _visit(remote: Remote, mirror: Mirror, pace: Pace, wants_addresses: bool = False) -> Iterator[Visit]:
    connector = connectors()[remote.kind]
    headers = connector.authorize(remote.token, remote.user) if remote.token else {}
    secrets = (*(value.split()[-1] for key, value in headers.items() if key == "authorization"), remote.token)
    credentials = Credentials(headers, tuple(filter(None, secrets)), _token_remedy(remote))
    with Client(remote.site.base, credentials, pace) as client:
        yield Visit(remote.site, client, mirror, bool(remote.token), wants_addresses)


def _token_remedy(remote: Remote) -> str:
    connector = connectors()[remote.kind]
    return f"give {connector.token} as `token` in a config, else in {connector.token_variables[0]}"


@dataclass
class _Turn:
    """Its cursors say whether the mirror was ever `complete`, and which rate `limit` is in force."""

    remote: Remote
    visit: Visit
    pace: Pace
    reached: str | None = None

    def take(self) -> None:
        mirror, began = self.visit.mirror, self.pace.now()
        limit = mirror.cursor("limit") or {}
        if limit.get("holder") != self._holder:  # another token has a limit of its own
            limit = {}
        if limit and limit["from"] <= began < limit["until"]:
            self.reached = limit["reached"]
            raise self._limited(limit)
        strikes, revision = limit.get("strikes", 0), mirror.revision
        try:
            for page in connectors()[self.remote.kind].pages(self.visit):
                mirror.store(page)
                self.reached = page.reached or self.reached
                if self.pace.now() - began >= self.pace.turn and mirror.revision != revision:
                    raise IncompleteError(f"{self._progress()}; it goes on by itself")
        except RateLimitError as error:
            strikes = 1 + (strikes if mirror.revision == revision else 0)
            wait = min(error.wait or _FIRST_WAIT * 2 ** min(strikes - 1, 6), _LONGEST_WAIT)
            now = self.pace.now()
            limit = {"holder": self._holder, "from": now, "until": now + wait, "strikes": strikes}
            mirror.store(Page(cursors={"limit": {**limit, "reached": self.reached}}))
            raise self._limited(limit) from None
        strayed = self.remote.token and self.visit.client.strayed_to
        moved = f"it has moved to {strayed}, which is not sent the token; give its new address"
        mirror.store(Page(note("moved", moved if strayed else None), {"complete": True, "limit": None}))

    @property
    def _holder(self) -> str:
        return hashlib.sha256((self.remote.token or "").encode()).hexdigest()[:8]

    def _progress(self) -> str:
        mirror = self.visit.mirror
        load = "catching up is" if mirror.cursor("complete") else "the first load is"
        reached = f", {self.reached}" if self.reached else ""
        return f"{load} not finished ({mirror.count_posts():,} posts so far{reached})"

    def _limited(self, limit: dict[str, float]) -> IncompleteError:
        loading = not self.visit.mirror.cursor("complete")
        message = f"the server's rate limit is reached until {format_time(int(limit['until'] + 1) * SECOND)}"
        if loading:
            message = f"{self._progress()}, and {message}"
        remedy = (
            "ask less often" if self.remote.token else f"for a higher limit, {_token_remedy(self.remote)}"
        )
        message += "; it goes on then" if loading and self.remote.token else f"; wait, or {remedy}"
        return IncompleteError(
            message, limit["until"] - self.pace.now(), loading=loading, stuck=limit["strikes"] > 1
        )
