"""The year beside the window: the 364 days up to the last midnight, and the 364 before those."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monitor._times import DAY
from monitor.graph import Longs, Traces
from monitor.maturity._behaviour import effective_count, share_of
from monitor.maturity._people import (
    QUIET_STRETCHES,
    REGULAR_STRETCHES,
    Attendance,
    Newcomers,
    QuietRegulars,
    Register,
    Turnout,
    absence_factor,
    are_regular,
    newcomers,
    quiet_regulars,
    stretches_active,
    top_share,
    turnout,
)
from monitor.maturity._practice import MainArea, Practice, lasting_ties, pooled, practice_gain
from monitor.maturity._signals import Estimate
from monitor.maturity._stretch import HALF_YEAR, STRETCH, STRETCH_DAYS, STRETCHES_A_YEAR, YEAR, Stretch

YEARS_LOOK_BACK = 2 * YEAR + STRETCH

_SHOWS_REGULARS = (REGULAR_STRETCHES - 1) * STRETCH
_POOLED_GAINS = 7
_WEEKLY = 4  # days in a stretch


@dataclass(frozen=True)
class Lately:
    """Who was there in the year's last 28 days."""

    contributors: int = 0
    regular_share: Estimate | None = None
    missed: float = 0.0
    """How many more regulars their record would have expected."""
    staying: float = 0.0
    """The share of the regulars that has been seen, each weighed by their work. See `_lately`."""
    regulars_seen: int = 0
    core_present: int = 0
    keepers: int = 0
    """Regulars who were there every week or so."""
    by_keepers: float = 0.0


@dataclass(frozen=True)
class Year:
    """The year up to `end` of a log that `began` then. None means that the log is too young to show it.

    Activity is in member-days. `by_stretch` is that of two years, latest first. The `lasting_ties`, the
    `main_areas` and the latest of the `gains` are as of the last closed stretch.
    """

    began: int
    end: int
    by_stretch: tuple[int, ...] = ()
    contributors: int = 0
    regulars: int | None = None
    by_regulars: int = 0
    lasting_core: int | None = None
    absence_factor: int | None = None
    top_share: float | None = None
    lately: Lately = Lately()
    lasting_ties: Estimate | None = None
    gains: tuple[Estimate, ...] = ()
    main_areas: tuple[MainArea, ...] = ()
    half_year_top_share: float | None = None
    quiet_regulars: QuietRegulars | None = None
    turnout: Turnout = field(default_factory=Turnout)
    newcomers: Newcomers = field(default_factory=Newcomers)

    @property
    def age(self) -> int:
        return self.end - self.began

    @property
    def activity(self) -> int:
        return sum(self.by_stretch[:STRETCHES_A_YEAR])

    def pace(self, stretches: int) -> float:
        """The activity that a year would have at the pace of the last few stretches."""
        return sum(self.by_stretch[:stretches]) * STRETCHES_A_YEAR / stretches

    @property
    def practice_gain(self) -> Estimate | None:
        return pooled(self.gains) if self.gains else None

    def signals(self) -> dict[str, Any]:
        """Its part of a snapshot's `Signals`."""
        share, ties, gain = self.lately.regular_share, self.lasting_ties, self.practice_gain
        return {
            "activity": self.activity,
            "contributors": self.contributors,
            "regulars": self.regulars,
            "regular_share": share and share.value,
            "lasting_core": self.lasting_core,
            "lasting_ties": ties and ties.value,
            "absence_factor": self.absence_factor,
            "top_share": self.top_share,
            "practice_gain": gain and gain.value,
            "practice_gain_error": gain and gain.error,
            "new_contributors": self.newcomers.arrived,
            "newcomer_return": self.newcomers.returned,
        }


class Years:
    """Measures one year after another. It reads the rows only of the stretches that are not `kept`."""

    def __init__(self, traces: Traces, kept: Callable[[int], Stretch | None]) -> None:
        self._traces, self._kept = traces, kept
        self._register: Register | None = None
        self._unkept: dict[int, Stretch] = {}

    def at(self, end: int, before: Year | None) -> Year:
        """The year of the snapshot at `end`. `before` is that of the snapshot before it."""
        midnight = end // DAY * DAY
        if before and before.end == midnight:
            return before
        index, passed = divmod(midnight // DAY, STRETCH_DAYS)
        register = self.register_at(index)
        began = before.began if before else self._began(register)
        year = _count_people(register.attendance(passed), began, midnight)
        if before and before.end // STRETCH == index:
            return replace(
                year, lasting_ties=before.lasting_ties, gains=before.gains, main_areas=before.main_areas
            )
        closed, practice = register.attendance(0), Practice.of(register)
        gain = practice_gain(practice.member, practice.area, seed=index)
        return replace(
            year,
            lasting_ties=lasting_ties(register, closed.lasting_core()),
            gains=(*(before.gains if before else ()), gain)[-_POOLED_GAINS:] if gain else (),
            main_areas=practice.main_areas(int(closed.this_year.sum(dtype=np.int64))),
        )

    def take_closed(self, end: int) -> tuple[Stretch, ...]:
        """The stretches summed up since the last call that are complete at `end`."""
        return tuple(self._unkept.pop(index) for index in sorted(self._unkept) if index < end // STRETCH)

    def register_at(self, index: int) -> Register:
        if self._register is None or self._register.stretches[0].index != index:
            held = {each.index: each for each in self._register.stretches} if self._register else {}
            wanted = range(index, index - YEARS_LOOK_BACK // STRETCH, -1)
            self._register = Register.of([held.get(each) or self._stretch(each) for each in wanted])
        return self._register

    def _stretch(self, index: int) -> Stretch:
        stretch = self._kept(index)
        if stretch is None:
            stretch = Stretch.of(self._traces, index)
            if len(stretch.keys):
                self._unkept[index] = stretch
        return stretch

    def _began(self, register: Register) -> int:
        """Where rows have expired, the summaries reach further back than they do."""
        first = self._traces.first
        summed_up = (each.index * STRETCH for each in register.stretches if len(each.keys))
        return min((start for start in summed_up if start + STRETCH < first), default=first)


def _count_people(attendance: Attendance, began: int, end: int) -> Year:
    days, age = attendance.this_year, end - began
    activity, stretches = days.sum(axis=0, dtype=np.int64), stretches_active(days)
    regular, total = stretches >= REGULAR_STRETCHES, int(activity.sum())
    core = regular & are_regular(attendance.last_year)
    return Year(
        began,
        end,
        by_stretch=tuple(attendance.days.sum(axis=1, dtype=np.int64).tolist()),
        contributors=int(np.count_nonzero(activity)),
        regulars=int(regular.sum()) if age > _SHOWS_REGULARS else None,
        by_regulars=int(activity[regular].sum()),
        lasting_core=int(core.sum()) if age > YEAR + _SHOWS_REGULARS else None,
        absence_factor=absence_factor(activity) if total else None,
        top_share=top_share(days),
        lately=_lately(days, activity, stretches, core, age),
        half_year_top_share=top_share(days[:HALF_YEAR]),
        quiet_regulars=quiet_regulars(attendance) if age >= YEAR + QUIET_STRETCHES * STRETCH else None,
        turnout=turnout(attendance),
        newcomers=newcomers(attendance, observed=age // STRETCH),
    )


def _lately(
    year: NDArray[np.uint8], activity: Longs, stretches: NDArray[np.uint8], core: NDArray[np.bool_], age: int
) -> Lately:
    """Where some have been regulars for years, a regular counts as seen for 12 weeks, and not for 4."""
    days, regular = year[0], stretches >= REGULAR_STRETCHES
    present, keeping = regular & (days > 0), regular & (days >= _WEEKLY)
    seen = regular & year[:3].any(axis=0) if core.any() else present
    observed = min(max(-(-age // STRETCH), 1), STRETCHES_A_YEAR)
    work = days[days > 0].astype(np.float64)
    shows_share = len(work) and age > _SHOWS_REGULARS
    return Lately(
        contributors=len(work),
        regular_share=share_of(days[present].sum() / work.sum(), effective_count(work))
        if shows_share
        else None,
        missed=float(stretches[regular].sum(dtype=np.int64) / observed - present.sum()),
        staying=float(activity[seen].sum() / max(activity[regular].sum(), 1)),
        regulars_seen=int(seen.sum()),
        core_present=int((core & present).sum()),
        keepers=int(keeping.sum()),
        by_keepers=float(days[keeping].sum() / max(work.sum(), 1)),
    )
