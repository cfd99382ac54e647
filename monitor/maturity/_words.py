"""Verdicts in plain words: two short sentences, borne out by their figures. None holds a member's name."""

from collections.abc import Sequence
from dataclasses import dataclass

from monitor.maturity._criteria import CRITERIA, Thresholds
from monitor.maturity._dormancy import REVIVAL, SILENT_STRETCHES, Vitality, Volume, is_silent
from monitor.maturity._phrases import counted, listed, percent, sentences
from monitor.maturity._shift import Shift
from monitor.maturity._signals import Signals
from monitor.maturity._snapshot import Community, Finding, Form, Stage
from monitor.maturity._stages import CORE_CRITERIA, DWINDLED, Findings, regulars_have_gone

_CRITERIA = {criterion.name: criterion for criterion in CRITERIA}
_NEXT: dict[Stage, Stage] = {"infancy": "active", "active": "mature"}
_ORIGINS = {"birth": "new; ", "split": "split off; ", "merge": "merged; ", None: ""}
_NAMED = 3

NO_TIMES = "This graph has no times, so nothing shows whether members return or ties last."


@dataclass(frozen=True)
class Verdict:
    """A stage, and all that there is to say about it."""

    stage: Stage
    form: Form | None
    signals: Signals
    evidence: Findings
    volume: Volume
    vitality: Vitality
    thresholds: Thresholds

    def reason(self) -> str:
        return sentences(*self._clauses())

    def change(self, stage: Stage, form: Form | None, changed: Sequence[Community]) -> str:
        """Why the community has come here from that `stage` and `form`."""
        first, second = self._clauses()
        if stage == "dormant" and (self.evidence.is_young or self._pace >= DWINDLED):
            return sentences("activity has returned", first)
        if self.stage == "mature" and self.form == "teams":
            return sentences(first, _communities(changed))
        if (stage, self.stage) == ("mature", "active"):
            lost = self._window_lacks() if form == "teams" else self._year_lacks()
            return sentences(next(iter(lost), second), first)
        return sentences(first, second)

    def missing(self) -> tuple[str, ...]:
        """What stands between this stage and the next: by the way of the windows, and by that of the year."""
        if self.stage == "dormant":
            return (sentences(self._to_wake_up()),)
        lacks = self._window_lacks()
        if self.stage in _NEXT and not self.evidence.vetoes(_NEXT[self.stage], self.thresholds):
            lacks += self._year_lacks()
        return tuple(map(sentences, lacks))

    @property
    def _pace(self) -> float:
        return self.vitality.share(self.evidence.year.pace(3))

    def _clauses(self) -> tuple[str, str]:
        """What is so, and then the figures or what is lacking."""
        match self.stage:
            case "unknown":
                return self._unknown()
            case "dormant":
                return self._dormant()
            case "mature" if self.form == "teams":
                return self._teams()
            case "mature":
                return self._core()
            case "active":
                return self._active(), self._main_lack()
            case _:
                return self._infancy()

    def _unknown(self) -> tuple[str, str]:
        signals, thresholds = self.signals, self.thresholds
        if not signals.interactions:
            return "there were no interactions in this window", ""
        if not self.evidence.enough:
            return "too little to judge", (
                f"this window has {counted(signals.members, 'member')} and {counted(signals.ties, 'tie')}, "
                f"where {thresholds.min_members} and {thresholds.min_ties} are needed"
            )
        waiting = next(each for each in self.evidence.window if each.met is None)
        return (
            "too early to say",
            f"more windows are needed to tell whether {_CRITERIA[waiting.name].present}",
        )

    def _dormant(self) -> tuple[str, str]:
        year = self.evidence.year
        if not self.vitality.withered.on:
            return "activity has collapsed", (
                f"this window has {counted(self.signals.interactions, 'interaction')}, "
                f"where about {self.volume.interactions:,.0f} were usual"
            )
        days = counted(year.activity, "member-day")
        activity = f"the last year had {days} of work, and the best had {self.vitality.best:,}"
        if is_silent(year):
            return f"no one has contributed for {SILENT_STRETCHES * 4} weeks or more", activity
        if self.vitality.share(year.activity) >= 2 * self.thresholds.dormant_below:
            return "it fell silent, and has yet to pick up again", activity
        return "activity has withered, and too few regulars keep it alive", activity

    def _to_wake_up(self) -> str:
        if self.vitality.withered.on:
            return "regulars must come back, or activity must pick up and last"
        needed = max(REVIVAL * self.thresholds.dormant_below * self.volume.interactions, 1)
        return f"activity must return to {counted(round(needed), 'interaction')} a window, and stay there"

    def _teams(self) -> tuple[str, str]:
        first = "members have settled into teams that last"
        gain = next(each for each in self.evidence.window if each.name == "structure_gain")
        if self.evidence.lull or not self.evidence.enough:
            return first, "this window is too quiet to judge anew, so that verdict stands"
        if gain.value is None or gain.value < gain.threshold:
            return first, "they hardly show in this window, which is not yet enough to change the verdict"
        return first, _CRITERIA[gain.name].figure.format(gain.value)

    def _core(self) -> tuple[str, str]:
        signals = self.signals
        if not self.evidence.shows_core:
            had = "its expertise rests on a core that" if self.form == "expertise" else "its lasting core"
            return f"{had} is in doubt", self._core_lacks()[0]
        core = f"a lasting core of {signals.lasting_core:,}"
        if self.form == "core":
            return f"{core} has worked together since the year before", _busiest(signals.top_share or 0)
        return f"{core} has expertise: members keep to their own areas", (
            f"who works on what compresses {percent(signals.practice_gain or 0)} better than chance"
        )

    def _active(self) -> str:
        year = self.evidence.year
        regulars, share = year.lately.regulars_seen, self._pace
        pace = f"at {percent(share)} of its best year's pace"
        if self.evidence.is_young or (self.evidence.by_window("active") and not regulars):
            return listed(
                _CRITERIA[each.name].present for each in self.evidence.window if each.stage == "active"
            )
        if not regulars:
            return f"it goes on, {pace}, with no regular at work" if share else "it has paused"
        if share < DWINDLED:
            return f"{counted(regulars, 'regular')} {'keeps' if regulars == 1 else 'keep'} it alive, {pace}"
        work = f"{'does' if year.regulars == 1 else 'do'} {percent(year.by_regulars / year.activity)}"
        return f"{counted(year.regulars or 0, 'regular')} {work} of the work"

    def _infancy(self) -> tuple[str, str]:
        window, year = self._window_lacks(), self._year_lacks()
        if self.evidence.is_young or self.evidence.vetoes("active", self.thresholds) or not year:
            first, second, *_ = (*window, "", "")
            return first or "members have yet to settle in", second
        return year[0], next(iter(window), "")

    def _main_lack(self) -> str:
        """Of the two ways to maturity, the year's is the usual one, once the log is long enough for it."""
        by_year = self.signals.lasting_core is not None and not self.evidence.vetoes(
            "mature", self.thresholds
        )
        lacks = self._year_lacks() if by_year else self._window_lacks()
        return next(iter(lacks), "it is too young to have a lasting core")

    def _window_lacks(self) -> list[str]:
        stage = _NEXT.get(self.stage)
        vetoes = self.evidence.vetoes(stage, self.thresholds) if stage else []
        unmet = [each for each in self.evidence.window if each.stage == stage and each.met is False]
        return [_window_lack(each) for each in dict.fromkeys((*vetoes, *unmet))]

    def _year_lacks(self) -> list[str]:
        if self.stage != "infancy":
            return self._core_lacks() if self.stage == "active" else []
        if self.signals.regulars and regulars_have_gone(self.evidence.year):
            return ["regulars do not stay, and others do most of the work"]
        return [_year_lack(each) for each in self.evidence.yearly if each.stage == "active" and not each.met][
            :1
        ]

    def _core_lacks(self) -> list[str]:
        unmet = [each for each in self.evidence.yearly if each.name in CORE_CRITERIA and not each.met]
        if unmet:  # without a core there are no ties of the core to speak of
            without_core = unmet[0].name == "lasting_core"
            return [_year_lack(each) for each in unmet if not (without_core and each.name == "lasting_ties")]
        if self.evidence.shows_core:
            return ["its lasting core is not yet confirmed"]
        return ["most of its lasting core has been away for four weeks"]


def _window_lack(finding: Finding) -> str:
    """Figures are given only where they plainly fall short."""
    criterion = _CRITERIA[finding.name]
    if finding.value is None:
        return f"the window cannot show that {criterion.present}"
    if not _falls_short(finding):
        return f"it is not yet confirmed that {criterion.present}"
    figure = criterion.figure.format(max(finding.value, 0))
    return f"{criterion.absent} ({figure}; {finding.threshold:.0%} is needed)"


def _year_lack(finding: Finding) -> str:
    value, needed = finding.value, finding.threshold
    match finding.name, value:
        case "regulars", None:
            return "it is too young to have regulars"
        case "lasting_core", None:
            return "it is too young to have a lasting core"
        case "lasting_ties", None:
            return "the lasting core has not interacted"
        case _, None:
            return "no one has contributed lately"
        case "regulars", _:
            return f"it has {counted(int(value or 0), 'regular')}, where {needed:.0f} are needed"
        case "lasting_core", _:
            stayed = counted(int(value or 0), "regular")
            return f"{stayed} stayed on from the year before, where a lasting core takes {needed:.0f}"
        case "top_share", _:
            return f"too much rests on one member, who does {percent(value or 0)} of the work"
        case "regular_share", _:
            return "too much of the work is by members who only pass through"
        case _:
            return "too few of the core's ties last from one year to the next"


def _falls_short(finding: Finding) -> bool:
    return round(100 * (finding.value or 0)) < round(100 * finding.threshold)


def _busiest(share: float) -> str:
    return f"the busiest member does {percent(share)} of the work"


def shift(found: Shift, changed: Sequence[Community]) -> str:
    fit = f"their fit with the previous window is {max(found.fit, 0):.0%}, where {found.usual:.0%} is usual"
    return sentences(f"members have regrouped: {fit}", _communities(changed))


def most_changed(communities: Sequence[Community]) -> tuple[Community, ...]:
    """If none has changed, the largest."""
    changed = [each for each in communities if each.regrouped or each.origin] or communities
    return tuple(sorted(changed, key=lambda each: (-each.regrouped, -each.members))[:_NAMED])


def _communities(named: Sequence[Community]) -> str:
    if any(each.regrouped or each.origin for each in named):
        message = (
            f"community {each.id} ({_ORIGINS[each.origin]}{each.regrouped} of {each.members} moved in)"
            for each in named
        )
        return f"changed most: {listed(message)}"
    return (
        f"largest: {listed(f'community {each.id} ({each.members} members)' for each in named)}"
        if named
        else ""
    )
