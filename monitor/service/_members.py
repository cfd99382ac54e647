"""The live member index: who is active now, in the window that is still open."""

import threading
from itertools import islice
from typing import Any

import numpy as np

from monitor._errors import InputError
from monitor.community import MemberIndex
from monitor.graph import History, Interactions

_MOST_INTERACTIONS = 500_000
_LISTED = 20


class LiveMembers:
    """Follows the last window's worth of interactions, from the first time that someone asks."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._index, self._held = MemberIndex(), Interactions.from_rows([])

    def find(self, history: History[Interactions], length: int, prefix: str) -> list[dict[str, Any]]:
        """The most connected members whose names start with `prefix`."""
        last = history.time_of(len(history) - 1) if len(history) else 0
        if len(history) - history.count_until(last - length) > _MOST_INTERACTIONS:
            raise InputError("this window is too large to search here; use `nop-monitor inspect`")
        with self._lock:
            self._follow(history.between(last - length, last))
            return [
                {"name": name, "ties": ties, "interactions": sum(self._index.partners(name).values())}
                for name, ties in islice(self._index.most_connected(prefix), _LISTED)
            ]

    def _follow(self, now: Interactions) -> None:
        held = self._held
        expired = held.count_until(now.time_of(0) - 1) if len(now) else len(held)
        staying = len(held) - expired
        if _same(held[expired:], now[:staying]):
            self._index.remove(held[:expired])
        else:  # late rows, or a rewritten source
            self._index, staying = MemberIndex(), 0
        self._index.add(now[staying:])
        self._held = now


def _same(one: Interactions, other: Interactions) -> bool:
    one, other = one.compact(), other.compact()
    return all(
        np.array_equal(getattr(one, part), getattr(other, part))
        for part in ("time", "source", "target", "names")
    )
