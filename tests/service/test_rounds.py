import json
import os
import random

import pytest

from monitor._times import DAY, SECOND
from monitor.compression import unpack
from monitor.graph import Interactions
from monitor.maturity import Extras, Team, Thresholds, _follow
from tests.lives import WINDOW, life, moves, phases, report_on
from tests.running import command

INFANCY, ACTIVE, MATURE = phases()


def analysed(rows, **options):
    return report_on(Interactions.from_rows(rows), **options).snapshots


def test_pieces_across_restarts_give_what_the_whole_gives(bench):
    rows = life().interactions.rows()
    cuts = sorted(random.Random(1).sample(range(len(rows)), 6))
    for start, end in zip([0, *cuts], [*cuts, None], strict=True):
        report = bench.round(rows[max(start - 10, 0) : end])
    assert report.snapshots == analysed(rows)
    assert (report.input.interactions, report.input.skipped) == (len(rows), {"repeat": 60})
    assert report.input.members == len(life().interactions.names)


def test_rows_in_any_order_and_however_late_give_the_same_snapshots(bench):
    rows = INFANCY + ACTIVE
    for piece in (rows[len(rows) // 2 :: 2], rows[1000::3], rows[::-1]):
        report = bench.round(piece)
    assert report.snapshots == analysed(rows)


def test_a_step_measures_one_window_and_a_poll_without_news_writes_nothing(bench, monkeypatch):
    last = bench.round(INFANCY + ACTIVE).snapshots[-1].end
    measured, measure = [], _follow.measure
    monkeypatch.setattr(_follow, "measure", lambda job: measured.append(job) or measure(job))
    before = bench.stored_bytes()
    bench.round()
    assert (measured, bench.stored_bytes() == before) == ([], True)
    bench.round(row for row in MATURE if row[2] <= last + 10 * DAY)
    (job,) = measured
    assert [span.end for span in job.spans] == [last + 7 * DAY]
    assert job.log.time_of(0) > last - 5 * WINDOW


def test_every_snapshot_is_kept_as_an_archive_of_its_graph(bench):
    report = bench.round(ACTIVE)
    with bench.service() as service, service.store.reading() as stored:
        for end in [snapshot.end for snapshot in report.snapshots[::9]]:
            archive = unpack(stored.network("forum").snapshots.archive(end))
            ties = {frozenset(archive.names[[a, b]]) for a, b in zip(*archive.graph.pairs(), strict=True)}
            assert ties == {frozenset(row[:2]) for row in ACTIVE if end - WINDOW < row[2] <= end}


def test_the_wall_clock_notices_silence_but_a_broken_source_is_no_data(bench):
    bench.configure({"clock": "wall"})
    bench.now = ACTIVE[-1][2] + SECOND
    before = bench.round(ACTIVE)
    assert before.stage == "active"

    bench.now += 3 * WINDOW
    bench.log.rename(bench.folder / "away")
    assert bench.round().snapshots == before.snapshots
    assert "log.csv" in bench.status.source_error

    (bench.folder / "away").rename(bench.log)
    assert bench.pass_time(WINDOW).stage == "dormant"
    assert bench.told() == [("active", "dormant")]


def test_the_window_is_chosen_once_and_only_with_enough_to_go_on(bench):
    bench.configure({"window": None})
    assert "too few interactions to choose a window" in bench.round(ACTIVE[:20]).reason
    early = bench.round(row for row in ACTIVE if row[2] < ACTIVE[0][2] + 60 * DAY)
    assert (early.method.windows.length, early.window_chosen) == (7 * DAY, True)
    assert report_on(Interactions.from_rows(ACTIVE), window=None).method.windows.length == WINDOW
    assert bench.round(ACTIVE).method == early.method


@pytest.mark.parametrize(
    ("setting", "options"),
    [
        ({"window": "14d"}, {"window": 14 * DAY}),
        ({"thresholds": {"min_members": 500}}, {"thresholds": Thresholds(min_members=500)}),
        ({"redundancy": True}, {"extras": Extras(redundancy=True)}),
        (
            {"teams": [{"name": "docs", "seeds": [ACTIVE[0][0]]}]},
            {"extras": Extras(teams=(Team("docs", (ACTIVE[0][0],)),))},
        ),
    ],
)
def test_new_settings_make_the_history_anew_and_send_nothing(bench, setting, options):
    before = bench.round(INFANCY + ACTIVE)
    bench.configure(setting)
    assert before.snapshots != bench.round().snapshots == analysed(INFANCY + ACTIVE, **options)
    assert bench.alerts == []


def test_new_reading_options_replace_what_the_old_ones_read(bench):
    bench.round(ACTIVE)
    bench.configure({"source": {"path": "log.csv", "columns": "target,source,time"}})
    assert bench.round().snapshots == analysed((target, source, time) for source, target, time in ACTIVE)


def test_a_rotated_file_loses_no_history(bench):
    bench.round(INFANCY)
    bench.log.rename(bench.folder / "log.csv.1")
    assert bench.round(ACTIVE).snapshots == analysed(INFANCY + ACTIVE)


def test_retention_drops_the_old_and_changes_nothing_that_it_keeps(bench):
    bench.configure({"retention": "84d"})
    for rows in (INFANCY, ACTIVE, MATURE, INFANCY[:5]):
        report = bench.round(rows)
    assert report.snapshots == analysed(INFANCY + ACTIVE + MATURE)[-12:]
    read = report.input
    assert read.first > report.snapshots[0].end - 6 * WINDOW
    assert read.rows == read.interactions + read.skipped["expired"]
    assert bench.told() == moves(report_on(life().interactions))


def test_a_stray_row_from_the_future_closes_no_window_but_a_log_that_goes_on_there_does(bench):
    bench.now = ACTIVE[-1][2] + DAY
    assert bench.round([*ACTIVE, ("ann", "bo", bench.now + 200 * DAY)]).snapshots == analysed(ACTIVE)
    assert bench.round(MATURE).snapshots[-1].end > MATURE[-1][2] - WINDOW


def test_monthly_graphs_get_one_snapshot_each_however_the_months_drift(bench):
    bench.configure({"source": {"path": "team-*.txt"}, "window": None})
    for year in (2021, 2022):
        for month in range(1, 13):
            path = bench.folder / f"team-{year}-{month:02}.txt"
            path.write_text("".join(f"0 {other}\n" for other in range(1, month + 1)))
            os.utime(path, (0, 0))
        report = bench.round()
    assert [each.signals.ties for each in report.snapshots] == [*range(1, 13)] * 2
    analysis = json.loads(command("analyze", bench.folder / "team-*.txt", "--json").stdout)
    assert [each["ties"] for each in analysis["snapshots"]] == [*range(1, 13)] * 2


def test_the_members_of_the_input_are_those_in_an_interaction(bench):
    posts = ["author,thread,time", "ann,1,2024-01-01", "bo,1,2024-01-02", "cy,2,2024-01-03"]
    bench.log.write_text("\n".join(posts) + "\n")
    assert bench.round().input.members == 2
    bench.log.write_text("\n".join([*posts, "ann,2,2024-01-04", "di,3,2024-01-05"]) + "\n")
    assert bench.round().input.members == 3
