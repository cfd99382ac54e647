"""How a window's circumstances change the weight of what it shows."""

import pytest

from monitor._times import DAY
from monitor.graph import Windows
from monitor.maturity import CRITERIA, Signals
from monitor.maturity._evidence import Cusum
from monitor.maturity._measure import Measurement
from monitor.maturity._signals import Estimate
from monitor.maturity._spans import Span
from monitor.maturity._window_evidence import WindowEvidence
from tests.maturity.years import DEFAULTS, WINDOWS

RETENTION, RECIPROCITY, GAIN, PERSISTENCE, _ = CRITERIA
MET = WindowEvidence({each.name: Cusum(met=True) for each in CRITERIA})


def seen(value=0.0, gain=None, coverage=1.0, previous=0):
    estimates = {each.name: Estimate(value, 0) for each in CRITERIA}
    return Measurement(Span(0, 0, 0, previous, coverage), Signals(structure_gain=gain), estimates)


def weighed(measured, start=MET, share=1):
    return start.weigh(CRITERIA, measured, DEFAULTS, weight=0.25, share=share).cusums


def test_what_looks_back_waits_for_a_whole_window_of_past():
    assert set(weighed(seen(coverage=0.24), WindowEvidence())) == {"reciprocity", "structure_gain"}
    assert len(weighed(seen(coverage=0.25), WindowEvidence())) == len(CRITERIA)


@pytest.mark.parametrize(
    ("gain", "share", "patient"), [(0.06, 1, True), (0.06, 2, True), (0.059, 1, False), (None, 1, False)]
)
def test_while_clusters_stand_maturity_is_lost_four_times_as_slowly(gain, share, patient):
    cusums = weighed(seen(gain=gain), share=share)
    assert (cusums["persistence"].evidence, cusums["retention"].evidence) == (
        0.1875 if patient else 0.75,
        0.75,
    )


def test_in_a_quieter_window_fainter_clusters_count_as_standing():
    slow, fast = (weighed(seen(gain=gain), share=0.9)["persistence"].evidence for gain in (0.055, 0.053))
    assert fast == 4 * slow


@pytest.mark.parametrize(
    ("criterion", "measured", "share", "discount"),
    [
        (GAIN, seen(), 0.8, 0.8),
        (GAIN, seen(), 3, 1),
        (GAIN, seen(), 0, 1),
        (GAIN, seen(coverage=0.512), 1, 1),
        (RETENTION, seen(coverage=0.512), 1, 0.8**0.25),
        (RETENTION, seen(coverage=0, previous=None), 0.8, 0.8**0.25),
    ],
)
def test_little_volume_or_little_past_lowers_the_bar_for_keeping(criterion, measured, share, discount):
    finding = MET.finding(criterion, measured, DEFAULTS, share)
    assert finding.threshold == pytest.approx(DEFAULTS.of(criterion).leave * discount)


@pytest.mark.parametrize(
    ("windows", "steps"), [(WINDOWS, 8), (Windows(DAY, DAY), 56), (Windows(70 * DAY, DAY), 140)]
)
def test_evidence_lapses_after_two_thin_windows_or_stretches(windows, steps):
    evidence = MET
    for _ in range(steps):
        evidence = evidence.pass_over(windows)
    assert (evidence.cusums, evidence.pass_over(windows).cusums) == (MET.cusums, {})


@pytest.mark.parametrize(
    ("cusum", "strained"),
    [
        (Cusum(True, pooled=0.69), True),
        (Cusum(True, pooled=0.7), False),
        (Cusum(False, pooled=0), False),
        (Cusum(True), True),
    ],
)
def test_a_criterion_is_strained_when_it_is_met_and_could_not_be_got_anew(cusum, strained):
    assert WindowEvidence({"retention": cusum}).is_strained(RETENTION, DEFAULTS) == strained
