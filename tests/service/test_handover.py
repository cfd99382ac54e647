import sqlite3
from contextlib import closing

import pytest

from monitor._times import DAY, format_time
from monitor.graph import Interactions
from tests.lives import phases, report_on
from tests.stored import append_rows

INFANCY, ACTIVE, MATURE = phases()
LATE = ("member1", "member2", INFANCY[100][2] + DAY)


def assert_holds(report, rows):
    assert report.snapshots == report_on(Interactions.from_rows(rows)).snapshots
    read = report.input
    assert read.rows + read.extra == read.interactions + sum(read.skipped.values())


@pytest.mark.parametrize("old_file_stays", [True, False])
@pytest.mark.parametrize("source", [{"path": "log.csv", "bots": "ci-*"}, {"path": "*.csv"}])
def test_a_late_row_in_a_rotated_log_does_not_let_new_settings_drop_the_history(
    bench, source, old_file_stays
):
    bench.round(INFANCY + ACTIVE)
    bench.log.rename(bench.folder / ("log.csv.1" if old_file_stays else "elsewhere"))
    bench.round([*MATURE, LATE])
    told = bench.told()
    bench.configure({"source": source})
    assert_holds(bench.round(), [*INFANCY, *ACTIVE, *MATURE, LATE])
    assert bench.told() == told


def test_another_source_replaces_the_history_as_far_back_as_it_reaches(bench, caplog):
    caplog.set_level("INFO")
    bench.round(INFANCY + ACTIVE)
    others = [(f"new {source}", f"new {target}", time) for source, target, time in ACTIVE[::3]]
    append_rows(bench.folder / "other.csv", others)
    bench.configure({"source": {"path": "other.csv"}})
    assert_holds(bench.round(), INFANCY + others)
    assert f"replaces {len(ACTIVE)} interactions" in caplog.text


def test_another_database_replaces_the_first_and_is_not_merged_with_it(bench):
    rows = ACTIVE[:900]
    others = [(f"new {source}", f"new {target}", time) for source, target, time in rows]
    for name, held in (("first.db", rows), ("second.db", others)):
        with closing(sqlite3.connect(bench.folder / name)) as database, database:
            database.execute("CREATE TABLE log (source, target, time)")
            database.executemany(
                "INSERT INTO log VALUES (?, ?, ?)", [(a, b, format_time(t)) for a, b, t in held]
            )
        sql = {"connection": f"sqlite:///{bench.folder / name}", "query": "SELECT * FROM log"}
        bench.configure({"source": {"sql": sql}})
        assert_holds(bench.round(), held)


def test_a_log_that_was_cut_within_a_second_keeps_that_second_whole(bench):
    last = ACTIVE[900][2]
    earlier, later = [*ACTIVE[:900], ("ann", "bo", last)], [("cy", "di", last), *ACTIVE[901:1200]]
    bench.round(earlier)
    append_rows(bench.folder / "next.csv", later)
    bench.configure({"source": {"path": "next.csv"}})
    assert bench.round().input.interactions == len(earlier + later)


def test_a_mistyped_path_replaces_nothing(bench):
    bench.round(ACTIVE)
    bench.configure({"source": {"path": "lgo.csv"}})
    assert "lgo.csv" in bench.round().error
    bench.configure()
    report = bench.round()
    assert_holds(report, ACTIVE)
    assert report.error is None


def test_expired_rows_count_once_and_a_new_source_brings_them_back(bench):
    bench.configure({"retention": "28d"})
    bench.round(INFANCY + ACTIVE)
    bench.configure({"retention": "28d", "source": {"path": "log.csv", "bots": "ci-*"}})
    read = bench.round().input
    assert read.interactions < read.rows == read.interactions + read.skipped["expired"]
    bench.configure({"source": {"path": "*.csv"}})
    assert_holds(bench.round(), INFANCY + ACTIVE)
