"""Doing something again and again. Waiting runs on the monotonic clock, which no one can set."""

import threading
import time
from collections.abc import Callable


class Loop:
    """Calls `step` in a thread of its own, and again as many seconds after that call began as it returns."""

    def __init__(self, name: str, step: Callable[[], float]) -> None:
        self._step = step
        self._woken, self._stopped = threading.Event(), False
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._thread.start()

    def wake(self) -> None:
        self._woken.set()

    def stop(self) -> None:
        self._stopped = True
        self.wake()

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _run(self) -> None:
        while not self._stopped:
            began = time.monotonic()
            pause = self._step()
            if self._woken.wait(max(began + pause - time.monotonic(), 0)):
                self._woken.clear()
