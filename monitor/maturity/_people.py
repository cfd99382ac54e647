"""Who was active when: regulars, the lasting core, and how the work is shared."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from monitor.graph import Floats, Ids, Longs, Traces, member_keys
from monitor.maturity._stretch import QUARTER, STRETCHES_A_YEAR, Keys, Stretch

REGULAR_STRETCHES = 4
QUIET_STRETCHES = 4

_DECAY = 0.75 ** np.arange(STRETCHES_A_YEAR)
RECENCY = _DECAY / _DECAY.sum()  # weights for a year's stretches, latest first; the last three have 59%

_QUIET_BELOW = 0.1  # of a member's own pace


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

    @cached_property
    def _cells(self) -> tuple[Longs, NDArray[np.uint32]]:
        """Where each stretch's members lie in a table of stretches by members, and their days."""
        cells = [members + np.int64(age * len(self.keys)) for age, members in enumerate(self.numbers)]
        return np.concatenate(cells), np.concatenate([each.days for each in self.stretches])

    def attendance(self, passed: int) -> Attendance:
        """As of `passed` days into the open stretch. Each of its stretches straddles two stored ones."""
        days = np.zeros((len(self.stretches) + 1, len(self.keys)), np.uint8)
        cells, bits = self._cells
        early = np.bitwise_count(bits & np.uint32((1 << passed) - 1))
        days[1:].reshape(-1)[cells] = early
        days.reshape(-1)[cells] += np.bitwise_count(bits) - early
        return Attendance(days[1:-1])  # the first row lies ahead, and the last too far back


def names_in(traces: Traces, register: Register, start: int, end: int) -> dict[int, str]:
    """By place in the register. Summaries hold no names, so these come from the rows in `(start, end]`."""
    names = [
        name
        for rows in (traces.interactions.between(start, end), traces.contributions.between(start, end))
        for name in rows.compact().names
    ]
    by_key = dict(zip(member_keys(names).tolist(), names, strict=True))
    return {place: by_key[key] for place, key in enumerate(register.keys.tolist()) if key in by_key}


def stretches_active(year: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return np.asarray((year > 0).sum(axis=0, dtype=np.uint8))


def are_regular(year: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """A regular is active in at least 4 of a year's 13 stretches.

    >>> are_regular(np.array([[1, 28], [1, 28], [1, 28], [1, 0]], np.uint8)).tolist()
    [True, False]
    """
    return stretches_active(year) >= REGULAR_STRETCHES


def absence_factor(activity: Longs) -> int:
    """The fewest members who together do half of the work: CHAOSS's "Contributor Absence Factor".

    >>> absence_factor(np.array([10, 30, 25, 20, 15]))
    2
    """
    running = np.cumsum(np.sort(activity[activity > 0])[::-1])
    return int(running.searchsorted(running[-1] / 2)) + 1


def top_share(days: NDArray[np.uint8]) -> float | None:
    """The largest share of these stretches' activity that one member has.

    >>> top_share(np.array([[2, 1], [1, 0]], np.uint8))
    0.75
    """
    activity = days.sum(axis=0, dtype=np.int64)
    return int(activity.max()) / int(activity.sum()) if activity.any() else None


def recent_pace(year: ArrayLike) -> Floats:
    """The activity that a year would have at the pace of late. Each stretch counts 3/4 of the next.

    >>> round(float(recent_pace([10] * 13))), round(float(recent_pace([0] * 3 + [13] * 10)))
    (130, 69)
    """
    return np.asarray(STRETCHES_A_YEAR * RECENCY @ np.asarray(year))


class Turnout(NamedTuple):
    """How many contributed in the `latest` 12 weeks, and in the year's `usual` 12 weeks."""

    latest: int = 0
    usual: float = 0.0


def turnout(attendance: Attendance) -> Turnout:
    present = attendance.this_year > 0
    starts = range(STRETCHES_A_YEAR - QUARTER + 1)
    counts = [int(np.count_nonzero(present[start : start + QUARTER].any(axis=0))) for start in starts]
    return Turnout(counts[0], sum(counts) / len(counts))


class QuietRegulars(NamedTuple):
    """So many `regulars` have gone quiet. They had this `share` of the work, and have `missed_days` since."""

    regulars: int
    share: float
    missed_days: float


def quiet_regulars(attendance: Attendance) -> QuietRegulars:
    """Those of the year before the last 16 weeks who have since done under a tenth of what was expected.

    Less is expected while everyone does less, so a holiday that all take makes no one quiet.
    """
    year = attendance.days[QUIET_STRETCHES : QUIET_STRETCHES + STRETCHES_A_YEAR]
    before = year.sum(axis=0, dtype=np.int64)
    since = attendance.days[:QUIET_STRETCHES].sum(axis=0, dtype=np.int64)
    total = max(int(before.sum()), 1)
    expected = before * min(QUIET_STRETCHES / STRETCHES_A_YEAR, since.sum() / total)
    quiet = are_regular(year) & (since <= _QUIET_BELOW * expected)
    return QuietRegulars(int(quiet.sum()), int(before[quiet].sum()) / total, float(expected[quiet].sum()))


class Newcomers(NamedTuple):
    """CHAOSS's "New Contributors", who `arrived` in the last stretch, and the share who have `returned`."""

    arrived: int | None = None
    returned: float | None = None


def newcomers(attendance: Attendance, observed: int) -> Newcomers:
    """In a log of so many `observed` stretches. In its first 12 weeks all look new, so none count."""
    if observed <= QUARTER:
        return Newcomers()
    present = attendance.days > 0
    arrival = len(present) - 1 - present[::-1].argmax(axis=0)  # of a member who was not there, the earliest
    had_time = (arrival >= QUARTER) & (arrival < min(STRETCHES_A_YEAR, observed - QUARTER))
    days = attendance.this_year[:, had_time].sum(axis=0, dtype=np.int64)
    return Newcomers(int(np.count_nonzero(arrival == 0)), float(np.mean(days > 1)) if len(days) else None)
