"""The year beside the window: the 364 days up to the last midnight, and the 364 before those."""

from collections.abc import Callable
from dataclasses import dataclass

from monitor._times import DAY
from monitor.graph import Traces
from monitor.maturity._stretch import STRETCH_DAYS, STRETCHES_A_YEAR, Stretch

YEARS_LOOK_BACK = (2 * STRETCHES_A_YEAR + 1) * STRETCH_DAYS * DAY


@dataclass(frozen=True)
class Year:
    pass


class Years:
    def __init__(self, traces: Traces, kept: Callable[[int], Stretch | None]) -> None:
        pass

    def at(self, end: int) -> tuple[Year, tuple[Stretch, ...]]:
        return Year(), ()
