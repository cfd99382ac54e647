"""The score: one figure from 0 to 1, for trends. It decides nothing."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from monitor.graph import Windows
from monitor.maturity._criteria import CRITERIA, Thresholds
from monitor.maturity._dormancy import Vitality
from monitor.maturity._signals import Signals
from monitor.maturity._snapshot import Finding
from monitor.maturity._stages import Findings
from monitor.maturity._stretch import STRETCH
from monitor.maturity._year import Year

_HALF_SIZE = 10  # members
_FULL_PACE = 0.75  # of the best year's
_YEAR_MARKS = {  # the values that give 0, three quarters and 1
    "regulars": (0, 3, 10),
    "regular_share": (0, 0.35, 0.7),
    "lasting_core": (0, 5, 15),
    "lasting_ties": (0, 0.3, 0.8),
}


def recent_members(before: float | None, seen: Signals, year: Year, windows: Windows) -> float:
    """A running average over about a window. In one of 28 days or more, those who answer no one count too."""
    members = max(seen.members, year.lately.contributors) if windows.length >= STRETCH else seen.members
    return members if before is None else before + (members - before) * windows.step / windows.length


def score(evidence: Findings, members: float, vitality: Vitality, thresholds: Thresholds) -> float:
    """`size * vigour * (1 + ripeness) / 2`, each from 0 to 1.

    Size is `members / (members + 10)`. Vigour is the root of the last 12 weeks' pace over three quarters
    of the best year's. Ripeness is how far the criteria are met: the window's or the year's, if further.
    """
    size = members / (members + _HALF_SIZE)
    pace = 1 if evidence.is_young else vitality.share(evidence.year.pace(3))
    vigour = math.sqrt(min(pace / _FULL_PACE, 1))
    window_marks = {}
    for criterion in CRITERIA:
        enter = thresholds.of(criterion).enter
        window_marks[criterion.name] = (0, enter, max(criterion.strong, enter))
    ripeness = max(_ripeness(evidence.window, window_marks), _ripeness(evidence.yearly, _YEAR_MARKS))
    return size * vigour * (1 + ripeness) / 2


def _ripeness(findings: Sequence[Finding], values: Mapping[str, Sequence[float]]) -> float:
    """Half from the weakest criterion of `active`, and half from the weakest of all."""
    marks = {
        each: float(np.interp(each.pooled or 0, values[each.name], (0, 0.75, 1)))
        for each in findings
        if each.name in values
    }
    return (min(mark for each, mark in marks.items() if each.stage == "active") + min(marks.values())) / 2
