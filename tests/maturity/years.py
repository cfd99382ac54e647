"""Constructed years and findings, for testing detectors without a log."""

from dataclasses import replace

from monitor._times import DAY
from monitor.graph import Windows
from monitor.maturity import CRITERIA, Finding, Thresholds
from monitor.maturity._signals import Estimate
from monitor.maturity._stages import Findings
from monitor.maturity._stretch import YEAR
from monitor.maturity._tenure import weigh_year
from monitor.maturity._year import Lately, Year

WINDOWS = Windows(28 * DAY, 7 * DAY)
DEFAULTS = Thresholds()

AT_WORK = Lately(
    contributors=20, regular_share=Estimate(0.8, 0.05), staying=1, regulars_seen=10, core_present=6
)
SETTLED = Year(
    began=0,
    end=5 * YEAR,
    by_stretch=(100,) * 26,
    contributors=80,
    regulars=10,
    by_regulars=1000,
    lasting_core=7,
    absence_factor=3,
    top_share=0.2,
    lately=AT_WORK,
    lasting_ties=Estimate(0.7, 0.05),
)


def year(**changes):
    """A settled project's year, but for the `changes`, which may also be to its last 28 days."""
    lately = {name: changes.pop(name) for name in list(changes) if not hasattr(SETTLED, name)}
    return replace(SETTLED, lately=replace(AT_WORK, **lately), **changes)


def evidence(of_year, met=(), held=(), **rest):
    """In the window, the criteria named in `met` are met and the others are not."""
    window = [
        Finding(each.name, each.stage, 0.9 * (each.name in met), 0.01, 0.5, 0.5, each.name in met, 0)
        for each in CRITERIA
    ]
    return Findings(window, weigh_year(of_year, held), of_year, **rest)
