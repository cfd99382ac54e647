"""From the criteria of the windows and of the year to a stage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from monitor.maturity._criteria import Thresholds
from monitor.maturity._latch import OFF, Latch
from monitor.maturity._snapshot import Finding, Form, Stage
from monitor.maturity._stretch import STRETCH
from monitor.maturity._year import Year

YEAR_SPEAKS_FROM = 5 * STRETCH

CORE_CRITERIA = ("lasting_core", "lasting_ties", "top_share")
DWINDLED = 0.25  # of the best year's activity
_CORE_AT_WORK = 0.2
_LIVELY = 0.5  # of the usual volume
_STILL_THERE = 0.65  # of the regulars, weighed by their work
_MISSED = 8  # fewer regulars may all be away at once


@dataclass(frozen=True)
class Findings:
    """What one snapshot gives to go on.

    `share` is the window's volume over the usual one, and `of_best` the year's activity over the best year's.
    """

    window: Sequence[Finding]
    yearly: Sequence[Finding]
    year: Year
    enough: bool = True
    share: float = 1.0
    lull: bool = False
    of_best: float = 1.0

    @property
    def is_young(self) -> bool:
        """Whether the windows must judge alone."""
        return self.year.age < YEAR_SPEAKS_FROM

    @property
    def shows_core(self) -> bool:
        """A core that meets the criteria of the year, and of which a fair part is still at work."""
        at_work = self.year.lately.core_present >= max(2, _CORE_AT_WORK * (self.year.lasting_core or 0))
        return self.by_year(*CORE_CRITERIA) and at_work

    def by_window(self, stage: Stage) -> bool | None:
        """Whether the window's criteria for this stage are met. None while that is open."""
        met = [each.met for each in self.window if each.stage == stage]
        return False if False in met else all(met) or None

    def by_year(self, *names: str) -> bool:
        return all(each.met for each in self.yearly if each.name in names)

    def vetoes(self, stage: Stage, thresholds: Thresholds) -> list[Finding]:
        """The unmet criteria of this stage that the user has made stricter. The year cannot overrule them."""
        return [
            each
            for each in self.window
            if each.stage == stage and not each.met and thresholds.is_raised(each.name)
        ]


@dataclass(frozen=True)
class Standing:
    """The stage that a community has if it is not dormant.

    `grown` is whether it has left infancy, `core` whether it has a lasting core on lasting ties, and
    `expert` whether its practice gain stands.
    """

    stage: Stage = "unknown"
    form: Form | None = None
    grown: bool = False
    core: Latch = OFF
    expert: bool = False

    @property
    def held(self) -> tuple[str, ...]:
        """The year's criteria that need only be kept. Those of the core are got and lost together."""
        return (*(CORE_CRITERIA if self.core.on else ()), *(("practice_gain",) if self.expert else ()))

    def after(self, evidence: Findings, step: int, thresholds: Thresholds) -> "Standing":
        grown = self._is_grown(evidence) and not evidence.vetoes("active", thresholds)
        core = self.core.after(evidence.shows_core, step, to_set=STRETCH, to_clear=3 * STRETCH)
        standing = Standing(
            "active" if grown else "infancy", None, grown, core, evidence.by_year("practice_gain")
        )
        needs_more = evidence.is_young or thresholds.is_raised("min_members", "min_ties")
        still_open = evidence.by_window("mature" if grown else "active") is None
        if (needs_more and not evidence.enough) or (evidence.is_young and still_open):
            return replace(standing, stage="unknown")
        if grown and not evidence.vetoes("mature", thresholds):
            if evidence.by_window("active") and evidence.by_window("mature"):
                return replace(standing, stage="mature", form="teams")
            if core.on:
                return replace(standing, stage="mature", form="expertise" if standing.expert else "core")
        return standing

    def _is_grown(self, evidence: Findings) -> bool:
        """Only lively traffic whose regulars have gone leads back to infancy. Dwindling does not."""
        if evidence.by_window("active"):
            return True
        if evidence.is_young:
            return False
        if regulars_have_gone(evidence.year):
            lively = evidence.enough and evidence.share >= _LIVELY and evidence.of_best >= DWINDLED
            return self.grown and not (lively and evidence.by_window("active") is False)
        return self.grown or evidence.by_year("regulars", "regular_share")


def regulars_have_gone(year: Year) -> bool:
    """Whether there are none, or so many stay away that it is no chance, and others do most of the work."""
    lately = year.lately
    away = lately.staying < _STILL_THERE and lately.missed >= _MISSED
    replaced = lately.regular_share is None or lately.regular_share.value < 0.5
    return not year.regulars or (away and replaced)
