"""The dispatcher's decisions, with a sender that answers as it is told."""

from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from monitor._times import SECOND
from monitor.service._delivery import Dispatcher
from monitor.service._sender import DeliveryError
from monitor.store import StoreError
from tests.service.constructed import empty_store

BUSY = DeliveryError("busy")


class Rig:
    def __init__(self, *answers):
        self.stored, self.answers, self.sent, self.seconds = empty_store(), list(answers), [], 0
        for id in ("first", "second"):
            self.stored.outbox.put("hook", id, "forum", "{}", 0)
        opened = lambda: nullcontext(self.stored)  # noqa: E731
        self.store = SimpleNamespace(reading=opened, writing=opened)
        self.dispatcher = Dispatcher("hook", self, self.store, lambda: 0, lambda: self.seconds)

    def send(self, id, body, now):
        self.sent.append(id)
        if isinstance(answer := self.answers.pop(0), Exception):
            raise answer
        return answer


def test_a_pause_doubles_up_to_ten_minutes_less_a_fifth_at_most(monkeypatch):
    monkeypatch.setattr("random.uniform", lambda low, high: (3 * low + high) / 4)
    rig, pauses = Rig(*[BUSY] * 12), []
    for _ in range(12):
        pauses.append(rig.dispatcher.deliver())
        rig.seconds += pauses[-1] + 0.001
    assert pauses == pytest.approx([0.85 * min(2**tries, 600) for tries in range(12)])
    assert rig.stored.outbox.head("hook").due == pytest.approx(510 * SECOND)


def test_a_pause_is_kept_unless_the_config_is_reloaded_or_the_alert_resent():
    rig = Rig(*[DeliveryError("busy", 60 * SECOND)] * 4)
    rig.dispatcher.deliver()
    rig.seconds = 59.5
    assert (rig.dispatcher.deliver(), len(rig.sent)) == (0.5, 1)
    rig.seconds = 60
    assert (rig.dispatcher.step(), len(rig.sent)) == (5, 2)
    rig.dispatcher.use(rig)
    rig.dispatcher.deliver()
    rig.stored.outbox.resend(rig.stored.outbox.head("hook"), 0)
    rig.dispatcher.deliver()
    assert len(rig.sent) == 4


def test_what_is_refused_for_good_is_parked_and_the_next_goes_at_once():
    rig = Rig(DeliveryError("no", final=True), None)
    assert [rig.dispatcher.step() for _ in range(3)] == [0, 0, 5]
    assert [(each.id, each.parked) for each in rig.stored.outbox.all()] == [("first", True)]


def test_a_sender_that_raises_is_tried_again():
    rig = Rig(KeyError("secret"))
    rig.dispatcher.deliver()
    assert [each.error for each in rig.stored.outbox.all()] == ["KeyError", None]


def test_an_alert_is_not_repeated_while_the_store_cannot_note_its_delivery():
    def full():
        raise StoreError(Path("monitor.db"), "the disk is full")

    rig = Rig(None)
    rig.store.writing = full
    assert [rig.dispatcher.step() for _ in range(2)] == [5, 5]
    assert rig.sent == ["first"]
