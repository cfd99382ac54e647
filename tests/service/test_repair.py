"""Mending what is stored without starting over."""

import json

import pytest

from monitor._times import DAY, FOREVER, format_time
from monitor.graph import Interactions
from tests.lives import phases, report_on
from tests.running import command, command_json
from tests.stored import append_rows

_, ACTIVE, _ = phases()
ROWS = ACTIVE[:4000]
REVIVAL = [("ann", "bo", ROWS[-1][2] + (90 + day) * DAY) for day in range(5)]
GONE = ROWS[-1][0]


def analysed(rows):
    return report_on(Interactions.from_rows(rows)).snapshots


def names(bench, network):
    with bench.service() as service, service.store.reading() as stored:
        return set(stored.network(network).history.between(0, FOREVER).names)


def test_deleting_rows_with_a_wrong_date_restores_the_history_and_corrects_the_alert(bench):
    before = bench.round(ROWS)
    assert bench.round(REVIVAL).stage == "dormant"
    delete = ("delete", "--config", bench.config, "--since", format_time(REVIVAL[0][2]))
    assert command(*delete, "--dry-run").stdout == "would delete 5 of 4,005 interactions\n"
    assert command(*delete).stdout.startswith("deleted 5 interactions")
    report = bench.round()
    assert (report.snapshots, report.input.skipped["deleted"]) == (before.snapshots, 5)
    assert bench.told() == [("active", "dormant"), ("dormant", "active")]


def test_a_range_can_be_read_again_from_the_mended_source(bench):
    mended = [("ann", *row[1:]) if 500 <= index < 900 else row for index, row in enumerate(ROWS)]
    bench.round(ROWS)
    bench.log.unlink()
    append_rows(bench.log, mended)
    assert bench.round().input.interactions == len(ROWS) + 400
    span = ("--since", format_time(ROWS[500][2]), "--before", format_time(ROWS[901][2]))
    assert command("delete", "--config", bench.config, *span, "--read-again").returncode == 0
    assert bench.round().snapshots == analysed(mended)


def test_a_renamed_network_keeps_its_history_erasures_and_alerts(bench):
    bench.round(ROWS)
    command("erase", "--config", bench.config, GONE)
    bench.round()
    before, (alert,) = bench.round(REVIVAL), bench.alerts
    assert "change the name there first" in command("rename", "--config", bench.config, "forum", "new").stderr
    bench.configure({"name": "new"})
    assert command("rename", "--config", bench.config, "forum", "new").returncode == 0
    assert bench.round([(GONE, "bo", ROWS[-1][2])]).snapshots == before.snapshots
    assert GONE not in names(bench, "new")
    (logged,) = command_json("alerts", "log", "--config", bench.config)["alerts"]
    assert (logged["network"], logged["id"], bench.alerts) == ("new", alert["id"], [alert])


@pytest.mark.parametrize("same_source", [True, False])
def test_a_new_name_in_the_config_alone_keeps_the_erasures_or_warns(bench, caplog, same_source):
    bench.round(ROWS[-300:])
    command("erase", "--config", bench.config, GONE)
    bench.configure({"name": "new", "source": {"path": "log.csv" if same_source else "*.csv"}})
    bench.round()
    assert (GONE in names(bench, "new")) == ("its erasures do not hold" in caplog.text) == (not same_source)


def test_a_network_that_left_the_config_can_be_exported_and_erased_with_its_alerts(bench):
    bench.round(ROWS)
    snapshots = bench.round(REVIVAL).snapshots
    assert bench.alerts
    bench.configure({"name": "other", "source": {"path": "other.csv"}})
    chosen = ("--config", bench.config, "--network", "forum")
    (exported,) = json.loads(command("export", *chosen, "--format", "json").stdout)["networks"]
    assert len(exported["snapshots"]) == len(snapshots)
    assert command("erase", *chosen, "--everything").returncode == 0
    assert b"forum" not in bench.stored_bytes()
