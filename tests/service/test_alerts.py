import pytest

from monitor._times import DAY, FOREVER, WEEK
from tests.lives import life, moves, phases

INFANCY, ACTIVE, MATURE = phases()


def test_the_history_of_a_first_load_is_recorded_but_only_news_is_sent(bench):
    assert moves(bench.round(INFANCY + ACTIVE)) == [("infancy", "active")]
    assert bench.alerts == []
    event = bench.round(MATURE).events[-1]
    (alert,) = bench.alerts
    assert alert.keys() == {"id", "network", "at", "from", "to", "reason", "kind", "severity"}
    assert (alert["network"], alert["from"], alert["to"], alert["reason"]) == (
        "forum",
        "active",
        "mature",
        event.reason,
    )
    assert "member1" not in str(alert)


def test_late_rows_send_no_old_alert_again_though_they_move_it(bench):
    bench.round(INFANCY)
    held_back = ACTIVE[0][2] + 35 * DAY
    first = bench.round(row for row in ACTIVE if row[2] > held_back).events
    assert bench.round(ACTIVE).events[0].at != first[0].at
    assert bench.told() == [("infancy", "active")]


def test_a_transition_that_late_rows_reveal_is_sent_once(bench):
    bench.round(INFANCY + ACTIVE[-1:])
    assert bench.round(ACTIVE).stage == "active"
    bench.round()
    assert [after for _, after in bench.told()] == ["active"]


def test_alerts_are_routed_by_network_and_kind_and_hold_names_only_if_allowed(bench):
    settled, *regrouped = phases(life("reorganisation", 150))
    source = {"path": "log.csv"}
    bench.configure(
        networks=[
            {"name": name, "source": source, "window": "28d", "clock": "data"} for name in ("forum", "chat")
        ],
        alerts=[
            {"webhook": "http://127.0.0.1:1/transitions"},
            {"webhook": "http://127.0.0.1:1/chat", "events": "shift", "networks": "chat"},
            {"webhook": "http://127.0.0.1:1/plain", "events": "shift"},
            {"webhook": "http://127.0.0.1:1/names", "events": "shift", "member_names": True},
        ],
    )
    bench.round(settled)
    bench.round(regrouped[0])
    plain, named = bench.alerts
    assert (plain["kind"], plain["severity"], plain["from"], plain["to"]) == (
        "shift",
        "info",
        "mature",
        "mature",
    )
    assert named == {**plain, "members": named["members"]}
    for community, names in named["members"].items():
        assert f"community {community} " in plain["reason"]
        assert set(names) <= {name for row in regrouped[0] for name in row[:2]}
    assert named["members"]


@pytest.mark.parametrize("weeks", [5, 14])
def test_a_transition_that_was_sent_is_not_sent_again_when_it_moves_into_a_new_window(bench, weeks):
    bench.round(INFANCY)
    sent_at = bench.round(ACTIVE[:3000]).events[0].at
    with bench.service() as service, service.store.writing() as stored:
        stored.network("forum").retract(INFANCY[-1][2], FOREVER)
    delay = weeks * WEEK
    lingering = [(f"new {a}", f"new {b}", time) for a, b, time in INFANCY if time > INFANCY[-1][2] - delay]
    (event,) = bench.round((a, b, time + delay) for a, b, time in lingering + ACTIVE[:3000]).events
    assert event.at > sent_at
    assert bench.told() == [("infancy", "active")]
