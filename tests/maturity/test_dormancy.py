"""Collapse and withering, on constructed volumes and years."""

from dataclasses import replace

import pytest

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
