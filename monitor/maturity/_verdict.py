"""From one measurement after another to stages. Each detector has its own file; this one joins them."""

from dataclasses import dataclass, field, replace

from monitor.graph import Windows
from monitor.maturity import _words
from monitor.maturity._criteria import CRITERIA, Thresholds
from monitor.maturity._dormancy import Vitality, Volume
from monitor.maturity._groups import identify
from monitor.maturity._measure import Measurement
from monitor.maturity._risk import risk
from monitor.maturity._score import recent_members, score
from monitor.maturity._shift import Baseline, Shift, watch
from monitor.maturity._snapshot import Event, Form, Snapshot, Stage, Trend
from monitor.maturity._stages import Findings, Standing
from monitor.maturity._tenure import weigh_year
from monitor.maturity._trend import trend
from monitor.maturity._warnings import Detectors
from monitor.maturity._window_evidence import WindowEvidence
from monitor.maturity._year import Year


@dataclass(frozen=True)
class Memory:
    """All that the next verdict needs of the earlier ones. `stage` is the last that was not unknown."""

    stage: Stage = "unknown"
    standing: Standing = field(default_factory=Standing)
    window_evidence: WindowEvidence = field(default_factory=WindowEvidence)
    volume: Volume = field(default_factory=Volume)
    vitality: Vitality = field(default_factory=Vitality)
    baseline: Baseline = field(default_factory=Baseline)
    year: Year | None = None
    members: float | None = None
    community_ids: tuple[int, ...] = ()
    issued_ids: int = 0
    detectors: Detectors = field(default_factory=Detectors)
    trend: Trend | None = None


def judge(
    before: Memory, seen: Measurement, year: Year, windows: Windows, thresholds: Thresholds, *, directed: bool
) -> tuple[Memory, Snapshot]:
    """The verdict on the next window and its year, and what to remember of it."""
    memory, evidence, shift = _weigh(before, seen, year, windows, thresholds, directed)
    standing, vitality = before.standing.after(evidence, windows.step, thresholds), memory.vitality
    collapsed = memory.volume.collapse.on and before.stage != "unknown"
    stage = "dormant" if collapsed or vitality.withered.on else standing.stage
    groups, issued = identify(seen.groups, before.community_ids, before.issued_ids)
    members = recent_members(before.members, seen.signals, year, windows)
    memory = replace(
        memory,
        stage=before.stage if stage == "unknown" else stage,
        standing=standing,
        members=members,
        community_ids=tuple(each.id for each in groups.communities),
        issued_ids=issued,
    )
    signals = replace(seen.signals, **year.signals())
    verdict = _words.Verdict(stage, standing.form, signals, evidence, memory.volume, vitality, thresholds)
    snapshot = Snapshot(
        seen.span.end,
        stage,
        verdict.reason(),
        signals,
        score=None if stage == "unknown" else score(evidence, members, vitality, thresholds),
        findings=tuple(evidence.window),
        missing=verdict.missing(),
        communities=groups.communities,
        links=groups.links,
        teams=seen.teams,
        form=standing.form if stage == "mature" else None,
        year_findings=tuple(evidence.yearly),
    )
    event = _event(before.stage, before.standing.form, snapshot, verdict, shift)
    return _look_ahead(memory, replace(snapshot, event=event), year, windows.step)


def _look_ahead(memory: Memory, snapshot: Snapshot, year: Year, step: int) -> tuple[Memory, Snapshot]:
    """Add the trend, the risk and the warnings. A dormant community has nothing left to risk."""
    stage = memory.stage
    detectors, alarms = memory.detectors.watch(year, step, dormant=stage == "dormant")
    direction = trend(memory.trend, year, detectors.decline)
    halving = None if stage == "dormant" else risk(year, memory.vitality.best)
    return replace(memory, detectors=detectors, trend=direction), replace(
        snapshot,
        signals=replace(snapshot.signals, risk=halving.chance if halving else None),
        risk_drivers=halving.drivers if halving else (),
        trend=direction,
        warnings=tuple(
            Event(alarm.kind, snapshot.end, stage, stage, alarm.reason, level=alarm.level) for alarm in alarms
        ),
        standing_warnings=detectors.standing,
    )


def _weigh(
    memory: Memory, seen: Measurement, year: Year, windows: Windows, thresholds: Thresholds, directed: bool
) -> tuple[Memory, Findings, Shift | None]:
    """A lull teaches nothing. A thin window teaches the usual volume, and any other the criteria too."""
    signals, weight = seen.signals, min(windows.step / windows.length, 0.5)
    criteria = [each for each in CRITERIA if directed or each.name != "reciprocity"]
    window_evidence, baseline, shift = memory.window_evidence, memory.baseline, None
    lull = memory.volume.is_lull(signals, year, windows, thresholds)
    volume = memory.volume.watch(lull, windows, thresholds)
    share = volume.share(signals.interactions)
    enough = signals.members >= thresholds.min_members and signals.ties >= thresholds.min_ties
    weighed = enough and not lull
    if weighed:
        window_evidence = window_evidence.weigh(criteria, seen, thresholds, weight=weight, share=share)
        baseline, shift = watch(baseline, seen, windows.length, thresholds)
    elif not lull:
        window_evidence = window_evidence.pass_over(windows)
    if not lull:
        # Learning a lower volume would take away the discount of a criterion that leans on it.
        leans = share < 1 and any(window_evidence.is_strained(each, thresholds) for each in criteria)
        volume = volume.learn(signals, year, weight, keep_interactions=leans)
    findings = [window_evidence.finding(each, seen, thresholds, share if weighed else 1) for each in criteria]
    yearly = weigh_year(year, memory.standing.held)
    vitality = memory.vitality.watch(signals, year, windows, thresholds)
    memory = replace(
        memory,
        window_evidence=window_evidence,
        volume=volume,
        vitality=vitality,
        baseline=baseline,
        year=year,
    )
    return memory, Findings(findings, yearly, year, enough, share, lull, vitality.share(year.activity)), shift


def _event(
    stage: Stage, form: Form | None, snapshot: Snapshot, verdict: _words.Verdict, shift: Shift | None
) -> Event | None:
    """A transition from the `stage` and `form` before, or else a shift. Nothing leads to or from unknown."""
    if "unknown" in (stage, snapshot.stage):
        return None
    changed = _words.most_changed(snapshot.communities)
    if stage != snapshot.stage:
        return Event(
            "transition", snapshot.end, stage, snapshot.stage, verdict.change(stage, form, changed), changed
        )
    if shift and stage != "dormant":
        return Event("shift", snapshot.end, stage, stage, _words.shift(shift, changed), changed)
    return None
