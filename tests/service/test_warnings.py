"""Warnings on their way to receivers and to Prometheus."""

from monitor._times import DAY, parse_time
from monitor.service._http import make_app
from tests.running import samples

TEAM = ["ada", "bo", "cy", "di", "ed", "flo"]
START = parse_time("2020-01-01")


def rows(days, team):
    return [
        (name, team[(place + 1 + day % (len(team) - 1)) % len(team)], START + day * DAY)
        for day in days
        for place, name in enumerate(team)
    ]


def test_only_receivers_that_ask_get_warnings_and_only_those_that_ask_get_names(bench):
    hook, warnings = "http://127.0.0.1:1/never-called", ["decline", "core_loss"]
    receivers = [
        {"name": "default", "webhook": hook},
        {"name": "warned", "webhook": hook, "events": warnings},
        {"name": "named", "webhook": hook, "events": warnings, "member_names": True},
    ]
    bench.configure(alerts=receivers)
    bench.round(rows(range(0, 600, 3), TEAM))
    for month in range(600, 810, 30):
        report = bench.round(rows(range(month, month + 30, 3), TEAM[:2]))

    with bench.service() as service:
        scrape = make_app(service).test_client().get("/metrics").text
        with service.store.reading() as stored:
            assert "default" not in {receiver for _, receiver in stored.outbox.backlog()}
    plain, named = (
        [each for each in bench.alerts if ("people" in each) == wanted] for wanted in (False, True)
    )
    assert [each["kind"] for each in plain] == [each.kind for each in report.warnings] == warnings
    assert {(each["severity"], each["from"], each["to"]) for each in plain} == {
        ("warning", "mature", "mature")
    }
    assert [each["id"] for each in named] == [each["id"] for each in plain]
    assert {each["name"] for each in named[0]["people"]["fading"]} == set(TEAM[2:])
    assert 'flo"' not in scrape and "'flo'" not in str(plain)

    found = samples(scrape)
    assert [found["nop_warning", kind] for kind in (*warnings, "concentration")] == [1, 1, 0]
    assert (found["nop_trend", "declining"], found["nop_risk_ratio",]) == (
        1,
        report.snapshots[-1].signals.risk,
    )
    assert ("nop_event_noticed_timestamp_seconds", "decline") in found
