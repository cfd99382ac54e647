"""The two ways to dormancy: a collapse, which windows show within weeks, and withering, which takes years."""

from dataclasses import dataclass, replace

from monitor.graph import Windows
from monitor.maturity._criteria import Thresholds
from monitor.maturity._latch import OFF, Latch
from monitor.maturity._signals import Signals
from monitor.maturity._stretch import STRETCH, YEAR
from monitor.maturity._year import Year

REVIVAL = 1.5  # times the dormant share
SILENT_STRETCHES = 6

_AVERAGED_OVER = 6.0  # windows
_LARGEST_JUMP = 4.0  # a burst moves the usual volume no more than this multiple of it would
_BUSY = 50  # member-days in a stretch; with fewer, an empty month can be chance
_A_FEW = range(2, 10)
_KEPT_ALIVE = 0.25  # of the year's activity, by regulars
_REVIVED_DAYS = 13  # in a year


@dataclass(frozen=True)
class Volume:
    """What is usual, on average over so many `windows`, and whether it has collapsed.

    `interactions` and `members` are those of a window, and `activity` is that of 28 days.
    """

    interactions: float = 0.0
    members: float = 0.0
    activity: float = 0.0
    windows: float = 0.0
    collapse: Latch = OFF
    collapsed_for: int = 0

    def share(self, interactions: int) -> float:
        return interactions / self.interactions if self.interactions else 1.0

    def is_lull(self, signals: Signals, year: Year, windows: Windows, thresholds: Thresholds) -> bool:
        """Whether the window is too quiet to be one of this community's.

        A handful of people may well pause for a month or two, and a few who carry on are no lull either.
        Nor is a month in which people are there, but answer each other little.
        """
        below = thresholds.dormant_below * (REVIVAL if self.collapse.on else 1)
        if self.members < thresholds.min_members or _few_carry_on(year):
            return False
        quiet = self.share(signals.interactions) < below
        if windows.length < STRETCH:
            return quiet
        deserted = _is_busy(year) and year.by_stretch[0] < below * self.activity
        return (quiet or deserted) if self.collapse.on else (quiet and deserted)

    def watch(self, lull: bool, windows: Windows, thresholds: Thresholds) -> "Volume":
        """A collapse begins after a window's worth of lulls, and ends after as many other snapshots.

        After a year it ends in any case, since by then the year tells whether anyone is left.
        """
        if self.collapsed_for >= YEAR:
            return Volume()
        to_clear = max(windows.length, 2 * windows.step)
        to_set = max(to_clear, thresholds.dormant_after - windows.length + windows.step)
        collapse = self.collapse.after(lull, windows.step, to_set=to_set, to_clear=to_clear)
        if self.collapse.on and not collapse.on:  # what is usual from now on has to be learnt again
            return replace(self, collapse=collapse, collapsed_for=0, windows=1.0)
        return replace(self, collapse=collapse, collapsed_for=self.collapsed_for + windows.step * collapse.on)

    def learn(self, signals: Signals, year: Year, weight: float, *, keep_interactions: bool) -> "Volume":
        """Take a snapshot that brings `weight` windows of new data into the averages."""
        windows = min(self.windows + weight, _AVERAGED_OVER)

        def averaged(usual: float, value: float) -> float:
            counted = min(value, _LARGEST_JUMP * usual) if usual >= 1 else value
            return usual + (counted - usual) * weight / windows

        return replace(
            self,
            interactions=averaged(
                self.interactions, self.interactions if keep_interactions else signals.interactions
            ),
            members=averaged(self.members, signals.members),
            activity=averaged(self.activity, year.by_stretch[0]),
            windows=windows,
        )


def _is_busy(year: Year) -> bool:
    """Whether three in four of its stretches were, not counting the last two."""
    earlier = sorted(year.by_stretch[2 : max(year.age // STRETCH, 3)])
    return earlier[len(earlier) // 4] >= _BUSY


def _few_carry_on(year: Year) -> bool:
    return year.lately.keepers in _A_FEW and year.lately.by_keepers >= 0.5


@dataclass(frozen=True)
class Vitality:
    """The activity of the `best` year so far, and whether the community has `withered` since."""

    best: int = 0
    withered: Latch = OFF

    def share(self, activity: float) -> float:
        return activity / self.best if self.best else 1.0

    def watch(self, signals: Signals, year: Year, windows: Windows, thresholds: Thresholds) -> "Vitality":
        """It withers in half a year of silence, or when little is left and no regulars keep that alive.

        It revives with twice that little, or when regulars are back and do most of it.
        """
        best, below = max(self.best, year.activity), thresholds.dormant_below
        if windows.length > YEAR or not (best and below):  # a series of yearly graphs is silent in between
            return Vitality(best)
        if is_silent(year) and not signals.interactions:
            return Vitality(best, Latch(on=True))
        if self.withered.on:
            regulars_back = year.by_regulars >= max(_REVIVED_DAYS, 2 * _KEPT_ALIVE * year.activity)
            lively = year.pace(3) >= max(2 * below * best, 2 * _REVIVED_DAYS)
            withered = not (lively or (regulars_back and year.pace(3) >= _REVIVED_DAYS))
        else:
            little = max(year.activity, year.pace(3)) < below * best
            withered = little and year.by_regulars <= _KEPT_ALIVE * year.activity
        return Vitality(
            best, self.withered.after(withered, windows.step, to_set=2 * STRETCH, to_clear=2 * STRETCH)
        )


def is_silent(year: Year) -> bool:
    return not any(year.by_stretch[:SILENT_STRETCHES])
