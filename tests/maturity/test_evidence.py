"""The CUSUM test on one criterion, fed with constructed estimates."""

import pytest

from monitor.maturity import CRITERIA, Threshold
from monitor.maturity._evidence import Cusum, weigh
from monitor.maturity._signals import Estimate

EXACT = CRITERIA[0]._replace(noise_floor=0)
THRESHOLD = Threshold(enter=0.6, leave=0.4)


def cusums(met, values, *, error=0.1, weight=0.25, discount=1, leave_rate=1):
    """Whether the criterion is met after each of the values."""
    cusum, answers = Cusum(met), []
    for value in values:
        estimate = None if value is None else Estimate(value, error)
        cusum = weigh(
            cusum, EXACT, estimate, THRESHOLD, weight=weight, discount=discount, leave_rate=leave_rate
        )
        answers.append(cusum.met)
    return answers


@pytest.mark.parametrize("met", [True, False])
@pytest.mark.parametrize("value", [0.41, 0.5, 0.59])
def test_between_the_thresholds_a_criterion_stays_as_it_was(met, value):
    assert set(cusums(met, [value] * 200, error=0.001)) == {met}


def test_one_error_above_the_threshold_takes_five_quarter_windows_to_enter():
    assert cusums(False, [0.7] * 6) == [False] * 4 + [True] * 2


def test_leaving_takes_nearly_twice_the_evidence_of_entering():
    assert cusums(True, [0.299] * 9) == [True] * 7 + [False] * 2


def test_no_single_snapshot_decides_however_extreme():
    assert cusums(False, [1, 1], error=0.0001) == [False, True]
    assert cusums(True, [0, 0, 0], error=0.0001) == [True, True, False]


def test_good_windows_wear_evidence_off_but_build_up_no_credit():
    assert set(cusums(True, [0.2, 0.6] * 50)) == {True}
    assert cusums(True, [1] * 50 + [0] * 3)[-1] is False


def test_the_first_verdict_is_against_the_middle_of_the_thresholds():
    assert cusums(None, [0.55] * 2, error=0.01) == [None, True]
    assert cusums(None, [0.45] * 2, error=0.01) == [None, False]


@pytest.mark.parametrize(("value", "verdict"), [(0.501, True), (0.499, False), (None, False)])
def test_after_four_windows_the_balance_of_evidence_decides(value, verdict):
    assert cusums(None, [value] * 16) == [None] * 15 + [verdict]


def test_a_quiet_window_lowers_the_bar_for_keeping_and_not_for_getting():
    assert cusums(True, [0.35] * 50, discount=0.8)[-1] is True
    assert cusums(True, [0.35] * 50)[-1] is False
    assert cusums(False, [0.55] * 50, discount=0.8)[-1] is False


def test_no_threshold_shrinks_below_three_quarters():
    assert Cusum(met=True).threshold(THRESHOLD, discount=0.01) == pytest.approx(0.3)


def test_patience_slows_losing_a_criterion():
    assert cusums(True, [0] * 11, leave_rate=0.25) == [True] * 10 + [False]


def step(cusum, value, **circumstances):
    given = {"weight": 0.25, "discount": 1, "leave_rate": 1, **circumstances}
    return weigh(cusum, EXACT, Estimate(value, 0.1), THRESHOLD, **given)


@pytest.mark.parametrize(
    ("before", "value", "circumstances", "evidence"),
    [
        (Cusum(False), 0.3, {}, 0),
        (Cusum(False, 0.5), 0.5, {}, 0.25),
        (Cusum(True, 0.5), 0.5, {}, 0.25),
        (Cusum(True), 0.2, {"discount": 0.375}, 0.0625),
        (Cusum(True), 0.3, {"discount": 3 / 4}, 0),
        (Cusum(), 0.45, {"discount": 0.8}, 0),
        (Cusum(), 0.3, {"discount": 0.8}, -0.25),
        (Cusum(), 0.6, {"discount": 0.8}, 0.25),
    ],
)
def test_evidence_is_in_standard_errors_times_windows(before, value, circumstances, evidence):
    assert step(before, value, **circumstances).evidence == pytest.approx(evidence, abs=1e-9)


def test_the_first_verdict_takes_an_evidence_of_1_4_and_starts_afresh():
    assert [step(Cusum(evidence=each), 0.5).met for each in (1.39, 1.4, -1.4)] == [None, True, False]
    assert step(Cusum(evidence=1.4), 0.5).evidence == step(Cusum(False, 1), 1).evidence == 0


def test_the_pooled_value_moves_by_the_weight_of_each_snapshot():
    assert step(step(Cusum(), 0.4), 0.8).pooled == pytest.approx(0.5)
