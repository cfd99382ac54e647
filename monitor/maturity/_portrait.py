"""Two pictures of the people: who has been active when, and who works on what."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from monitor._times import DAY
from monitor.compression import dfs_order
from monitor.graph import Graph, Ids, Traces
from monitor.maturity._people import Register, names_in
from monitor.maturity._practice import Practice
from monitor.maturity._stretch import STRETCH, STRETCH_DAYS, STRETCHES_A_YEAR, Stretch
from monitor.maturity._year import Years

_SHOWN_OVER_TIME = 30  # members
_SHOWN_BY_AREA = 80  # members, and as many areas
_FEWEST_COLUMNS = 40
_LONGEST = 40 * STRETCHES_A_YEAR


@dataclass(frozen=True)
class Presence:
    """`days[m][c]` is on how many days `members[m]` contributed, of the `column_days` in column `c`."""

    start: int
    column_days: int
    members: list[str | None]
    days: list[list[int]]


@dataclass(frozen=True)
class Specialities:
    """`days[m][a]` is on how many days of the year `members[m]` worked on `areas[a]`."""

    members: list[str | None]
    areas: list[str]
    days: list[list[int]]


def presence(traces: Traces, end: int, kept: Callable[[int], Stretch | None]) -> Presence:
    """Those who did the largest shares of the work in their time, in the order of their arrival."""
    last = (end - 1) // STRETCH
    first = max((traces.first - 1) // STRETCH, last - _LONGEST)
    register = Register.of([kept(index) or Stretch.of(traces, index) for index in range(first, last + 1)])
    weight = np.zeros(len(register.keys))
    for stretch, members in zip(register.stretches, register.numbers, strict=True):
        days = np.bitwise_count(stretch.days).astype(np.float64)
        weight[members] += days / np.sqrt(max(days.sum(), 1))
    shown = np.argsort(-weight, kind="stable")[: min(_SHOWN_OVER_TIME, np.count_nonzero(weight))]

    bits = np.zeros((len(shown), len(register.stretches)), np.uint32)
    for column, (stretch, members) in enumerate(zip(register.stretches, register.numbers, strict=True)):
        _, rows, places = np.intersect1d(shown, members, return_indices=True)
        bits[rows, column] = stretch.days[places]
    by_day = (bits[:, :, None] >> np.arange(STRETCH_DAYS) & 1).reshape(
        len(shown), bits.shape[1] * STRETCH_DAYS
    )
    width = next((each for each in (28, 7) if by_day.shape[1] >= _FEWEST_COLUMNS * each), 1)
    by_column = by_day.reshape(len(shown), by_day.shape[1] // width, width).sum(axis=2)
    start = first * STRETCH
    since, until = max(traces.first - 1 - start, 0) // (width * DAY), -((start - end) // (width * DAY))
    order, names = np.argsort(by_day.argmax(axis=1), kind="stable"), names_in(traces, register, start, end)
    members_shown = [names.get(member) for member in shown[order].tolist()]
    return Presence(start + since * width * DAY, width, members_shown, by_column[order, since:until].tolist())


def specialities(traces: Traces, end: int, kept: Callable[[int], Stretch | None]) -> Specialities | None:
    """The busiest members and areas, in the order that the practice gain compresses. None without areas."""
    register = Years(traces, kept).register_at(end // STRETCH)
    practice = Practice.of(register)
    if len(practice.areas) < 2:
        return None
    members, areas = _busiest(practice.member, practice), _busiest(practice.area, practice)
    shown = np.isin(practice.member, members) & np.isin(practice.area, areas)
    row, column = members.searchsorted(practice.member[shown]), areas.searchsorted(practice.area[shown])
    days = np.zeros((len(members), len(areas)), np.int64)
    days[row, column] = practice.days[shown]

    order = dfs_order(Graph.from_ties(len(members) + len(areas), row, len(members) + column))
    rows, columns = order[order < len(members)], order[order >= len(members)] - len(members)
    names = names_in(traces, register, end - (STRETCHES_A_YEAR + 1) * STRETCH, end)
    return Specialities(
        [names.get(member) for member in members[rows].tolist()],
        [practice.areas[area] for area in areas[columns]],
        days[np.ix_(rows, columns)].tolist(),
    )


def _busiest(side: Ids, practice: Practice) -> Ids:
    days = np.bincount(side, practice.days)
    chosen = np.argsort(-days, kind="stable")[: min(_SHOWN_BY_AREA, np.count_nonzero(days))]
    return np.sort(chosen).astype(np.int32)
