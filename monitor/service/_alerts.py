"""What receivers are told. Alerts are queued in the transaction that logs their events."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from monitor._times import format_time
from monitor.config import Receiver
from monitor.maturity import EVENT_KINDS, WARNINGS, Event
from monitor.report import stored_people
from monitor.service._review import review
from monitor.store import LoggedEvent, StoredNetwork, Transaction, event_id

_RANKS = {"dormant": 0, "infancy": 1, "active": 2, "mature": 3}
_SEVERITIES = {
    **{name: kind.severity for name, kind in EVENT_KINDS.items() if name != "transition"},
    "source_down": "warning",
    "source_up": "notice",
}


def announce_events(stored: Transaction, name: str, receivers: Sequence[Receiver], now: int) -> None:
    """Call when the network's snapshots have caught up."""
    network = stored.network(name)
    found = review(network)
    for news, logged in zip(found.news, network.settle(found, now), strict=True):
        topic = news.corrects.kind if news.corrects else logged.kind
        asking = _asking(receivers, name, topic)
        named = _names(network, news.event) if any(each.member_names for each in asking) else None
        _queue(stored, name, asking, logged, named)


def announce_source(
    stored: Transaction, name: str, receivers: Sequence[Receiver], now: int, fault: str | None
) -> None:
    """`fault` must quote no row."""
    reason = fault or "The source is read again, and its rows make sense."
    logged = stored.network(name).announce_source(reason, now, down=fault is not None)
    _queue(stored, name, _asking(receivers, name, logged.kind), logged)


def trial_alert(network: str, now: int) -> dict[str, Any]:
    id = event_id(network, "test", now, "unknown", "unknown")
    reason = "This is a test. Nothing has changed."
    return _body(network, LoggedEvent(0, id, "test", now, "unknown", "unknown", reason, now, True, None, now))


def _asking(receivers: Sequence[Receiver], network: str, kind: str) -> list[Receiver]:
    return [receiver for receiver in receivers if receiver.wants(network) and kind in receiver.events]


def _names(network: StoredNetwork, event: Event) -> dict[str, Any]:
    """The leaders of the communities in the reason, and for a warning the lists of people."""
    leaders = {"members": {str(community.id): community.leaders for community in event.communities}}
    people = stored_people(network, event.at) if event.kind in WARNINGS else None
    return {**leaders, "people": asdict(people)} if people else leaders


def _queue(
    stored: Transaction,
    network: str,
    receivers: Sequence[Receiver],
    event: LoggedEvent,
    names: dict[str, Any] | None = None,
) -> None:
    for receiver in receivers:
        body = _body(network, event)
        if receiver.member_names:
            body |= names or {"members": {}}
        stored.outbox.put(receiver.label, event.id, network, json.dumps(body), event.noticed)


def _body(network: str, event: LoggedEvent) -> dict[str, Any]:
    return {
        "id": event.id,
        "network": network,
        "at": format_time(event.at),
        "from": event.before,
        "to": event.after,
        "reason": event.reason,
        "kind": event.kind,
        "severity": _severity(event),
        **({"corrects": event.corrects} if event.corrects else {}),
    }


def _severity(event: LoggedEvent) -> str:
    if event.kind != "transition" or event.before == event.after:
        return _SEVERITIES.get(event.kind, "info")
    return "warning" if _RANKS[event.after] < _RANKS[event.before] else "notice"
