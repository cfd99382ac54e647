"""When a community without teams has come to be mature all the same, by having stayed together."""

import numpy as np

from monitor._times import DAY
from monitor.graph import Longs, pack
from monitor.simulate._people import MONTH

_YEAR = 13  # months
_REGULAR = 4  # months of a year
_SMALLEST_CORE = 5
_ACQUAINTED = 0.3


def settles_at(rows: Longs, start: int, end: int) -> int | None:
    """The start of the first month in `[start, end)` that ends with a lasting core on lasting ties.

    No habit changes then, so this truth can only be read from the `(source, target, time)` rows themselves.
    """
    source, target, time = rows.T[:3]
    month = (time - time.min()) // (MONTH * DAY)
    ties = pack(np.minimum(source, target), np.maximum(source, target))
    active = np.zeros((month.max() + 1, rows[:, :2].max() + 1), np.bool_)
    active[month, source] = True
    for now in range(_YEAR + _REGULAR - 1, len(active)):
        begins = int(time.min()) + now * MONTH * DAY
        this_year, last_year = active[now + 1 - _YEAR : now + 1], active[: now + 1 - _YEAR][-_YEAR:]
        core = (this_year.sum(axis=0) >= _REGULAR) & (last_year.sum(axis=0) >= _REGULAR)
        if start <= begins + MONTH * DAY and begins < end and (core & active[now]).sum() >= _SMALLEST_CORE:
            years_ago = np.where(core[source] & core[target] & (source != target), (now - month) // _YEAR, -1)
            if np.isin(ties[years_ago == 0], ties[years_ago == 1]).mean() >= _ACQUAINTED:
                return max(begins, start)
    return None
