"""Collapse and withering, on constructed volumes and years."""

from dataclasses import replace

import pytest

from monitor._times import DAY
from monitor.graph import Windows
from monitor.maturity import Signals
from monitor.maturity._dormancy import Vitality, Volume
from monitor.maturity._latch import Latch
from tests.maturity.years import DEFAULTS, WINDOWS, year

USUAL = Volume(interactions=1000, members=50, activity=200, windows=6)
DESERTED = year(by_stretch=(5, *[200] * 25))


def is_lull(interactions, of_year=DESERTED, volume=USUAL):
    return volume.is_lull(Signals(interactions=interactions), of_year, WINDOWS, DEFAULTS)


def withered(of_year, *, was=False, weeks=8, best=1300):
    vitality = Vitality(best, Latch(was))
    for _ in range(weeks):
        vitality = vitality.watch(Signals(), of_year, WINDOWS, DEFAULTS)
    return vitality.withered.on


def test_a_latch_turns_only_when_the_other_answer_has_lasted_without_a_break():
    latch, states = Latch(), []
    for wanted in (1, 0, 1, 1, 0, 0, 1, 0, 0, 0):
        latch = latch.after(bool(wanted), 1, to_set=2, to_clear=3)
        states.append(int(latch.on))
    assert states == [0, 0, 0, 1, 1, 1, 1, 1, 1, 0]


def test_a_lull_is_under_a_tenth_of_the_usual_volume():
    assert (is_lull(99), is_lull(100)) == (True, False)


def test_a_collapse_ends_only_at_one_and_a_half_times_that():
    collapsed, peopled = replace(USUAL, collapse=Latch(on=True)), year()
    assert (is_lull(149, peopled, collapsed), is_lull(151, peopled, collapsed)) == (True, False)


def test_it_is_no_lull_when_people_are_there_or_a_few_carry_on_or_there_never_were_many():
    assert not is_lull(0, year())
    assert not is_lull(0, year(by_stretch=DESERTED.by_stretch, keepers=2, by_keepers=0.9))
    assert not is_lull(0, volume=replace(USUAL, members=5))


def test_an_empty_month_is_no_lull_where_quiet_months_are_common():
    assert not is_lull(0, year(by_stretch=(5, *[20, 290, 290] * 8, 200)))


def test_a_collapse_takes_a_window_of_lulls_and_as_long_to_end():
    volume, states = USUAL, []
    for lull in [True] * 4 + [False] * 4:
        volume = volume.watch(lull, WINDOWS, DEFAULTS)
        states.append(volume.collapse.on)
    assert states == [False] * 3 + [True] * 4 + [False]


def test_a_burst_moves_the_usual_volume_little():
    after = USUAL.learn(Signals(members=50, interactions=10**6), year(), 1, keep_interactions=False)
    assert after.interactions == pytest.approx(1000 + 3000 / 6)


def test_under_a_tenth_of_the_best_year_it_withers_in_eight_weeks():
    little = year(by_stretch=(9,) * 26, by_regulars=0)
    assert (withered(little, weeks=7), withered(little)) == (False, True)
    assert not withered(year(by_stretch=(10,) * 26, by_regulars=0))


def test_regulars_who_do_a_fair_part_of_that_little_keep_it_alive():
    assert not withered(year(by_stretch=(9,) * 26, by_regulars=40))


def test_half_a_year_of_silence_is_dormancy_at_once():
    assert withered(year(by_stretch=(0,) * 6 + (100,) * 20), weeks=1)
    assert not withered(year(by_stretch=(0,) * 5 + (100,) * 21))


@pytest.mark.parametrize(
    ("days", "by_regulars", "stays"), [(19, 0, True), (20, 0, False), (4, 25, True), (4, 26, False)]
)
def test_it_revives_at_a_fifth_of_the_best_year_or_when_regulars_do_half(days, by_regulars, stays):
    assert withered(year(by_stretch=(days,) * 26, by_regulars=by_regulars), was=True) == stays


@pytest.mark.parametrize(
    ("changes", "lull"),
    [
        ({"keepers": 1, "by_keepers": 1}, True),
        ({"keepers": 9, "by_keepers": 0.5}, False),
        ({"keepers": 10, "by_keepers": 1}, True),
        ({"keepers": 9, "by_keepers": 0.49}, True),
        ({"by_stretch": (19, *[50] * 25)}, True),
        ({"by_stretch": (20, *[50] * 25)}, False),
        ({"by_stretch": (0, *[49] * 25)}, False),
        ({"by_stretch": (0, 0, *[0] * 6, *[50] * 18)}, True),
        ({"by_stretch": (0, 0, *[0] * 7, *[50] * 17)}, False),
        ({"by_stretch": (0, 0, 50, *[0] * 23), "end": 28 * DAY}, True),
    ],
)
def test_a_lull_is_a_deserted_month_in_a_busy_year_with_no_few_who_carry_on(changes, lull):
    assert (
        is_lull(0, year(**{"by_stretch": DESERTED.by_stretch, **changes}), replace(USUAL, members=10)) == lull
    )


def test_short_windows_go_by_their_volume_alone():
    assert USUAL.is_lull(Signals(), year(), Windows(27 * DAY, DAY), DEFAULTS)
    assert Volume().share(5) == Vitality().share(5) == 1
    assert Vitality(best=10).share(5) == 0.5


@pytest.mark.parametrize(
    ("windows", "dormant_after", "lulls"),
    [(Windows(DAY, DAY), 7, 7), (Windows(7 * DAY, 7 * DAY), 7, 2), (WINDOWS, 70, 7)],
)
def test_a_collapse_takes_two_snapshots_and_the_silence_that_the_user_asks_for(windows, dormant_after, lulls):
    volume, states = USUAL, []
    for _ in range(lulls):
        volume = volume.watch(True, windows, replace(DEFAULTS, dormant_after=dormant_after * DAY))
        states.append(volume.collapse.on)
    assert states == [False] * (lulls - 1) + [True]


def test_after_a_collapse_or_a_year_of_one_the_usual_volume_is_learnt_anew():
    ending = replace(USUAL, collapse=Latch(True, 21 * DAY), collapsed_for=DAY)
    assert ending.watch(False, WINDOWS, DEFAULTS) == replace(USUAL, windows=1)
    volume = replace(USUAL, collapse=Latch(on=True))
    for _ in range(52):
        volume = volume.watch(True, WINDOWS, DEFAULTS)
    assert volume.collapse.on and volume.watch(True, WINDOWS, DEFAULTS) == Volume(0, 0, 0, 0, Latch(), 0)


def test_the_usual_volume_is_the_mean_of_the_first_windows():
    volume = Volume()
    for members, activity in ((1, 10), (9, 20)):
        volume = volume.learn(
            Signals(members, 0, 100), year(by_stretch=(activity, 0)), 0.5, keep_interactions=False
        )
    assert (volume.members, volume.activity, volume.interactions) == (2.5, 15, 100)


@pytest.mark.parametrize(
    ("by_stretch", "by_regulars", "withers"),
    [
        ((100, *[0] * 25), 0, False),
        ((9,) * 12 + (12,), 30, True),
        ((9,) * 12 + (12,), 31, False),
        ((0, 0, 0, 129), 0, True),
    ],
)
def test_it_withers_only_if_the_year_and_its_last_quarter_are_both_small(by_stretch, by_regulars, withers):
    assert withered(year(by_stretch=by_stretch, by_regulars=by_regulars)) == withers


@pytest.mark.parametrize(
    ("by_stretch", "by_regulars", "best", "revives"),
    [
        ((2,) * 13, 0, 26, True),
        ((2, 2, 1, *[2] * 10), 0, 26, False),
        ((1,) * 13, 13, 1300, True),
        ((1,) * 13, 12, 1300, False),
        ((1, 1, 0, *[2] * 10), 22, 1300, False),
    ],
)
def test_a_revival_takes_some_work_however_small_the_best_year(by_stretch, by_regulars, best, revives):
    of_year = year(by_stretch=by_stretch, by_regulars=by_regulars)
    assert withered(of_year, was=True, weeks=7, best=best)
    assert withered(of_year, was=True, best=best) != revives


def test_nothing_withers_between_yearly_graphs_or_where_dormancy_is_switched_off():
    def is_on(days, thresholds=DEFAULTS):
        silent, windows = year(by_stretch=(0,) * 26), Windows(days * DAY, DAY)
        return Vitality(1300).watch(Signals(), silent, windows, thresholds).withered.on

    assert [is_on(364), is_on(365), is_on(28, replace(DEFAULTS, dormant_below=0))] == [True, False, False]
