"""The risk: the chance that the next 364 days hold under half the activity of the last 364."""

import math
import statistics
from typing import NamedTuple

from monitor.maturity._coefficients import HALVING
from monitor.maturity._people import recent_pace
from monitor.maturity._phrases import counted, percent, sentences
from monitor.maturity._stretch import STRETCHES_A_YEAR, YEAR
from monitor.maturity._year import Year

_LEAST_ACTIVITY = 26  # member-days
_FEWEST_STRETCHES = 7
_OLDEST = 20  # years; the model has seen few beyond that
_DRIVERS = 3
_TELLING = 0.2  # log-odds


class Risk(NamedTuple):
    """`drivers` say what makes the `chance` higher than is typical, or else what makes it lower."""

    chance: float
    drivers: tuple[str, ...]


def risk_factors(year: Year, best: int) -> dict[str, float] | None:
    """What the model is given, all as logarithms. `best` is the activity of the best year so far.

    None for a log under a year old, or with so little in it that halving would be a matter of chance.
    """
    stretches, activity = year.by_stretch[:STRETCHES_A_YEAR], year.activity
    if year.age < YEAR or activity < _LEAST_ACTIVITY or sum(map(bool, stretches)) < _FEWEST_STRETCHES:
        return None
    padding = 0.05 * activity + 2  # so that silence has a logarithm
    return {
        "pace": math.log((float(recent_pace(stretches)) + padding) / (activity + padding)),
        "turnout": math.log((year.turnout.latest + 1) / (year.turnout.usual + 1)),
        "of_best": math.log(activity / best),
        "unevenness": math.log(statistics.pstdev(stretches) / statistics.fmean(stretches) + 0.1),
        "age": math.log(min(year.age / YEAR, _OLDEST)),
    }


def risk(year: Year, best: int) -> Risk | None:
    factors = risk_factors(year, best)
    if factors is None:
        return None
    chance = float(HALVING.chance(factors))
    side = 1 if chance > HALVING.baseline else -1
    push = {name: side * float(effect) for name, effect in HALVING.effects(factors).items()}
    first, *others = sorted(push, key=push.__getitem__, reverse=True)[:_DRIVERS]
    drivers = [first, *(name for name in others if push[name] >= _TELLING)]
    return Risk(chance, tuple(sentences(_describe(name, year, best)) for name in drivers))


def _describe(factor: str, year: Year, best: int) -> str:
    stretches = year.by_stretch[:STRETCHES_A_YEAR]
    match factor:
        case "pace":
            return (
                f"recent months ran at {percent(recent_pace(stretches) / year.activity)} of the year's pace"
            )
        case "turnout":
            latest = counted(year.turnout.latest, "contributor")
            return f"the last 12 weeks had {latest}, where {year.turnout.usual:,.0f} were usual"
        case "of_best" if year.activity == best:
            return "this year is the busiest so far"
        case "of_best":
            return f"this year had {percent(year.activity / best)} of the best year's activity"
        case "unevenness":
            return f"the year's months had between {min(stretches):,} and {max(stretches):,} member-days"
        case _:
            return f"the community has been seen for {counted(year.age // YEAR, 'year')}"
