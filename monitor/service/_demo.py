"""The real service, watching files to which the lives of simulated communities are added in a minute."""

import queue
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from monitor._times import WEEK, now
from monitor.config import Address, Config
from monitor.maturity import STRETCH, YEAR
from monitor.service._process import catch_signals, serving
from monitor.service._service import Service
from monitor.simulate import simulate, write_log

_MEMBERS, _SEED = 120, 7
_HEAD_START = 6 * WEEK  # enough for the first round to need, and so to compile, every kernel


class _Life(NamedTuple):
    """The first so many `years` of a simulated `scenario`."""

    scenario: str
    years: float


_LIVES = {
    "demo": _Life("growth", 3),
    "thriving-project": _Life("specialists", 3),
    "fading-project": _Life("withering", 6),
    "abandoned-forum": _Life("decay", 3),
}


class _Replay:
    """Writes a life to a file bit by bit. Its times are moved so that it ends within the last few weeks."""

    def __init__(self, life: _Life, path: Path) -> None:
        cycle = simulate(life.scenario, members=_MEMBERS, seed=_SEED)
        pairs, posts = cycle.interactions, cycle.contributions
        first = pairs.time_of(0)
        last = min(pairs.time_of(len(pairs) - 1), first + int(life.years * YEAR))
        later = (now() - last) // STRETCH * STRETCH
        self._pairs, self._posts = (
            replace(pairs, time=pairs.time + later),
            replace(posts, time=posts.time + later),
        )
        self._start, self._end = first + later + _HEAD_START, last + later
        self._path, self._written = path, first + later - 1

    def advance(self, share: float) -> None:
        until = self._start + int((self._end - self._start) * share)
        pairs, posts = self._pairs.between(self._written, until), self._posts.between(self._written, until)
        is_new = not self._path.exists()
        with self._path.open("a") as file:
            write_log(pairs, file, header=is_new, contributions=posts)
        self._written = until


def run_demo(listen: Address | None, seconds: float, *, stay: bool, say: Callable[[str], None]) -> None:
    signals = catch_signals()

    def interrupted(within: float) -> bool:
        try:
            return bool(signals.get(timeout=within))
        except queue.Empty:
            return False

    with tempfile.TemporaryDirectory(prefix="nop-monitor-") as folder:
        replays = [_Replay(life, Path(folder, f"{name}.csv")) for name, life in _LIVES.items()]
        networks = [
            {"name": name, "source": {"path": f"{name}.csv"}, "clock": "data", "window": "28d"}
            for name in _LIVES
        ]
        config = Config.model_validate({"poll": "1s", "networks": networks}, context={"folder": Path(folder)})
        for replay in replays:
            replay.advance(0)
        addresses = [listen] if listen else [config.listen, config.listen._replace(port=0)]
        with Service(config) as service, serving(service, *addresses) as address:
            say(f"Open http://{address} to watch {len(_LIVES)} simulated communities meet their fates.")
            while not service.ready:
                if interrupted(0.1):
                    return
            began, share = time.monotonic(), 0.0
            while share < 1:
                if interrupted(0.25):
                    return
                share = min((time.monotonic() - began) / seconds, 1)
                for replay in replays:
                    replay.advance(share)
            for name in _LIVES:
                service.run_round(name)
            say("The replay is over. Try your own log: nop-monitor analyze PATH")
            if stay:
                say(f"The page stays at http://{address} until you press Ctrl-C.")
                signals.get()
