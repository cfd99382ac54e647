"""What the year says: whether there are regulars, a lasting core, and expertise."""

from collections.abc import Collection
from typing import NamedTuple

from monitor.maturity._signals import Estimate
from monitor.maturity._snapshot import Finding, Stage
from monitor.maturity._year import Year


class YearCriterion(NamedTuple):
    """Becomes met when its signal reaches `enter` with its error to spare, and stays so down to `leave`.

    A year is already an average, and needs no further evidence. Where `leave` is the higher, less is better.
    """

    name: str
    stage: Stage
    enter: float
    leave: float


YEAR_CRITERIA = (
    YearCriterion("regulars", "active", 3, 3),
    YearCriterion("regular_share", "active", 0.35, 0.35),
    YearCriterion("lasting_core", "mature", 5, 3),
    YearCriterion("lasting_ties", "mature", 0.30, 0.20),
    YearCriterion("top_share", "mature", 0.50, 0.70),
    YearCriterion("practice_gain", "mature", 0.02, 0.0),
)


def _estimates(year: Year) -> dict[str, Estimate]:
    """The signals of the year's criteria, as far as it shows them."""
    exact = {"regulars": year.regulars, "lasting_core": year.lasting_core, "top_share": year.top_share}
    sampled = {
        "regular_share": year.lately.regular_share,
        "lasting_ties": year.lasting_ties,
        "practice_gain": year.practice_gain,
    }
    estimates = {name: Estimate(value, 0) for name, value in exact.items() if value is not None}
    return estimates | {name: estimate for name, estimate in sampled.items() if estimate}


def weigh_year(year: Year, met_before: Collection[str]) -> tuple[Finding, ...]:
    estimates = _estimates(year)
    return tuple(_finding(each, estimates.get(each.name), each.name in met_before) for each in YEAR_CRITERIA)


def _finding(criterion: YearCriterion, estimate: Estimate | None, was_met: bool) -> Finding:
    """Its threshold is the one that decided, with the error added."""
    name, stage, enter, leave = criterion
    if estimate is None:
        return Finding(name, stage, None, None, None, enter, None, 0)

    def clears(line: float) -> bool:
        return estimate.value <= line if leave > enter else estimate.value >= line + estimate.error

    met = clears(leave if was_met else enter)
    threshold = (leave if met else enter) + estimate.error
    return Finding(name, stage, estimate.value, estimate.error, estimate.value, threshold, met, 0)
