"""Structural shifts, on constructed fits."""

import pytest

from monitor.maturity import Signals
from monitor.maturity._measure import Measurement
from monitor.maturity._shift import Baseline, watch
from monitor.maturity._signals import Estimate
from monitor.maturity._spans import Span
from tests.maturity.years import DEFAULTS

WINDOW = 4  # steps


def seen(fit=0.5, *, error=0.001, gain=0.2, volume=100, previous=100):
    return {"fit": Estimate(fit, error), "gain": gain, "volume": volume, "previous": previous}


def follow(windows, length=WINDOW):
    """The steps at which a shift is found, and the last baseline."""
    baseline, found = Baseline(), []
    for end, each in enumerate(windows):
        estimates = {"structure_gain": Estimate(each["gain"], 0.01)} if each["gain"] else {}
        signals = Signals(interactions=each["volume"])
        measured = Measurement(Span(end, 0, 0, None, 1), signals, estimates, each["fit"], each["previous"])
        baseline, shift = watch(baseline, measured, length, DEFAULTS)
        found += [end] if shift else []
    return found, baseline


@pytest.mark.parametrize(
    ("usual", "now", "is_shift"),
    [
        (seen(), seen(0.42), True),
        (seen(), seen(0.43), False),
        (seen(), seen(0.14, error=0.1), True),
        (seen(), seen(0.16, error=0.1), False),
        (seen(), seen(0.1, gain=0.141), True),
        (seen(), seen(0.1, gain=0.139), False),
        (seen(gain=0.04), seen(0.1, gain=0.04), True),
        (seen(gain=0.04), seen(0.1, gain=0.039), False),
        (seen(), seen(0.1, gain=None), False),
        (seen(), seen(0.1, volume=60), True),
        (seen(), seen(0.1, volume=59), False),
        (seen(), seen(0.1, previous=59), False),
        (seen(0.2), seen(0), True),
        (seen(0.19), seen(0), False),
    ],
)
def test_a_shift_is_a_clear_drop_of_a_good_fit_while_clusters_and_volume_hold(usual, now, is_shift):
    assert follow([usual] * 20 + [now])[0] == [20] * is_shift


def test_the_drop_must_stand_out_from_the_usual_spread():
    uneven = [seen(0.45), seen(0.55)] * 9 + [seen()] * 3  # a standard deviation of 0.0514
    assert (follow([*uneven, seen(0.318)])[0], follow([*uneven, seen(0.322)])[0]) == ([21], [])


def test_it_takes_two_and_a_half_windows_that_do_not_overlap_with_this_one():
    assert [follow([seen()] * steps + [seen(0.1)])[0] for steps in (13, 14)] == [[], [14]]


def test_a_shift_is_told_once_and_the_next_only_after_the_fit_has_come_back():
    first = [seen()] * 20 + [seen(0.1)] * 8
    assert follow([*first, seen(), seen(0.1)])[0] == [20, 29]
    found, baseline = follow([*first, seen(0.1)])
    assert (found, [each.end for each in baseline.samples]) == ([20], [28])


def test_the_baseline_is_four_samples_a_window_for_eight_windows():
    _, baseline = follow([seen()] * 201, length=20)
    assert [each.end for each in baseline.samples] == list(range(45, 201, 5))
