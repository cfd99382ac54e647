"""Choosing a window from the data."""

from monitor._times import DAY, HOUR, MINUTE
from monitor.graph import Windows

NATURAL_WINDOW = 28 * DAY
_LADDER = (MINUTE, 10 * MINUTE, HOUR, 6 * HOUR, DAY, 7 * DAY, 14 * DAY, NATURAL_WINDOW)
_FEWEST_WINDOWS = 8


def windows_for(span: int, length: int | None, step: int | None, series: int | None) -> Windows:
    """What the user gave; else the spacing of a `series` of dated graphs; else what suits a log's `span`."""
    length = length or series or choose_window(span, at_least=step or 0)
    return Windows.of(length, step or (series and min(series, length)))


def choose_window(span: int, *, at_least: int = 0) -> int:
    """Four weeks, which evens out weekly rhythms; less if a log of this `span` would not hold eight of them.

    A sparse log gets no longer window, since the year judges it. So the choice stays as the log grows.
    """
    fitting = [length for length in _LADDER if length * _FEWEST_WINDOWS <= span]
    return max(*fitting, _LADDER[0], at_least)
