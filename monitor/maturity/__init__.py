"""From windows to signals, and from the history of signals to stages, with reasons. Pure functions."""

from monitor.maturity._criteria import CRITERIA, Threshold, Thresholds
from monitor.maturity._follow import Method, Step, check_window_count, describe, ends_due, follow
from monitor.maturity._measure import Extras
from monitor.maturity._pool import Pool, count_cores
from monitor.maturity._portrait import Specialities, presence, specialities
from monitor.maturity._signals import SIGNALS, Signal, Signals
from monitor.maturity._snapshot import (
    FORMS,
    STAGES,
    TRENDS,
    Community,
    Event,
    Finding,
    Form,
    Snapshot,
    Stage,
    TeamFigures,
    Trend,
)
from monitor.maturity._spans import LOOK_BACK
from monitor.maturity._stretch import STRETCH, YEAR, Stretch
from monitor.maturity._teams import Team
from monitor.maturity._tenure import YEAR_CRITERIA
from monitor.maturity._verdict import Memory
from monitor.maturity._warm_up import WARM_UPS
from monitor.maturity._warnings import EVENT_KINDS, WARNINGS
from monitor.maturity._watchlist import LoneArea, Member, Watchlist, watchlist
from monitor.maturity._window_choice import NATURAL_WINDOW, choose_window, windows_for
from monitor.maturity._year import YEARS_LOOK_BACK

__all__ = [
    "CRITERIA",
    "EVENT_KINDS",
    "FORMS",
    "LOOK_BACK",
    "NATURAL_WINDOW",
    "SIGNALS",
    "STAGES",
    "STRETCH",
    "TRENDS",
    "WARM_UPS",
    "WARNINGS",
    "YEAR",
    "YEARS_LOOK_BACK",
    "YEAR_CRITERIA",
    "Community",
    "Event",
    "Extras",
    "Finding",
    "Form",
    "LoneArea",
    "Member",
    "Memory",
    "Method",
    "Pool",
    "Signal",
    "Signals",
    "Snapshot",
    "Specialities",
    "Stage",
    "Step",
    "Stretch",
    "Team",
    "TeamFigures",
    "Threshold",
    "Thresholds",
    "Trend",
    "Watchlist",
    "check_window_count",
    "choose_window",
    "count_cores",
    "describe",
    "ends_due",
    "follow",
    "presence",
    "specialities",
    "watchlist",
    "windows_for",
]
