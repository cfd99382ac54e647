"""A project: a core that stays, a fringe that passes through, and areas that they work on."""

import numpy as np

from monitor._times import DAY, SECOND
from monitor.graph import Longs
from monitor.simulate._people import MONTH

_SMALLEST_CORE = 8
_AREAS_A_HOME = 4


class Project:
    """A tenth of the seats are the core's. Everyone has a home among the areas, and writes to the core.

    `focus` is the chance that a piece of work is in one's home, and not wherever most is going on.
    """

    def __init__(self, seats: int, focus: float, rng: np.random.Generator) -> None:
        self._rng, self._focus = rng, focus
        self._founders = self.core = max(seats // 10, _SMALLEST_CORE)
        self._holders = np.arange(seats)
        self.arrivals = seats
        is_core = self._holders < self.core
        self._pace = np.where(is_core, rng.uniform(6, 14), rng.uniform(0.3, 0.8)) * rng.lognormal(
            0, 0.5, seats
        )
        self._leaving = np.where(is_core, 0, rng.uniform(0.5, 1.5))
        self._homes = rng.integers(self.core, size=seats)
        traffic = rng.lognormal(0, 1, self.core * _AREAS_A_HOME)
        self._traffic = traffic / traffic.sum()
        self.areas = len(traffic)

    def live(self, day: int, volume: float) -> Longs:
        """One day's `(source, target, time, area)` rows. The fringe comes in proportion to the `core`."""
        rng, seats = self._rng, len(self._holders)
        leavers = np.flatnonzero(rng.random(seats) < self._leaving / MONTH)
        self._holders[leavers] = self.arrivals + np.arange(len(leavers))
        self._homes[leavers] = rng.integers(self._founders, size=len(leavers))
        self.arrivals += len(leavers)

        pace = self._pace * volume
        pace[self.core : self._founders] = 0
        pace[self._founders :] *= (self.core + 0.2) / (self._founders + 0.2)
        writers = np.repeat(np.arange(seats), rng.poisson(pace / MONTH))
        count = len(writers)
        at_home = self._homes[writers] * _AREAS_A_HOME + rng.integers(_AREAS_A_HOME, size=count)
        areas = np.where(
            rng.random(count) < self._focus, at_home, rng.choice(self.areas, count, p=self._traffic)
        )
        readers = rng.integers(max(self.core, 1), size=count)
        times = day * DAY + rng.integers(DAY // SECOND, size=count) * SECOND
        return np.column_stack((self._holders[writers], self._holders[readers], times, areas))
