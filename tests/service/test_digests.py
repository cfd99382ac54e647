"""The digest: what it says, and that it goes out once."""

import json
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from monitor._times import DAY, WEEK, format_time, parse_time
from monitor.config import Receiver
from monitor.report import Period, digest_markdown
from monitor.service import open_sender
from tests.running import Monitor, command, free_port, receiver, wait_for
from tests.stored import append_rows, build_store, write_config

TEAM = ["ada", "bo", "cy", "di", "ed", "flo"]
MONDAY = parse_time("2024-01-01")
HOOK = {"webhook": "http://127.0.0.1:1/never-called", "name": "leads", "events": []}


def rows(days, team=TEAM):
    """On each of these days after MONDAY, everyone writes to someone."""
    return [
        (name, team[(place + 1 + day % (len(team) - 1)) % len(team)], MONDAY + day * DAY)
        for day in days
        for place, name in enumerate(team)
    ]


def digests(bench, deliver=False):
    """Those that wait after a start, a round and a look at the schedule."""
    with bench.service() as service:
        for name in service.statuses():
            service.run_round(name)
        service.queue_digests()
        service.queue_digests()
        with service.store.writing() as stored:
            waiting = stored.outbox.all()
            for each in waiting if deliver else ():
                stored.outbox.remove(each, "delivered", bench.now)
    return [json.loads(each.body) for each in waiting]


@pytest.mark.parametrize(
    ("frequency", "now", "start", "end"),
    [
        ("weekly", "2024-01-08", "2024-01-01", "2024-01-08"),
        ("weekly", "2024-01-07T23:59:59.999999", "2023-12-25", "2024-01-01"),
        ("monthly", "2024-03-01", "2024-02-01", "2024-03-01"),
        ("monthly", "2024-08-31T23:59:59.5", "2024-07-01", "2024-08-01"),
        ("monthly", "2025-01-31", "2024-12-01", "2025-01-01"),
    ],
)
def test_a_period_is_the_last_that_is_over(frequency, now, start, end):
    assert Period.last(frequency, parse_time(now)) == (frequency, parse_time(start), parse_time(end))


def test_each_period_is_sent_once_across_restarts_and_only_to_those_who_ask(bench):
    bench.configure(alerts=[{**HOOK, "digest": "weekly"}, {**HOOK, "name": "others"}])
    append_rows(bench.log, rows(range(-200, -7)) + rows(range(-7, 0), TEAM[:4]) + rows([0], ["x", "y"]))
    bench.now = MONDAY + DAY
    (first,) = digests(bench)
    assert (first["since"], first["at"]) == ("2023-12-25T00:00:00Z", "2024-01-01T00:00:00Z")
    assert "Active members: 4, after 6 in the week before." in first["networks"][0]["lines"]
    assert digests(bench, deliver=True) == [first]
    bench.now += 5 * DAY
    assert digests(bench) == []
    bench.now += 3 * WEEK
    bench.round(rows(range(1, 27)))
    assert [each["at"] for each in digests(bench)] == ["2024-01-22T00:00:00Z"]


def test_it_waits_for_the_first_round_and_takes_no_broken_source_for_silence(bench):
    bench.configure(alerts=[{**HOOK, "digest": "monthly"}])
    bench.now = MONDAY
    with bench.service() as service:
        service.queue_digests()
        with service.store.reading() as stored:
            assert stored.outbox.all() == []
    (digest,) = digests(bench)
    assert digest["networks"][0]["lines"] == [
        "There is no verdict yet.",
        "Its data is not up to date; the page gives the cause.",
    ]


def test_it_tells_the_news_and_the_worry_and_names_people_only_when_asked(bench):
    asking = {**HOOK, "digest": "monthly"}
    bench.configure(alerts=[asking, {**asking, "name": "named", "member_names": True}])
    bench.now = MONDAY + 600 * DAY
    bench.round(rows(range(0, 600, 3)))
    for month in range(600, 810, 30):
        bench.now = MONDAY + (month + 30) * DAY
        report = bench.round(rows(range(month, month + 30, 3), TEAM[:2]))
        if report.warnings:
            break
    bench.now = Period.last("monthly", bench.now + 31 * DAY).end
    bench.round(rows([(bench.now - MONDAY) // DAY - 1], TEAM[:2]))
    plain, named = digests(bench)
    text = digest_markdown(plain)
    assert f"- News of {format_time(report.warnings[0].at)[:10]}: it is in decline." in text
    assert "ask for help early" in text and "flo" not in json.dumps(plain)
    assert "- Regulars who are fading: " in digest_markdown(named) and "flo" in digest_markdown(named)


def many(count):
    line = {"stage": "active", "trend": "steady", "lines": ["Members return and answer. " * 12]}
    networks = [{"network": f"<!channel> [{each}](http://x)", **line} for each in range(count)]
    return {"kind": "digest", "severity": "info", "title": "Community digest", "networks": networks}


def test_names_stay_text_in_markdown():
    assert "## \\<\\!channel\\> \\[0\\](http\\://x) is active and steady\n" in digest_markdown(many(1))


def test_mail_keeps_its_lines():
    class Inbox:
        async def handle_DATA(self, server, session, envelope):
            mails.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    mails, port = [], free_port()
    server = Controller(Inbox(), hostname="127.0.0.1", port=port, server_hostname="localhost")
    server.start()
    try:
        address = f"mailto://127.0.0.1:{port}?from=nop@example.org&to=ann@example.org"
        assert open_sender(Receiver(apprise=address)).send("id", json.dumps(many(12)), 0) is None
    finally:
        server.stop()
    (mail,) = mails
    lines = mail.get_body(("plain",)).get_content().splitlines()
    assert mail["subject"] == "Community digest" and "The others" in lines
    assert sum("is active and steady" in line for line in lines) == 12


def test_a_digest_too_long_for_a_chat_arrives_whole_in_pieces():
    with receiver() as chat:
        sender = open_sender(Receiver(apprise=chat.url.replace("http", "mmost") + "/token"))
        assert sender.send("id", json.dumps(many(200)), 0) is None
    pieces = [each["text"] for each in chat.alerts()]
    assert len(pieces) > 1 and max(map(len, pieces)) <= 4000
    assert "".join(pieces).count("channel") == 200 and "<!channel>" not in "".join(pieces)


def test_the_running_service_sends_what_the_command_prints(tmp_path):
    build_store(tmp_path, rows(range(200)))
    with receiver() as hook:
        config = write_config(tmp_path, alerts=[{"webhook": hook.url, "digest": "monthly"}])
        with Monitor("run", "--config", config):
            (sent,) = wait_for(hook.alerts)
    printed = command("digest", "--config", config, "--period", "monthly").stdout
    assert printed == digest_markdown(sent) and "## forum is active" in printed
