"""The rounds of any number of networks, on a few threads."""

import math
import threading
import time
from collections.abc import Callable, Iterable

from monitor.service._loop import Loop

_USUAL_THREADS = 4
_PATIENCE = 0.25  # seconds for each round that is running
_IDLE = 3600.0


class Rounds:
    """Calls `run` with each name, and again as many seconds after that call began as it returns.

    A name never runs twice at once, and the one that has been due the longest goes first. A round cannot be
    ended from outside, so a pool of fixed size could fill up with those that hang. This one takes a further
    thread whenever its queue has stood still, and a thread ends as soon as nothing is due. The more threads
    it has, the longer it waits, so that a machine which is merely busy is not flooded with them.
    """

    def __init__(self, run: Callable[[str], float]) -> None:
        self._run = run
        self._changed = threading.Condition()
        self._due: dict[str, float] = {}
        self._running: set[str] = set()
        self._last_begun = -math.inf
        self._starter: Loop | None = None

    def run_now(self, names: Iterable[str]) -> None:
        """From now on these and no others. One that is running runs again when it has ended."""
        with self._changed:
            self._due = dict.fromkeys(names, time.monotonic())
            self._starter = self._starter or Loop("rounds", self._start_threads)
            self._starter.wake()

    def stop(self) -> None:
        with self._changed:
            self._due = {}
            if self._starter:
                self._starter.stop()

    def wait(self, seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: not self._running, seconds)

    def _start_threads(self) -> float:
        """Returns the seconds until another could start."""
        with self._changed:
            while (name := self._next()) is not None:
                start = self._due[name]
                if len(self._running) >= _USUAL_THREADS:
                    start = max(start, self._last_begun + _PATIENCE * len(self._running))
                if (left := start - time.monotonic()) > 0:
                    return left
                self._begin(name)
                threading.Thread(target=self._work, args=(name,), name="round", daemon=True).start()
        return _IDLE

    def _work(self, name: str) -> None:
        while True:
            began = time.monotonic()
            pause = self._run(name)
            with self._changed:
                self._running.remove(name)
                if name in self._due:
                    self._due[name] = min(self._due[name], began + pause)
                following = self._next()
                assert self._starter is not None
                self._starter.wake()
                if following is None or self._due[following] > time.monotonic():
                    self._changed.notify_all()
                    return
                name = following
                self._begin(name)

    def _next(self) -> str | None:
        waiting = (name for name in self._due if name not in self._running)
        return min(waiting, key=self._due.__getitem__, default=None)

    def _begin(self, name: str) -> None:
        self._running.add(name)
        self._due[name], self._last_begun = math.inf, time.monotonic()
