"""Which way activity is going, and the warning that it has fallen far."""

import math
from dataclasses import dataclass, replace

from monitor.maturity._latch import OFF, Latch
from monitor.maturity._phrases import percent, sentences
from monitor.maturity._snapshot import Alarm, Trend
from monitor.maturity._stretch import HALF_YEAR, QUARTER, STRETCH, STRETCHES_A_YEAR, YEAR
from monitor.maturity._year import Year

_TO_TURN, _TO_KEEP = 1.4, 1.2  # one period's activity over the other's
_A_SEASON = 1.75
_BURSTINESS = 2  # standard deviations of a count; people work in bursts
_DECLINE_BELOW = 0.5
_PLUNGE_BELOW = 1 / 3
_BEYOND_A_SEASON = 0.8
_RECOVERY_ABOVE = 0.8
_LEAST_LEVEL = 26  # member-days
_LEAST_LEVEL_FOR_A_QUARTER = 104
_YEARS_BACK = 2 * STRETCHES_A_YEAR + 1  # the ends of the years that lie within the last three


@dataclass(frozen=True)
class Decline:
    """`years` holds the activity of the year at each of the last stretches, up to the one at `index`.

    While the warning stands, `level` is the activity that it was measured against.
    """

    years: tuple[int, ...] = ()
    index: int = 0
    warned: Latch = OFF
    level: int = 0

    @property
    def best(self) -> int:
        """The activity of the best year within the last three."""
        return max(self.years, default=0)

    def has_fallen(self, year: Year) -> bool:
        """The half year is under half of the best. The whole year is down too, so it is not the season."""
        return (
            self.best >= _LEAST_LEVEL
            and year.pace(HALF_YEAR) < _DECLINE_BELOW * self.best
            and year.activity < _BEYOND_A_SEASON * self.best
        )

    def has_plunged(self, year: Year) -> bool:
        """The quarter is under a third of the best, and under half of the same quarter a year before."""
        a_year_before = year.by_stretch[STRETCHES_A_YEAR : STRETCHES_A_YEAR + QUARTER]
        return (
            self.best >= _LEAST_LEVEL_FOR_A_QUARTER
            and year.pace(QUARTER) < _PLUNGE_BELOW * self.best
            and sum(year.by_stretch[:QUARTER]) < _DECLINE_BELOW * sum(a_year_before)
        )

    def watch(self, year: Year, step: int, *, dormant: bool) -> tuple["Decline", Alarm | None]:
        """A plunge is told at once, a slower fall after eight weeks, and a recovery after twelve."""
        now = self._remember(year)
        plunged, pace = now.has_plunged(year), year.pace(HALF_YEAR)
        if self.warned.on:
            low = dormant or pace < max(_RECOVERY_ABOVE * now.best, _DECLINE_BELOW * self.level)
        else:
            low = now.has_fallen(year)
        wait = 0 if plunged else 2 * STRETCH
        now = replace(now, warned=self.warned.after(low or plunged, step, to_set=wait, to_clear=3 * STRETCH))
        if now.warned.on == self.warned.on:
            return now, None
        if now.warned.on:
            period, pace = ("12 weeks", year.pace(QUARTER)) if plunged else ("half year", pace)
            reason = sentences(
                f"the last {period} ran at {percent(pace / now.best)} of the best recent year's pace",
                f"that is {pace:,.0f} member-days a year, down from {now.best:,}",
            )
            return replace(now, level=now.best), Alarm("decline", reason, now.best)
        reason = sentences(
            "the decline has ended",
            f"the last half year ran at {percent(pace / self.level)} of the pace from before it",
        )
        return now, Alarm("recovery", reason, self.level)

    def _remember(self, year: Year) -> "Decline":
        index = year.end // STRETCH
        if year.age < YEAR or (self.years and index == self.index):
            return self
        passed = min(index - self.index, _YEARS_BACK) if self.years else 1
        return replace(self, years=(*self.years, *[year.activity] * passed)[-_YEARS_BACK:], index=index)


def trend(before: Trend | None, year: Year, decline: Decline) -> Trend | None:
    """The last half year against the same half of the year before, so that seasons cancel out.

    A log too young for that is cut in two halves, which must differ by more than a season would make them.
    One under eight weeks old has no trend. Activity that has fallen far is `declining` until it grows.
    """
    observed = year.age // STRETCH
    if observed >= STRETCHES_A_YEAR + QUARTER:
        length, lag, margin = min(observed - STRETCHES_A_YEAR, HALF_YEAR), STRETCHES_A_YEAR, 1.0
    else:
        length = lag = min(observed // 2, HALF_YEAR)
        margin = _A_SEASON
    if not length:
        return None
    recent, earlier = sum(year.by_stretch[:length]), sum(year.by_stretch[lag : lag + length])
    if decline.has_plunged(year) or _exceeds(earlier, margin * recent, already=before == "declining"):
        return "declining"
    if _exceeds(recent, margin * earlier, already=before == "growing"):
        return "growing"
    return "declining" if decline.has_fallen(year) else "steady"


def _exceeds(one: float, other: float, *, already: bool) -> bool:
    beyond_chance = one - other > _BURSTINESS * math.sqrt(one + other)
    return one > _TO_KEEP * other if already else one > _TO_TURN * other and beyond_chance
