"""When a network gets another source: how much of the stored history the new one replaces."""

import logging
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from monitor._times import DAY, FOREVER, format_time
from monitor.sources import Source
from monitor.store import StoredNetwork

_log = logging.getLogger(__name__)
_HOLE = 7 * DAY


class Day(NamedTuple):
    """The time of a day's first row, and how many it has."""

    first: int
    rows: int


def days_of(source: Source) -> list[Day]:
    """A source that cannot be read fails here, before anything is replaced."""
    days: list[Day] = []
    for batch in source.poll(None):
        times = np.sort(np.concatenate((batch.interactions.time, batch.contributions.time)))
        _, starts, counts = np.unique(times // DAY, return_index=True, return_counts=True)
        days += map(Day, times[starts].tolist(), counts.tolist())
    return sorted(days)


def hand_over(network: StoredNetwork, digest: str, days: list[Day]) -> None:
    """Prepare to read a source from its start. Without `days`, all that is stored stays."""
    if days:
        start, before = _reach(network, days), len(network.history)
        network.retract(start - 1, FOREVER)
        told = "%s: the new source replaces %d interactions from %s on; %d earlier ones stay"
        _log.info(told, network.name, before - len(network.history), format_time(start), len(network.history))
    network.move_cursor(None)
    network.update(source=digest, tally="{}", removed={}, inherited=len(network.history), expired_until=None)


def _reach(network: StoredNetwork, days: list[Day]) -> int:
    """From when the source holds the history. A few late rows before a hole in it do not count."""
    start, earlier, stored_until = days[0].first, 0, network.traces.count_until
    for day, following in pairwise(days):
        earlier += day.rows
        is_hole = following.first - day.first > _HOLE
        if is_hole and stored_until(following.first - 1) - stored_until(day.first + DAY) > earlier:
            start = following.first
    return start
