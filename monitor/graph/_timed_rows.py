"""What interactions and contributions have in common."""

from abc import ABC, abstractmethod
from typing import Self

from monitor.graph._arrays import Longs


class TimedRows(ABC):
    """Rows in memory that are sorted by `time`, and so a `History`."""

    time: Longs

    @abstractmethod
    def __getitem__(self, rows: slice) -> Self: ...

    def __len__(self) -> int:
        return len(self.time)

    def count_until(self, time: int) -> int:
        """How many happened at or before `time`."""
        return int(self.time.searchsorted(time, "right"))

    def time_of(self, index: int) -> int:
        return int(self.time[index])

    def between(self, start: int, end: int) -> Self:
        """Those in `(start, end]`."""
        return self[self.count_until(start) : self.count_until(end)]
