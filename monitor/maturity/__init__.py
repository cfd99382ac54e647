"""From windows to signals, and from the history of signals to stages, with reasons. Pure functions."""

from monitor.maturity._criteria import CRITERIA, Threshold, Thresholds
from monitor.maturity._follow import Method, Step, check_window_count, describe, ends_due, follow
from monitor.maturity._measure import Extras
from monitor.maturity._pool import Pool, count_cores
from monitor.maturity._signals import SIGNALS, Signal, Signals
from monitor.maturity._snapshot import (
    FORMS,
    STAGES,
    Community,
    Event,
    EventKind,
    Finding,
    Form,
    Snapshot,
    Stage,
)
from monitor.maturity._spans import LOOK_BACK
from monitor.maturity._stretch import STRETCH, Stretch
from monitor.maturity._teams import Team
from monitor.maturity._tenure import YEAR_CRITERIA
from monitor.maturity._verdict import Memory
from monitor.maturity._window_choice import NATURAL_WINDOW, choose_window, windows_for
from monitor.maturity._year import YEARS_LOOK_BACK

__all__ = [
    "CRITERIA",
    "FORMS",
    "LOOK_BACK",
    "NATURAL_WINDOW",
    "SIGNALS",
    "STAGES",
    "STRETCH",
    "YEARS_LOOK_BACK",
    "YEAR_CRITERIA",
    "Community",
    "Event",
    "EventKind",
    "Extras",
    "Finding",
    "Form",
    "Memory",
    "Method",
    "Pool",
    "Signal",
    "Signals",
    "Snapshot",
    "Stage",
    "Step",
    "Stretch",
    "Team",
    "Threshold",
    "Thresholds",
    "check_window_count",
    "choose_window",
    "count_cores",
    "describe",
    "ends_due",
    "follow",
    "windows_for",
]
