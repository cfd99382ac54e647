"""All that a community has left behind: its interactions and its contributions, on one axis of time."""

from bisect import bisect_left
from dataclasses import dataclass, field
from typing import Protocol, TypeVar

from monitor.graph._contributions import Contributions
from monitor.graph._interactions import Interactions

_Rows = TypeVar("_Rows", covariant=True)


class History(Protocol[_Rows]):
    """Rows sorted by time, whether in memory or on disk."""

    def __len__(self) -> int: ...

    def count_until(self, time: int) -> int:
        """How many happened at or before `time`."""

    def time_of(self, index: int) -> int:
        """When the row with `index` others before it happened."""

    def between(self, start: int, end: int) -> _Rows:
        """Those in `(start, end]`."""


@dataclass(frozen=True, eq=False)
class Traces:
    """Lengths and counts are of both kinds of row together.

    A plain pair is its own record: the interaction says that its source contributed, so `contributions`
    does not repeat that. It holds posts, rows with an area, and rows that reach no one.
    """

    interactions: History[Interactions]
    contributions: History[Contributions] = field(default_factory=Contributions.none)

    def __len__(self) -> int:
        return len(self.interactions) + len(self.contributions)

    @property
    def first(self) -> int:
        """The time of the earliest row. There must be one."""
        return min(rows.time_of(0) for rows in (self.interactions, self.contributions) if len(rows))

    @property
    def last(self) -> int:
        """The time of the latest row. There must be one."""
        return max(
            rows.time_of(len(rows) - 1) for rows in (self.interactions, self.contributions) if len(rows)
        )

    def count_until(self, time: int) -> int:
        return self.interactions.count_until(time) + self.contributions.count_until(time)

    def time_of(self, index: int) -> int:
        """When the row with `index` others before it happened."""
        times = range(self.first, self.last + 1)
        return times[bisect_left(times, index + 1, key=self.count_until)]
