"""Whom a lead might talk to: regulars who fade, newcomers who stay, and areas that rest on one person."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from monitor._times import DAY
from monitor.graph import Floats, Longs, Traces
from monitor.maturity._coefficients import FADING
from monitor.maturity._people import (
    RECENCY,
    Attendance,
    are_regular,
    names_in,
    recent_pace,
    stretches_active,
)
from monitor.maturity._practice import Practice
from monitor.maturity._stretch import (
    HALF_YEAR,
    QUARTER,
    STRETCH,
    STRETCH_DAYS,
    STRETCHES_A_YEAR,
    YEAR,
    Stretch,
)
from monitor.maturity._year import Years

_LISTED = 8
_FALLEN_TO = 0.5  # of their own pace
_RESTS_ON_ONE = 0.75
_FEWEST_AREA_DAYS = 12
_SUCCESSORS = 3


@dataclass(frozen=True)
class Member:
    """`days` are those with a contribution in the year, and `recent_days` those in its last 12 weeks.

    `name` is None if all of the member's rows have expired. For a regular, `fading` is the chance of doing
    under a quarter as much in the next year.
    """

    name: str | None
    days: int
    recent_days: int
    fading: float | None = None


@dataclass(frozen=True)
class LoneArea:
    """Of the member-days on an area, its `owner` has this `share`. `successors` could take it over."""

    name: str
    days: int
    owner: str | None
    share: float
    successors: tuple[str, ...]


@dataclass(frozen=True)
class Watchlist:
    """Each list is short, and has the most important first. `regulars` are those who do the most."""

    regulars: tuple[Member, ...] = ()
    fading: tuple[Member, ...] = ()
    rising: tuple[Member, ...] = ()
    areas: tuple[LoneArea, ...] = ()


def watchlist(
    traces: Traces, end: int, kept: Callable[[int], Stretch | None] = lambda index: None
) -> Watchlist:
    """As of the snapshot at `end`. `kept` gives stored stretches by their index."""
    index, passed = divmod(end // DAY, STRETCH_DAYS)
    register = Years(traces, kept).register_at(index)
    attendance = register.attendance(passed)
    days, recent = (
        rows.sum(axis=0, dtype=np.int64) for rows in (attendance.this_year, attendance.days[:QUARTER])
    )
    regular, fading = are_regular(attendance.this_year), FADING.chance(fading_factors(attendance))
    names = names_in(traces, register, end - YEAR - STRETCH, end)

    def first(chosen: NDArray[np.bool_], by: Longs | Floats) -> tuple[Member, ...]:
        places = np.flatnonzero(chosen)
        return tuple(
            Member(
                names.get(each),
                int(days[each]),
                int(recent[each]),
                float(fading[each]) if regular[each] else None,
            )
            for each in places[np.argsort(-by[places], kind="stable")][:_LISTED].tolist()
        )

    return Watchlist(
        regulars=first(regular, days),
        fading=first(are_fading(attendance), days * fading),
        rising=first(are_rising(attendance), days),
        areas=tuple(
            LoneArea(
                area, total, names.get(owner), share, tuple(names[each] for each in others if each in names)
            )
            for area, total, owner, share, others in lone_areas(Practice.of(register), attendance)[:_LISTED]
        ),
    )


def fading_factors(attendance: Attendance) -> dict[str, Floats]:
    """What the model of fading is given for each member."""
    year = attendance.this_year.astype(np.float64)
    days = year.sum(axis=0)
    padding = 0.05 * days + 0.5
    return {
        "presence": RECENCY @ (year > 0),
        "pace": np.log((recent_pace(year) + padding) / (days + padding)),
        "last_quarter": np.log((_quarter_pace(year) + 1) / (days + 1)),
        "tenure": np.log1p(stretches_active(attendance.last_year).astype(np.float64)),
    }


def are_fading(attendance: Attendance) -> NDArray[np.bool_]:
    """Regulars whose last 12 weeks ran at under half of their year's pace, and of the pace of the others."""
    year = attendance.this_year.astype(np.float64)
    days, pace = year.sum(axis=0), _quarter_pace(year)
    season = min(pace.sum() / max(days.sum(), 1), 1)
    return np.asarray(are_regular(attendance.this_year) & (pace < _FALLEN_TO * season * days))


def are_rising(attendance: Attendance) -> NDArray[np.bool_]:
    """Those who came in the last half year, were there in three stretches, and in one of the last two."""
    recent, before = attendance.days[:HALF_YEAR], attendance.days[HALF_YEAR:]
    is_new = ~before.any(axis=0) & before[QUARTER:].any()  # at the start of a log, everyone looks new
    return np.asarray(is_new & (stretches_active(recent) >= 3) & recent[:2].any(axis=0))


def lone_areas(practice: Practice, attendance: Attendance) -> list[tuple[str, int, int, float, list[int]]]:
    """Each area that rests on one member, largest first: its days, its owner, their share, and successors.

    Successors are the two others with the most days there, and then the busiest regulars. All have been seen
    in the last 12 weeks.
    """
    totals, tops = practice.totals, practice.tops
    around = stretches_active(attendance.days[:QUARTER]) > 0
    regulars = np.flatnonzero(around & are_regular(attendance.this_year))
    busiest = regulars[np.argsort(-recent_pace(attendance.this_year[:, regulars]), kind="stable")]
    lone = np.flatnonzero((totals >= _FEWEST_AREA_DAYS) & (tops >= _RESTS_ON_ONE * totals))
    found = []
    for area in lone[np.argsort(-totals[lone], kind="stable")].tolist():
        owner, *others = practice.members_of(area)
        familiar = [member for member in others if around[member]][: _SUCCESSORS - 1]
        candidates = dict.fromkeys([*familiar, *busiest[: _SUCCESSORS + 1].tolist()])
        successors = [member for member in candidates if member != owner][:_SUCCESSORS]
        found.append(
            (practice.areas[area], int(totals[area]), owner, float(tops[area] / totals[area]), successors)
        )
    return found


def _quarter_pace(year: Floats) -> Floats:
    return np.asarray(year[:QUARTER].sum(axis=0) * STRETCHES_A_YEAR / QUARTER)
