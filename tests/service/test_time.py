"""No single row and no single reading of the clock moves time far, and nothing is deleted on their word."""

import pytest

from monitor._times import DAY, HOUR, SECOND, WEEK
from monitor.graph import Interactions
from tests.lives import WINDOW, phases, report_on

INFANCY, ACTIVE, MATURE = phases()
END = ACTIVE[-1][2]


def analysed(rows):
    return report_on(Interactions.from_rows(rows)).snapshots


@pytest.mark.parametrize(
    "strays",
    [
        [("ann", "bo", END + 240 * DAY)],
        [("ann", f"member{each}", END + 240 * DAY) for each in range(60)],
        [("ann", "bo", END + years * 365 * DAY) for years in (1, 2, 3)],
    ],
    ids=["one row", "one post to many", "three slips"],
)
def test_stray_rows_close_no_window_and_expire_nothing(bench, strays):
    bench.configure({"retention": "365d"})
    before = bench.round(ACTIVE)
    after = bench.round(strays)
    assert (after.snapshots, bench.alerts) == (before.snapshots, [])
    assert after.input.interactions == len(ACTIVE) + len(strays)
    assert bench.round(MATURE[:900]).snapshots == analysed(ACTIVE + MATURE[:900])


def test_a_log_that_goes_on_after_a_gap_is_believed(bench):
    bench.round(ACTIVE)
    later = [("ann", "bo", END + 90 * DAY + hour * HOUR) for hour in range(5)]
    assert bench.round(later).snapshots == analysed(ACTIVE + later)
    assert bench.told() == [("active", "dormant")]


def test_a_few_rows_that_agree_on_a_wrong_year_expire_nothing(bench):
    bench.configure({"retention": "365d"})
    bench.round(ACTIVE)
    report = bench.round(("ann", "bo", END + 700 * DAY + hour * HOUR) for hour in range(20))
    assert report.input.interactions == len(ACTIVE) + 20


def test_a_log_whose_rows_are_always_far_apart_is_not_held_up(bench):
    rows = [("ann", "bo", END + each * 45 * DAY) for each in range(12)]
    assert bench.round(rows).snapshots == analysed(rows)


@pytest.mark.parametrize("leap", [400 * DAY, -400 * DAY, -2 * DAY])
def test_a_clock_that_is_wrong_for_one_round_changes_nothing(bench, leap):
    bench.configure({"clock": "wall", "retention": "182d"})
    right = bench.now = END // WEEK * WEEK + DAY
    before = bench.round(row for row in ACTIVE if row[2] < right)
    for bench.now in (right + leap, right):
        report = bench.round()
        assert (report.snapshots, report.input, bench.alerts) == (before.snapshots, before.input, [])
        assert bench.status.source_error is None


def test_a_leap_that_lasts_is_believed_but_expires_nothing_past_the_data_and_can_be_undone(bench):
    bench.configure({"clock": "wall", "retention": "182d"})
    bench.now = END + SECOND
    before = bench.round(ACTIVE)
    bench.now += 400 * DAY
    report = bench.pass_time(3 * WEEK)
    assert (report.stage, report.input.interactions) == ("dormant", before.input.interactions)
    bench.now = END + 2 * SECOND
    assert bench.round().snapshots[-20:] == before.snapshots[-20:]
    assert bench.told() == [("active", "dormant"), ("dormant", "active")]


def test_an_old_log_with_retention_survives_a_change_from_the_wall_clock_to_its_own(bench):
    bench.configure({"clock": "wall", "retention": "84d"})
    bench.now = END + 400 * DAY
    assert bench.round(ACTIVE).stage == "dormant"
    bench.configure({"clock": "data", "retention": "84d"})
    snapshots = bench.round().snapshots
    assert snapshots == analysed(ACTIVE)[-len(snapshots) :] != []


@pytest.mark.parametrize("longer", ["730d", None])
def test_a_longer_retention_reads_again_what_the_source_still_holds(bench, longer):
    bench.configure({"retention": "30d"})
    assert bench.round(INFANCY + ACTIVE).input.first > END - 7 * WINDOW
    bench.configure({"retention": longer})
    report = bench.round()
    assert (report.snapshots, bench.alerts) == (analysed(INFANCY + ACTIVE), [])
    assert (report.input.rows, report.input.skipped) == (report.input.interactions, {"repeat": 0})
