"""The warning that regulars who carried much of the work have gone quiet."""

from dataclasses import dataclass

from monitor.maturity._phrases import counted, percent, sentences
from monitor.maturity._snapshot import Alarm
from monitor.maturity._year import Year

_WARN_FROM = 1 / 3  # of the work of the year before they went quiet
_CALM_BELOW = 1 / 9
_FEWEST_MISSED_DAYS = 6
_LEAST_ACTIVITY = 52  # member-days


@dataclass(frozen=True)
class CoreLoss:
    """`armed` once few regulars have been missing. Where many always leave, their leaving is no news."""

    armed: bool = False
    warned: bool = False

    def watch(self, year: Year, step: int, *, dormant: bool) -> tuple["CoreLoss", Alarm | None]:
        quiet = year.quiet_regulars
        if quiet is None or dormant or year.activity < _LEAST_ACTIVITY:
            return CoreLoss(warned=self.warned and not dormant), None
        if quiet.share < _CALM_BELOW:
            return CoreLoss(armed=True), None
        if not (self.armed and quiet.share >= _WARN_FROM and quiet.missed_days >= _FEWEST_MISSED_DAYS):
            return self, None
        reason = sentences(
            f"{counted(quiet.regulars, 'regular')} went quiet 16 weeks ago or more",
            f"they did {percent(quiet.share)} of the work in the year before",
        )
        return CoreLoss(warned=True), Alarm("core_loss", reason, year.activity)
