"""Where exactly each warning begins and ends, on constructed years."""

from dataclasses import replace

import pytest

from monitor._times import DAY, WEEK
from monitor.maturity import STRETCH, YEAR
from monitor.maturity._concentration import Concentration
from monitor.maturity._core_loss import CoreLoss
from monitor.maturity._latch import Latch
from monitor.maturity._people import QuietRegulars
from monitor.maturity._practice import MainArea
from monitor.maturity._trend import Decline, trend
from tests.maturity.years import year


def lately(*recent, before=100, **changes):
    """A year with this activity in its latest stretches."""
    return year(by_stretch=(*recent, *[before] * 26)[:26], **changes)


def after_best(best, **changes):
    return Decline((best,), year().end // STRETCH, **changes)


def first_alarm(detector, of_year, dormant=False):
    """The week in which it comes and its kind, or None."""
    for week in range(1, 30):
        detector, alarm = detector.watch(of_year, WEEK, dormant=dormant)
        if alarm:
            return week, alarm.kind
    return None


@pytest.mark.parametrize(
    ("best", "of_year", "fallen"),
    [
        (1300, lately(*[49] * 6), True),
        (1300, lately(*[50] * 6), False),
        (1300, lately(*[0] * 6, 439), True),
        (1300, lately(*[0] * 6, 440), False),
        (26, lately(before=0), True),
        (25, lately(before=0), False),
    ],
)
def test_a_fall_is_a_half_year_under_half_in_a_year_under_four_fifths(best, of_year, fallen):
    assert after_best(best).has_fallen(of_year) == fallen


@pytest.mark.parametrize(
    ("best", "of_year", "plunged"),
    [
        (1170, lately(30, 30, 29), True),
        (1170, lately(30, 30, 30), False),
        (1170, lately(20, 20, 20, before=41), True),
        (1170, lately(20, 20, 20, before=40), False),
        (104, lately(0, 0, 0), True),
        (103, lately(0, 0, 0), False),
    ],
)
def test_a_plunge_is_a_quarter_under_a_third_and_under_half_of_last_years(best, of_year, plunged):
    assert after_best(best).has_plunged(of_year) == plunged


def test_a_plunge_is_told_at_once_and_a_fall_after_eight_weeks():
    assert first_alarm(after_best(1300), lately(0, 0, 0)) == (1, "decline")
    assert first_alarm(after_best(1300), lately(*[49] * 6)) == (8, "decline")
    assert after_best(1300).watch(lately(0, 0, 0), 1, dormant=False)[1]


@pytest.mark.parametrize(
    ("best", "level", "pace", "recovers"),
    [(1300, 1300, 80, True), (1300, 1300, 79, False), (130, 1300, 50, True), (130, 1300, 49, False)],
)
def test_a_recovery_takes_twelve_weeks_at_four_fifths_of_the_best_and_half_of_the_level(
    best, level, pace, recovers
):
    warned = after_best(best, warned=Latch(on=True), level=level)
    assert first_alarm(warned, lately(before=pace)) == ((12, "recovery") if recovers else None)
    assert first_alarm(warned, lately(before=pace), dormant=True) is None


def test_a_recovery_is_measured_against_the_level_before_the_decline():
    _, alarm = after_best(130, warned=Latch(on=True), level=1300).watch(
        lately(before=60), YEAR, dormant=False
    )
    assert "60% of the pace from before it" in alarm.reason


def test_the_best_year_is_remembered_for_two_years_after_its_end():
    def best_after(stretches):
        later = lately(before=1, end=year().end + stretches * STRETCH)
        return after_best(1300).watch(later, WEEK, dormant=False)[0].best

    assert (best_after(26), best_after(27), best_after(99)) == (1300, 13, 13)
    first = [Decline().watch(year(end=end), WEEK, dormant=False)[0] for end in (YEAR - DAY, YEAR)]
    assert [(each.years, each.best) for each in first] == [((), 0), ((1300,), 1300)]


@pytest.mark.parametrize(
    ("before", "recent", "earlier", "expected"),
    [
        ("steady", 141, 100, "growing"),
        ("steady", 140, 100, "steady"),
        ("steady", 100, 141, "declining"),
        ("growing", 121, 100, "growing"),
        ("growing", 120, 100, "steady"),
        ("declining", 100, 121, "declining"),
        ("declining", 121, 100, "steady"),
        ("steady", 4, 2, "steady"),
        ("steady", 5, 2, "growing"),
    ],
)
def test_the_trend_turns_at_40_percent_beyond_chance_and_holds_at_20(before, recent, earlier, expected):
    assert trend(before, lately(*[recent] * 6, before=earlier), Decline()) == expected


@pytest.mark.parametrize(
    ("stretches", "recent", "expected"),
    [
        (1, [999], None),
        (2, [246], "growing"),
        (2, [244], "steady"),
        (15, [200] * 6, "steady"),
        (16, [150] * 3, "growing"),
    ],
)
def test_a_young_log_must_change_by_more_than_a_season_would(stretches, recent, expected):
    assert trend(None, lately(*recent, end=stretches * STRETCH), Decline()) == expected


def test_what_has_fallen_far_is_declining_even_when_level():
    assert trend(None, lately(before=40), after_best(1300)) == "declining"


def quiet(share, missed=6, activity=52):
    return lately(activity, before=0, quiet_regulars=QuietRegulars(2, share, missed))


@pytest.mark.parametrize(
    ("of_year", "warns"),
    [
        (quiet(1 / 3), True),
        (quiet(0.33), False),
        (quiet(0.5, missed=5.9), False),
        (quiet(0.5, activity=51), False),
    ],
)
def test_core_loss_takes_a_third_of_the_work_and_enough_of_it(of_year, warns):
    assert first_alarm(CoreLoss(armed=True), of_year) == ((1, "core_loss") if warns else None)
    assert first_alarm(CoreLoss(), of_year) is None


def test_core_loss_stands_until_under_a_ninth_is_missing_or_the_community_is_dormant():
    warned, _ = CoreLoss(armed=True).watch(quiet(0.5), WEEK, dormant=False)
    states = [warned.watch(each, WEEK, dormant=False)[0] for each in (quiet(1 / 9), quiet(0.11), year())]
    assert states == [CoreLoss(False, True), CoreLoss(True, False), CoreLoss(False, True)]
    assert warned.watch(quiet(0.5), WEEK, dormant=True) == (CoreLoss(False, False), None)
    assert CoreLoss().watch(year(), WEEK, dormant=False) == (CoreLoss(False, False), None)


def concentrated(*shares, areas=(), start=None, **changes):
    """The alarms' reasons and the last state, after years with these shares of the busiest member."""
    detector, reasons = start or Concentration(), []
    for share, of_areas in zip(shares, areas or [{}] * len(shares), strict=True):
        main = tuple(MainArea(*each) for each in of_areas.items())
        of_year = replace(year(half_year_top_share=share, main_areas=main), **changes)
        detector, alarm = detector.watch(of_year, WEEK, dormant=False)
        reasons += [alarm.reason] if alarm else []
    return reasons, detector


@pytest.mark.parametrize(
    ("shares", "alarms"), [((0.34, 0.61), 1), ((0.35, 0.61), 0), ((0.34, 0.6), 0), ((0.61,), 0)]
)
def test_work_is_shared_under_35_percent_and_rests_on_one_over_60(shares, alarms):
    reasons, detector = concentrated(*shares)
    assert (len(reasons), detector.warned) == (alarms, bool(alarms))


@pytest.mark.parametrize(("first", "then", "alarms"), [(0.49, 0.76, 1), (0.5, 0.76, 0), (0.49, 0.75, 0)])
def test_an_area_is_shared_under_half_and_rests_on_one_over_three_quarters(first, then, alarms):
    reasons, _ = concentrated(0.2, 0.2, areas=[{"x" * 99: first}, {"x" * 99: then}])
    assert [f'"{"x" * 80}"' in each and "76%" in each for each in reasons] == [True] * alarms


def test_concentration_stands_without_repeating_until_all_is_shared_again():
    both, one, none = {"a": 0.3, "b": 0.3}, {"a": 0.9, "b": 0.3}, {"a": 0.9, "b": 0.9}
    reasons, warned = concentrated(0.2, 0.2, 0.2, areas=[both, one, none])
    assert (len(reasons), warned.warned) == (1, True)
    assert not concentrated(0.2, areas=[both], start=warned)[1].warned
    assert concentrated(None, start=warned)[1].warned
    assert not warned.watch(year(half_year_top_share=0.9), WEEK, dormant=True)[0].warned


@pytest.mark.parametrize(
    ("changes", "alarms"),
    [({"end": YEAR}, 1), ({"end": YEAR - DAY}, 0), ({"by_stretch": (52,)}, 1), ({"by_stretch": (51,)}, 0)],
)
def test_concentration_needs_a_year_of_some_size(changes, alarms):
    assert len(concentrated(0.2, 0.9, **changes)[0]) == alarms
