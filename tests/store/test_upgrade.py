"""From format 1, for each way in which rows come."""

import json

import pytest

from monitor._times import DAY, FOREVER
from monitor.config import load_config
from monitor.graph import Interactions
from monitor.report import analyze, stored_report
from monitor.service import Service
from monitor.sources import read
from monitor.workers import Workers
from tests.lives import WINDOW, life, report_on
from tests.released import released_config, unpack_released
from tests.stored import append_rows

STEP = 14 * DAY


def look(service, name):
    with service.store.reading() as stored:
        network = stored.network(name)
        alerts = [json.loads(each.body) for each in stored.outbox.all()]
        return set(network.history.between(-FOREVER, FOREVER).rows()), stored_report(network), alerts


@pytest.mark.parametrize("name", ["pushed", "forum", "posts"])
def test_rows_snapshots_and_waiting_alerts_stay_and_nothing_is_sent_about_the_past(tmp_path, name):
    then = unpack_released(tmp_path)
    with Service(load_config(released_config(tmp_path))) as service:
        rows, report, alerts = look(service, name)
        assert (rows, alerts, len(alerts)) == (set(then.rows[name]), then.alerts, 3)
        assert [(each.end, each.stage, each.reason) for each in report.snapshots] == [
            (each["end"], each["stage"], each["reason"]) for each in then.snapshots[name]
        ]
        service.run_round(name)
        rows, anew, alerts = look(service, name)
        service.store.verify()
    assert (rows, alerts) == (set(then.rows[name]), then.alerts)
    assert (anew.input.rows, anew.error) == (report.input.rows, None)
    assert [each.end for each in anew.snapshots] == [each.end for each in report.snapshots]
    if name == "posts":
        log = read(tmp_path / "posts.csv")
        assert len(log.contributions.areas) > 1
        with Workers(1) as workers, workers.pool() as pool:
            expected = analyze(log, pool, window=WINDOW, step=STEP)
    else:
        expected = report_on(Interactions.from_rows(rows), step=STEP)
    assert anew.snapshots == expected.snapshots != report.snapshots


def test_what_happened_while_the_service_was_stopped_for_the_upgrade_is_news(tmp_path):
    then = unpack_released(tmp_path)
    stopped = then.rows["forum"][-1][2]
    append_rows(tmp_path / "log.csv", life("relapse", 25, 2).interactions.between(stopped, FOREVER).rows())
    with Service(load_config(released_config(tmp_path))) as service:
        service.run_round("forum")
        _, report, alerts = look(service, "forum")
    since = [event.after for event in report.events if event.kind == "transition" and event.at > stopped]
    assert [alert["to"] for alert in alerts[3:]] == since != []
