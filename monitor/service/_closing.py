"""Up to when windows are complete. No single row and no single reading of the clock moves that time far.

`patience` is half of the silence that would make a network dormant, and so the measure of "far".
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from monitor._times import DAY, FOREVER, HOUR
from monitor.graph import Traces
from monitor.store import Doubts, NetworkState

LEAP_CONFIRMED_AFTER = HOUR
MOST_STRAYS = 4  # moments after a gap; one more, and the log really goes on there

_USUAL_GAPS = 50  # moments whose gaps show what is usual
_STRAY_SHARE = 0.1  # of the rows in as long a time before
_STEADY_SPANS, _STEADY_ROWS = 12, 5


def by_data(traces: Traces, state: NetworkState, patience: int, now: int) -> int:
    """A window closes when later rows arrive."""
    if not len(traces):
        return -FOREVER
    newest = _newest(traces, patience, now)
    if state.history_until is None or newest > state.history_until:
        return newest
    # A wall clock that was set back makes rows look early, but opens no window that they have closed.
    return max(newest, min(state.history_until + 1, _before_strays(traces, patience, FOREVER)))


def by_wall(traces: Traces, state: NetworkState, patience: int, now: int) -> tuple[int, Doubts]:
    """A window closes when its time has passed, unless the clock or the source is in doubt."""
    newest, far = _newest(traces, patience, now) if len(traces) else -FOREVER, max(patience, DAY)
    doubts = _after_reading(state.doubts, now, newest, far)
    if doubts.leapt_to is not None and doubts.believed is not None:
        now = doubts.believed
    doubts = replace(doubts, silent_since=_silent_since(traces, state, newest, patience, now))

    closed_before = now
    if doubts.silent_since is not None and now - doubts.silent_since < patience:
        closed_before = newest + patience
    if (judged := state.history_until) is not None:  # what has closed stays so, unless it lies far ahead
        closed_before = max(closed_before, judged + 1 if judged - now <= far else min(judged + 1, newest))
    return closed_before, doubts


def newest_moments(traces: Traces, until: int, count: int) -> list[int]:
    """The latest distinct times of rows, newest first. One post to many members is one moment."""
    moments: list[int] = []
    while len(moments) < count:
        counts = ((rows, rows.count_until(until)) for rows in (traces.interactions, traces.contributions))
        if not (lasts := [rows.time_of(earlier - 1) for rows, earlier in counts if earlier]):
            break
        moments.append(max(lasts))
        until = moments[-1] - 1
    return moments


def _newest(traces: Traces, patience: int, now: int) -> int:
    """The time of the last row that is no stray.

    Rows from ahead of the wall clock do not count, unless the log really goes on there, as a replay may.
    """
    last, past = traces.last, traces.count_until(now)
    before = past - traces.count_until(now - (last - now))
    few_ahead = last > now and len(traces) - past < _STRAY_SHARE * before
    return _before_strays(traces, patience, now if few_ahead else FOREVER)


def _before_strays(traces: Traces, patience: int, until: int) -> int:
    """Passes over the last few moments if a gap parts them from the rest that is long, and unusual here."""
    moments = newest_moments(traces, until, _USUAL_GAPS)
    gaps = [later - earlier for later, earlier in pairwise(moments)]
    usual = int(np.quantile(gaps[MOST_STRAYS:] or [0], 0.95, method="lower"))
    long = [index for index, gap in enumerate(gaps[:MOST_STRAYS]) if gap > 2 * max(patience, usual)]
    return moments[long[-1] + 1 if long else 0]


def _after_reading(doubts: Doubts, now: int, newest: int, far: int) -> Doubts:
    """A leap of the clock is believed if the newest rows agree with it, or once it has lasted."""
    if doubts.believed is None:
        return Doubts(now)
    if abs(now - doubts.believed) <= HOUR:
        return Doubts(doubts.believed)  # so a round without news has nothing to write
    if min(abs(now - doubts.believed), abs(now - newest)) <= far:
        return Doubts(now)
    if doubts.leapt_to is None or not 0 <= now - doubts.leapt_to <= LEAP_CONFIRMED_AFTER + 2 * far:
        return Doubts(doubts.believed, leapt_to=now)
    return Doubts(now) if now - doubts.leapt_to >= LEAP_CONFIRMED_AFTER else doubts


def _silent_since(traces: Traces, state: NetworkState, newest: int, patience: int, now: int) -> int | None:
    """Communities fade. When a steady one stops all at once, its export has more likely died."""
    if not len(traces) or now - newest <= patience:
        return None
    if state.doubts.silent_since is not None:
        return min(state.doubts.silent_since, now)
    if state.doubts.believed is None or state.notified_stage in ("unknown", "dormant"):
        return None  # the silence belongs to the history
    spans = min(max((newest - traces.first) // patience, 1), _STEADY_SPANS)
    rows = np.diff([traces.count_until(newest - back * patience) for back in range(spans, -1, -1)])
    return now if np.quantile(rows, 0.25) >= _STEADY_ROWS else None
