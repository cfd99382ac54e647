"""How `judge` joins the detectors, on constructed measurements."""

from dataclasses import replace

import pytest

from monitor._times import DAY
from monitor.graph import Windows
from monitor.maturity import CRITERIA, Memory, Signals, _verdict
from monitor.maturity._dormancy import Volume
from monitor.maturity._evidence import Cusum
from monitor.maturity._latch import Latch
from monitor.maturity._measure import Measurement
from monitor.maturity._people import Turnout
from monitor.maturity._shift import Shift
from monitor.maturity._signals import Estimate
from monitor.maturity._spans import Span
from monitor.maturity._window_evidence import WindowEvidence
from tests.maturity.years import DEFAULTS, WINDOWS, year

YOUNG = year(end=100 * DAY, regulars=None, lasting_core=None, lasting_ties=None)
SETTLED = year(turnout=Turnout(20, 20))
DESERTED = year(by_stretch=(0, *[100] * 25), turnout=Turnout(20, 20))


def window(value=0.9, *, members=50, ties=100, interactions=1000):
    estimates = {each.name: Estimate(value, 0.001) for each in CRITERIA}
    return Measurement(Span(0, 0, 0, 0, 1), Signals(members, ties, interactions), estimates)


def judged(measured, of_year, memory=None, *, times=4, windows=WINDOWS, directed=True):
    memory, snapshots = memory or Memory(), []
    for _ in range(times):
        memory, snapshot = _verdict.judge(memory, measured, of_year, windows, DEFAULTS, directed=directed)
        snapshots.append(snapshot)
    return memory, snapshots


@pytest.mark.parametrize(
    ("members", "ties", "stage"), [(10, 15, "mature"), (9, 15, "unknown"), (10, 14, "unknown")]
)
def test_a_young_log_needs_ten_members_and_fifteen_ties(members, ties, stage):
    memory, (*_, last) = judged(window(members=members, ties=ties), YOUNG)
    assert (last.stage, last.score is None, last.form) == (
        stage,
        stage == "unknown",
        "teams" if stage == "mature" else None,
    )
    assert bool(memory.window_evidence.cusums) == (stage == "mature")


def test_nothing_leads_to_or_from_unknown_and_the_last_known_stage_is_kept():
    memory, snapshots = judged(window(), YOUNG)
    memory, thin = judged(window(members=5), YOUNG, memory, times=1)
    assert (memory.stage, thin[0].stage, memory.window_evidence.thin_for) == (
        "mature",
        "unknown",
        WINDOWS.step,
    )
    assert not any(each.event for each in (*snapshots, *thin))


def test_a_collapse_is_a_transition_teaches_nothing_and_leaves_no_risk():
    lively, (*_, last) = judged(window(), SETTLED)
    memory, snapshots = judged(window(0, interactions=1), DESERTED, lively)
    events = [(each.kind, each.before, each.after) for snapshot in snapshots for each in snapshot.events]
    assert events == [("transition", "mature", "dormant")]
    assert (memory.window_evidence, memory.volume.interactions) == (lively.window_evidence, 1000)
    assert last.signals.risk > 0 and snapshots[-1].signals.risk is None
    assert [each.threshold for each in snapshots[-1].findings] == [each.threshold for each in last.findings]


def test_what_never_had_a_stage_does_not_collapse():
    collapsed = Memory(volume=Volume(1000, 50, 100, 6, Latch(on=True)))
    assert judged(window(interactions=1), YOUNG, collapsed, times=1)[1][0].stage == "unknown"


def test_a_dormant_community_does_not_recover_from_its_decline():
    memory, _ = judged(window(), SETTLED)
    warned = replace(memory.detectors.decline, warned=Latch(on=True), level=1300)
    memory = replace(memory, detectors=replace(memory.detectors, decline=warned))
    assert [
        each.kind for snapshot in judged(window(), SETTLED, memory, times=12)[1] for each in snapshot.warnings
    ] == ["recovery"]
    _, snapshots = judged(window(0, interactions=1), DESERTED, memory, times=12)
    assert snapshots[-1].standing_warnings == ("decline",)


def test_reciprocity_counts_only_where_ties_have_a_direction():
    names = [
        {each.name for each in judged(window(), YOUNG, directed=d)[1][0].findings} for d in (True, False)
    ]
    assert names[0] - names[1] == {"reciprocity"} and len(names[1]) == 4


def test_a_snapshot_weighs_its_step_and_never_more_than_half_a_window():
    weights = [
        judged(window(), YOUNG, times=1, windows=Windows(28 * DAY, days * DAY))[0].volume.windows
        for days in (7, 28)
    ]
    assert weights == [0.25, 0.5]


@pytest.mark.parametrize(
    ("pooled", "interactions", "learns"), [(0.66, 500, False), (0.99, 500, True), (0.66, 1500, True)]
)
def test_a_lower_volume_is_not_learnt_while_a_criterion_leans_on_its_discount(pooled, interactions, learns):
    evidence = WindowEvidence({"retention": Cusum(True, pooled=pooled)})
    before = Memory("active", window_evidence=evidence, volume=Volume(1000, 50, 100, 6))
    memory, _ = judged(window(0.66, interactions=interactions), YOUNG, before, times=1)
    assert (memory.volume.interactions != 1000) == learns


def test_a_shift_is_an_event_of_a_stage_that_stays_and_is_not_dormant(monkeypatch):
    memory, _ = judged(window(), SETTLED)
    monkeypatch.setattr(_verdict, "watch", lambda baseline, *_: (baseline, Shift(0.1, 0.5)))
    assert judged(window(), SETTLED, memory, times=1)[1][0].event.kind == "shift"
    dormant = replace(memory, stage="dormant", volume=replace(memory.volume, collapse=Latch(on=True)))
    assert judged(window(), SETTLED, dormant, times=1)[1][0].event is None
