from dataclasses import replace

import pytest

from monitor._errors import InputError
from monitor._times import DAY, HOUR, SECOND
from monitor.graph import Interactions
from monitor.maturity import Threshold, Thresholds, windows_for
from tests.lives import WINDOW, life, moves, phases, report_on

INFANCY, ACTIVE, MATURE = phases()


def known_stages(report):
    return {snapshot.stage for snapshot in report.snapshots} - {"unknown"}


@pytest.mark.parametrize("scenario", ["growth", "decay", "relapse", "reorganisation"])
def test_each_true_change_is_reported_within_two_windows_and_nothing_else_is(scenario):
    cycle = life(scenario, 150)
    events = [each.event for each in report_on(cycle.interactions).snapshots if each.event]
    assert [(event.after, event.kind == "shift") for event in events] == [
        (change.stage, change.reorganised) for change in cycle.changes[1:]
    ]
    assert all(
        0 < event.at - change.at <= 2 * WINDOW
        for event, change in zip(events, cycle.changes[1:], strict=True)
    )


@pytest.mark.parametrize("scenario", ["quarter", "triple", "seasonal"])
@pytest.mark.parametrize("seed", [1, 2, 4])
def test_volume_alone_changes_no_stage_and_only_its_lasting_fall_is_a_decline(scenario, seed):
    cycle = life(scenario, 60, seed)
    report = report_on(cycle.interactions)
    assert known_stages(report) == {cycle.changes[0].stage}
    assert [event.kind for event in report.events] == (["decline"] if scenario == "quarter" else [])


@pytest.mark.parametrize("days", [14, 45, 400])
def test_a_gap_is_never_a_fall_to_an_earlier_stage(days):
    middle = MATURE[len(MATURE) // 2][2]
    report = report_on(
        Interactions.from_rows((a, b, time + days * DAY * (time > middle)) for a, b, time in MATURE)
    )
    assert moves(report) == [("mature", "dormant"), ("dormant", "mature")] * (days > 2 * 28)
    assert report.stage == "mature"


def test_cutting_a_log_short_never_changes_earlier_snapshots():
    log = life().interactions
    whole = report_on(log).snapshots
    for share in (0.03, 0.4, 0.77):
        part = report_on(Interactions.from_rows(log[: int(share * len(log))].rows())).snapshots
        assert part and part == whole[: len(part)]


def test_the_number_of_threads_changes_nothing():
    log = life().interactions
    assert report_on(log, threads=1).snapshots == report_on(log, threads=7).snapshots


def test_every_snapshot_explains_itself_and_the_score_rises_with_the_stage():
    snapshots = report_on(life().interactions).snapshots
    assert all(len(snapshot.findings) == 5 and snapshot.reason.endswith(".") for snapshot in snapshots)
    assert "Too early to say" in snapshots[2].reason
    infancy, active, mature = (
        [each for each in snapshots if each.stage == stage][10] for stage in ("infancy", "active", "mature")
    )
    assert 0 <= infancy.score < active.score < mature.score <= 1
    assert any("70% is needed" in line for line in infancy.missing)
    assert any("Clusters are too faint" in line for line in active.missing)
    assert mature.missing == ()


def test_clusters_without_lasting_ties_are_not_mature():
    """Every window has the same clusters, but its members swap places every week."""
    names = sorted({name for row in MATURE for name in row[:2]})
    place = {name: index for index, name in enumerate(names)}
    swapped = lambda name, time: names[(place[name] + time // (28 * DAY) * 7) % len(names)]  # noqa: E731
    report = report_on(
        Interactions.from_rows((swapped(a, t), swapped(b, t), t) for a, b, t in MATURE), step=WINDOW
    )
    assert known_stages(report) == {"active"}
    assert next(each for each in report.snapshots[-1].findings if each.name == "structure_gain").met


def test_a_handful_of_people_is_unknown_for_five_months_and_then_gets_a_stage():
    log = Interactions.from_rows((f"friend{day % 3}", "ann", day * DAY) for day in range(200))
    early = report_on(log, until=139 * DAY)
    assert known_stages(early) == set()
    assert "4 members and 3 ties, where 10 and 15 are needed" in early.reason
    assert report_on(log).reason.startswith("3 regulars do 100% of the work.")


def test_thresholds_decide():
    strict = replace(Thresholds(), structure_gain=Threshold(0.9, 0.8))
    assert known_stages(report_on(Interactions.from_rows(MATURE), thresholds=strict)) == {"active"}


@pytest.mark.parametrize(("pace", "window"), [(1, 28 * DAY), (0.25, 7 * DAY), (0.01, 6 * HOUR)])
def test_the_chosen_window_is_four_weeks_unless_the_log_is_short(pace, window):
    log = Interactions.from_rows((a, b, int(time * pace)) for a, b, time in MATURE)
    report = report_on(log, window=None)
    assert (report.method.windows.length, report.window_chosen) == (window, True)


def test_a_sparse_log_is_judged_every_week_all_the_same():
    windows = report_on(life().interactions[::40], window=None).method.windows
    assert (windows.length, windows.step) == (28 * DAY, 7 * DAY)


@pytest.mark.parametrize(("window", "step"), [(364 * DAY, 28 * DAY), (91 * DAY, 22 * DAY), (DAY, 6 * HOUR)])
def test_the_step_is_a_quarter_of_the_window_in_whole_days_and_at_most_28(window, step):
    assert windows_for(10 * window, window, None, None).step == step


def test_too_many_windows_are_refused():
    with pytest.raises(InputError, match="the limit is 50,000; choose a longer window"):
        report_on(life().interactions, 4 * SECOND)
