"""When a receiver is owed a digest. The outbox and its log say which were queued, so none is repeated."""

import json
from collections.abc import Mapping

from monitor.config import Config, Receiver
from monitor.report import Period, digest_document
from monitor.service._status import Status
from monitor.store import Store, event_id


def queue_digests(store: Store, config: Config, statuses: Mapping[str, Status], now: int) -> None:
    """For the latest period that is over. Those that passed while the service was down are not made up."""
    for receiver in config.alerts:
        if receiver.digest:
            wanted = {name: status for name, status in statuses.items() if receiver.wants(name)}
            period = Period.last(receiver.digest, now)
            if all(_is_up_to_date(status, period) for status in wanted.values()):
                _queue(store, receiver, list(wanted), period, now)


def _is_up_to_date(status: Status, period: Period) -> bool:
    """A source that is broken does not hold the digest back, which says so instead."""
    if status.loading or status.state.doubts.leapt_to is not None:
        return False
    return bool(status.source_error) or (status.last_success or 0) >= period.end


def _queue(store: Store, receiver: Receiver, names: list[str], period: Period, now: int) -> None:
    id = event_id("", "digest", period.end, "", "", period=period.frequency, receiver=receiver.label)
    with store.reading() as stored:
        if stored.outbox.has_had(receiver.label, id):
            return
        document = digest_document(map(stored.network, names), period, names=receiver.member_names)
    with store.writing() as stored:  # the outbox files everything under a network, and this under the first
        body = json.dumps({"id": id, "severity": "info", **document})
        stored.outbox.put(receiver.label, id, names[0], body, now)
