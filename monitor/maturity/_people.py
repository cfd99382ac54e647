"""Who was active when: regulars, the lasting core, and how the work is shared."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from monitor.graph import Ids, Longs
from monitor.maturity._stretch import STRETCHES_A_YEAR, Keys, Stretch

REGULAR_STRETCHES = 4


@dataclass(frozen=True, eq=False)
class Attendance:
    """`days[s, m]` is on how many days member `m` contributed, `s` stretches before the latest one.

    It covers two years, and its stretches are counted back from the day that it was taken for.
    """

    days: NDArray[np.uint8]

    @property
    def this_year(self) -> NDArray[np.uint8]:
        return self.days[:STRETCHES_A_YEAR]

    @property
    def last_year(self) -> NDArray[np.uint8]:
        return self.days[STRETCHES_A_YEAR:]

    def lasting_core(self) -> NDArray[np.bool_]:
        """Who was a regular in both years."""
        return are_regular(self.this_year) & are_regular(self.last_year)


@dataclass(frozen=True, eq=False)
class Register:
    """The stretches of two years and the one still open, latest first, with their members numbered alike."""

    stretches: Sequence[Stretch]
    keys: Keys
    numbers: Sequence[Ids]
    """For each stretch, its members' places among `keys`."""

    @classmethod
    def of(cls, stretches: Sequence[Stretch]) -> Self:
        keys, places = np.unique(np.concatenate([each.keys for each in stretches]), return_inverse=True)
        borders = np.cumsum([len(each.keys) for each in stretches[:-1]])
        return cls(stretches, keys, np.split(places.astype(np.int32), borders))

    def attendance(self, passed: int) -> Attendance:
        """As of `passed` days into the open stretch. Each of its stretches straddles two stored ones."""
        days = np.zeros((len(self.stretches) + 1, len(self.keys)), np.uint8)
        early = np.uint32((1 << passed) - 1)
        for age, (stretch, members) in enumerate(zip(self.stretches, self.numbers, strict=True)):
            if len(members):
                days[age][members] += np.bitwise_count(stretch.days & ~early)
                days[age + 1][members] = np.bitwise_count(stretch.days & early)
        return Attendance(days[1:-1])  # the first row lies ahead, and the last too far back


def stretches_active(year: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return np.asarray((year > 0).sum(axis=0, dtype=np.uint8))


def are_regular(year: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """A regular is active in at least 4 of a year's 13 stretches."""
    return stretches_active(year) >= REGULAR_STRETCHES


def absence_factor(activity: Longs) -> int:
    """The fewest members who together do half of the work: CHAOSS's "Contributor Absence Factor".

    >>> absence_factor(np.array([10, 30, 25, 20, 15]))
    2
    """
    running = np.cumsum(np.sort(activity[activity > 0])[::-1])
    return int(running.searchsorted(running[-1] / 2)) + 1
