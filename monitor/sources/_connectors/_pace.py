"""How long fetching may take, and how it says that it has not finished."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from monitor._errors import InputError


@dataclass(frozen=True)
class Pace:
    """All in seconds."""

    turn: float = 30
    """After this long, a fetch stops at the end of a page, so that its progress can be shown."""
    request: float = 60
    """For one request, from connecting to the last byte."""
    pause: float = 10
    """A rate limit up to this long is waited out within a turn."""
    sleep: Callable[[float], object] = time.sleep
    now: Callable[[], float] = time.time


class IncompleteError(InputError):
    """The copy is not up to date, and fetching can go on after `wait` seconds.

    It is `loading` if nothing is wrong but that there is much to fetch, and `stuck` if the server has
    refused again after a wait.
    """

    def __init__(self, message: str, wait: float = 0, *, loading: bool = True, stuck: bool = False) -> None:
        super().__init__(message)
        self.wait, self.loading, self.stuck = wait, loading, stuck
