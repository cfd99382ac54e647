"""Emptying the outbox."""

import logging
import random
import time
from collections.abc import Callable

from monitor._times import DAY, SECOND
from monitor.config import Receiver
from monitor.service._sender import DeliveryError, Sender
from monitor.service._webhook import Webhook
from monitor.store import Store, StoreError, Waiting

_log = logging.getLogger(__name__)
_LONGEST_PAUSE = 600  # seconds
_JITTER = 0.2  # of a pause, so that many senders do not all come back at one moment
_IDLE = 5.0  # seconds until the next look at the outbox, which a command may have changed


def open_sender(receiver: Receiver) -> Sender:
    if receiver.webhook:
        return Webhook(receiver.webhook.reveal(), receiver.signing_key())
    from monitor.service._apprise import AppriseSender

    assert receiver.apprise is not None
    return AppriseSender(receiver.apprise.reveal(), receiver.label)


class Dispatcher:
    """Delivers one receiver's alerts in order and at least once, and parks those that are refused for good.

    A pause is kept in memory alone, on a monotonic `timer`. So a restart tries at once, as does a reload.
    """

    def __init__(
        self,
        label: str,
        sender: Sender,
        store: Store,
        clock: Callable[[], int],
        timer: Callable[[], float] = time.monotonic,
    ) -> None:
        self._label, self._sender, self._store, self._clock, self._timer = label, sender, store, clock, timer
        self._paused: tuple[str, float] | None = None  # an alert's id, and until when
        self._delivered: str | None = None  # spares the receiver repeats while the store cannot note it

    def use(self, sender: Sender) -> None:
        self._sender, self._paused = sender, None

    def step(self) -> float:
        """For a `Loop`. Never raises."""
        try:
            return min(self.deliver(), _IDLE)
        except StoreError as error:
            _log.error("alerts to %s wait for the store: %s", self._label, error)
            return _IDLE

    def deliver(self) -> float:
        """Try the oldest alert if it is due. Returns how many seconds to wait before the next try."""
        with self._store.reading() as stored:
            alert = stored.outbox.head(self._label)
        if alert is None:
            return _IDLE
        paused, sender = self._paused, self._sender
        if alert.attempts and paused and paused[0] == alert.id and (left := paused[1] - self._timer()) > 0:
            return left
        failure = None if alert.id == self._delivered else self._send(sender, alert)
        if failure is None:
            self._delivered = alert.id
            with self._store.writing() as stored:
                stored.outbox.remove(alert, "delivered", self._clock())
            _log.info("alert %s went to %s", alert.id, self._label)
            return 0
        if failure.final:
            with self._store.writing() as stored:
                stored.outbox.park(alert, failure.why, self._clock())
            message = "alert %s to %s: %s; it is parked, see `nop-monitor alerts`"
            _log.error(message, alert.id, self._label, failure.why)
            return 0
        backoff = min(1 << min(alert.attempts, 30), _LONGEST_PAUSE) * random.uniform(1 - _JITTER, 1)
        pause = max(backoff, min(failure.wait, DAY) / SECOND)
        if sender is self._sender:  # else a reload came meanwhile
            self._paused = alert.id, self._timer() + pause
        _log.warning("alert %s to %s: %s; again in %.0f s", alert.id, self._label, failure.why, pause)
        with self._store.writing() as stored:
            stored.outbox.postpone(alert, self._clock() + int(pause * SECOND), failure.why)
        return pause

    def _send(self, sender: Sender, alert: Waiting) -> DeliveryError | None:
        try:
            return sender.send(alert.id, alert.body, self._clock())
        except Exception as error:  # a fault in one of Apprise's many services must not end this thread
            return DeliveryError(type(error).__name__)
