"""Which times can be believed."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from monitor._options import ReadOptions
from monitor._times import DAY, parse_time
from monitor.graph import Longs

_1000, _1981, _1990, _2100 = (parse_time(f"{year}-01-01") for year in (1000, 1981, 1990, 2100))
_LEAP = 30 * DAY
RECENT = _1981, _2100


@dataclass(frozen=True)
class PlausibleRange:
    """The period in which a log's times can be believed.

    Unset clocks say 1900, 1970 or 1980, so a log of recent years has no place for them; but a log that
    counts seconds from 0, or one of old letters, lives there.
    """

    earliest: int = _1981
    future: bool = False
    """The log as a whole lies ahead, as a simulated one may."""

    @classmethod
    def infer(cls, sample: pl.Series, options: ReadOptions, now: int) -> Self:
        times = np.sort(sample.drop_nulls().to_numpy())
        middle = int(times[len(times) // 2]) if len(times) else now
        eighties = np.count_nonzero((times >= _1981) & (times < _1990))
        recent = middle >= _1990 and eighties <= max(1, len(times) // 100)
        earliest = _1981 if recent else 0 if 0 <= middle < _1981 else _1000
        return cls(earliest if options.earliest is None else options.earliest, middle > now)

    def absurd(self, times: Longs, reach: int) -> NDArray[np.bool_]:
        """Too early, or ahead of `reach` by more than a month with nothing in between."""
        latest = _2100 if self.future else reach + _LEAP
        wrong: NDArray[np.bool_] = (times < self.earliest) | (times > latest)
        if not self.future and wrong.any():
            ahead = np.append(reach, np.sort(times[(times > reach) & (times < _2100)]))
            leaps = np.flatnonzero(np.diff(ahead) > _LEAP)
            wrong = (times < self.earliest) | (times > ahead[leaps[0] if len(leaps) else -1])
        return wrong
