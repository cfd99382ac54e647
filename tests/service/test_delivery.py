import json
import logging
from email.utils import format_datetime

import pytest
import standardwebhooks

from monitor._times import MINUTE, now, parse_time, to_datetime
from monitor.config import Receiver
from monitor.service import _webhook, open_sender, trial_alert
from monitor.service._delivery import Dispatcher
from monitor.store import Store
from tests.running import command, free_port, receiver
from tests.stored import write_config

SECRET = "whsec_c2l4dGVlbiBieXRlcyBhbmQgbW9yZQ=="
START = parse_time("2030-01-01")


class Post:
    """An outbox of two alerts, on a clock that moves only when the dispatcher would wait."""

    def __init__(self, store, url):
        self.store, self.now, self.seconds = store, START, 0
        with store.writing() as stored:
            for id in ("first", "second"):
                stored.outbox.put("hook", id, "forum", json.dumps({"id": id}), self.now)
        sender = open_sender(Receiver(webhook=url))
        self.dispatcher = Dispatcher("hook", sender, store, lambda: self.now, lambda: self.seconds)

    def pauses(self, count):
        pauses = []
        for _ in range(count):
            pauses.append(self.dispatcher.deliver())
            self.seconds += pauses[-1]
        return pauses

    def waiting(self):
        with self.store.reading() as stored:
            return stored.outbox.all()


def about(seconds):
    """Jitter takes up to a fifth off a pause."""
    return pytest.approx(0.9 * seconds, abs=0.1 * seconds)


@pytest.fixture
def store(tmp_path):
    with Store.open_exclusively(tmp_path) as store:
        yield store


def test_failures_back_off_and_everything_arrives_in_order_under_one_id(store):
    answers = iter([(500, {}), (404, {}), (302, {"location": "/elsewhere"}), (200, {}), (200, {})])
    with receiver(answers.__next__) as hook:
        post = Post(store, hook.url)
        assert post.pauses(5) == [about(1), about(2), about(4), 0, 0]
    assert [each.headers["webhook-id"] for each in hook.requests] == ["first"] * 4 + ["second"]
    assert {each.path for each in hook.requests} == {"/"}
    assert post.waiting() == []


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("120", 120),
        (format_datetime(to_datetime(START + 5 * MINUTE), usegmt=True), 300),
        ("soon", about(1)),
        ("9" * 30, 86400),
    ],
)
def test_retry_after_is_honoured(store, header, seconds):
    with receiver(lambda: (429, {"retry-after": header})) as hook:
        post = Post(store, hook.url)
        assert [post.dispatcher.deliver(), post.dispatcher.deliver()] == [seconds] * 2
    assert len(hook.requests) == 1


def test_a_receiver_that_is_down_for_hours_gets_everything_and_its_address_stays_secret(store, caplog):
    caplog.set_level(logging.INFO, "monitor")
    port = free_port()
    post = Post(store, f"http://127.0.0.1:{port}/hush")
    longest = post.pauses(24)[-10:]
    assert (longest, len(set(longest))) == ([about(600)] * 10, 10)
    assert "cannot connect" in caplog.text
    assert "hush" not in caplog.text + str(post.waiting())
    with receiver(port=port) as hook:
        post.pauses(2)
    assert hook.alerts() == [{"id": "first"}, {"id": "second"}]


def test_a_receiver_that_hangs_is_tried_again(store, monkeypatch):
    monkeypatch.setattr(_webhook, "TIMEOUT", 0.2)
    with receiver(lambda: None) as hook:
        post = Post(store, hook.url)
        assert post.pauses(1) == [about(1)]
    assert [each.error for each in post.waiting()] == ["no answer within 0.2 s", None]


def test_the_reference_library_accepts_our_signature():
    body = json.dumps(trial_alert("Åsa's forum", now()))
    with receiver() as hook:
        assert open_sender(Receiver(webhook=hook.url, secret=SECRET)).send("id", body, now()) is None
    (request,) = hook.requests
    assert standardwebhooks.Webhook(SECRET).verify(request.body, request.headers) == json.loads(body)
    with pytest.raises(standardwebhooks.WebhookVerificationError):
        standardwebhooks.Webhook(SECRET).verify(request.body + b" ", request.headers)


def test_a_name_cannot_ping_a_slack_channel(monkeypatch):
    from apprise.plugins.slack import NotifySlack

    alert = {**trial_alert("<!channel>", now()), "members": {"1": ["<@U123>", "@everyone", "[a](http://b)"]}}
    with receiver() as hook:
        monkeypatch.setattr(NotifySlack, "webhook_url", hook.url)
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        assert (
            open_sender(Receiver(apprise="slack://T1/B2/token3")).send("id", json.dumps(alert), now()) is None
        )
    (message,) = hook.alerts()[0]["attachments"]
    assert "channel" in message["title"] and "everyone" in message["text"]
    assert not any(markup in message["title"] + message["text"] for markup in ("<", "&lt;", "@", "](", "://"))


def test_the_test_command_tries_every_receiver(tmp_path):
    with receiver() as hook:
        alerts = [
            {"webhook": f"http://127.0.0.1:{free_port()}/hush", "name": "gone"},
            {"webhook": hook.url, "name": "hook"},
            {"apprise": hook.url.replace("http", "json"), "name": "chat"},
        ]
        done = command("alerts", "test", "--config", write_config(tmp_path, alerts=alerts))
    assert (done.returncode, done.stdout) == (1, "gone: cannot connect\nhook: delivered\nchat: delivered\n")
    assert [hook.alerts()[0]["kind"], hook.alerts()[1]["title"]] == ["test", "forum is being monitored"]
