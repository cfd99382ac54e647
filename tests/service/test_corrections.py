"""Late data: what it takes back is corrected, and what it reveals is sent."""

import hashlib
import json

from monitor._times import DAY, WEEK
from monitor.graph import Interactions
from monitor.maturity import Event
from monitor.service._http import make_app
from monitor.store._snapshots import Snapshots
from tests.lives import life, moves, phases, report_on
from tests.running import command, command_json, samples

INFANCY, ACTIVE, MATURE = phases()
OPENS = ACTIVE[-1][2] - 100 * DAY
BEFORE = [row for row in ACTIVE if row[2] <= OPENS]
GAP = [row for row in ACTIVE if OPENS < row[2] <= OPENS + 90 * DAY]
AFTER = [row for row in ACTIVE if row[2] > OPENS + 90 * DAY]


def test_filling_a_gap_corrects_the_dormancy_that_was_sent_and_both_stay_on_record(bench):
    bench.round(BEFORE)
    assert bench.round(AFTER).stage == "dormant"
    assert moves(bench.round(GAP)) == moves(bench.round()) == []
    wrong, correction = bench.alerts
    assert bench.told() == [("active", "dormant"), ("dormant", "active")]
    assert (correction["kind"], correction["corrects"]) == ("transition", wrong["id"])
    assert correction["id"] != wrong["id"]

    (document,) = command_json("status", "--config", bench.config)["networks"]
    assert [(each["id"], each["taken_back"], each["corrects"]) for each in document["alerts"]] == [
        (wrong["id"], True, None),
        (correction["id"], False, wrong["id"]),
    ]
    assert f"corrects {wrong['id']}; waiting" in command("alerts", "log", "--config", bench.config).stdout


def test_a_dormancy_that_had_ended_is_corrected_once_and_its_end_is_not(bench):
    bench.round(BEFORE)
    bench.round(AFTER + MATURE[:1500])
    assert bench.told()[:2] == [("active", "dormant"), ("dormant", "active")]
    sent = len(bench.alerts)
    stage = bench.round(GAP).stage
    assert [(each["to"], each["corrects"]) for each in bench.alerts[sent:]] == [
        (stage, bench.alerts[0]["id"])
    ]


def test_an_event_that_comes_true_again_has_a_new_id(bench):
    bench.round(BEFORE)
    bench.round(AFTER)
    bench.round(GAP)
    with bench.service() as service, service.store.writing() as stored:
        stored.network("forum").retract(OPENS, GAP[-1][2])
    bench.round()
    first, _, again = bench.alerts
    assert again == {**first, "id": again["id"]} != first


def test_new_settings_that_change_todays_stage_correct_the_last_alert(bench):
    bench.round(INFANCY)
    bench.round(ACTIVE)
    bench.configure({"thresholds": {"reciprocity": 0.99}})
    assert bench.round().stage == "infancy"
    assert bench.told() == [("infancy", "active"), ("active", "infancy")]
    assert bench.alerts[1]["corrects"] == bench.alerts[0]["id"]


def test_a_recent_shift_that_late_rows_reveal_is_sent_and_one_that_they_take_back_is_corrected(bench):
    settled, regrouped, *_ = phases(life("reorganisation", 150))
    settled = [row for row in settled if row[2] > settled[-1][2] - 250 * DAY]
    bench.configure({"clock": "wall"}, alerts=[{"webhook": "http://127.0.0.1:1/", "events": "shift"}])
    bench.now = settled[-1][2]
    bench.round(settled)
    bench.now = report_on(Interactions.from_rows(settled + regrouped)).events[0].at + DAY
    old_ties = {row[:2] for row in settled[-3000:]}
    bench.round(row for row in regrouped if row[2] <= bench.now and row[:2] in old_ties)
    assert (bench.status.state.current_until, bench.alerts) == (bench.now - DAY, [])
    report = bench.round(row for row in regrouped if row[2] <= bench.now)
    assert [event.kind for event in report.events] == [alert["kind"] for alert in bench.alerts] == ["shift"]

    with bench.service() as service, service.store.writing() as stored:
        stored.network("forum").retract(settled[-1][2], bench.now)
    since = bench.now - settled[-1][2]
    bench.round((a, b, time + since) for a, b, time in settled if time > settled[-1][2] - since)
    shift, correction = bench.alerts
    assert (correction["corrects"], correction["from"], correction["to"]) == (shift["id"], "mature", "mature")


def test_a_late_row_exactly_on_the_end_of_a_window_is_in_that_window(bench):
    last = bench.round(BEFORE).snapshots[-1]
    again = bench.round([("ann", "bo", last.end)]).snapshots[-1]
    assert (again.end, again.signals.interactions) == (last.end, last.signals.interactions + 1)


def test_ids_of_transitions_stay_as_released_and_a_fall_is_a_warning(bench):
    bench.round(BEFORE)
    bench.round(AFTER + MATURE[:1500])
    assert [alert["severity"] for alert in bench.alerts[:2]] == ["warning", "notice"]
    for alert in bench.alerts:
        what = json.dumps({key: alert[key] for key in ("network", "at", "from", "to")})
        assert alert["id"] == hashlib.sha256(what.encode()).hexdigest()[:32]


def test_the_warnings_of_a_snapshot_are_logged_and_measured_each_by_its_kind(bench, monkeypatch):
    at, stored_events = bench.round(BEFORE).snapshots[-1].end + WEEK, Snapshots.events_between
    warnings = [Event(kind, at, "active", "active", "Why.") for kind in ("decline", "core_loss")]

    def with_warnings(snapshots, start, end):
        return stored_events(snapshots, start, end) + warnings * (start < at <= end)

    monkeypatch.setattr(Snapshots, "events_between", with_warnings)
    bench.round(GAP[:500])
    bench.round([("ann", "bo", OPENS - WEEK)])
    with bench.service() as service:
        web = make_app(service).test_client()
        logged, scraped = web.get("/api/v1/networks/forum").json["alerts"], samples(web.get("/metrics").text)
    assert [each["kind"] for each in logged] == ["decline", "core_loss"]
    assert logged[0]["id"] != logged[1]["id"]
    assert [key for key in scraped if "noticed" in key[0]] == [
        ("nop_event_noticed_timestamp_seconds", kind) for kind in ("decline", "core_loss")
    ]
    assert bench.alerts == []
