"""The alerts of a network and what became of them, as JSON."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

from monitor._times import format_time

if TYPE_CHECKING:
    from monitor.store import Transaction


def alert_log(stored: "Transaction", network: str) -> list[dict[str, Any]]:
    """Oldest first. An alert stays here when late data takes its event back."""
    deliveries = defaultdict(list)
    for receiver, id, time, fate, error in stored.outbox.deliveries(network):
        deliveries[id].append({"receiver": receiver, "fate": fate, "time": format_time(time), "error": error})
    for each in stored.outbox.all():
        if each.network == network and not each.parked:
            since = format_time(each.queued)
            waiting = {"receiver": each.receiver, "fate": "waiting", "time": since, "error": each.error}
            deliveries[each.id].append(waiting)
    return [
        {
            "id": event.id,
            "kind": event.kind,
            "at": format_time(event.at),
            "from": event.before,
            "to": event.after,
            "reason": event.reason,
            "noticed": format_time(event.noticed),
            "corrects": event.corrects,
            "taken_back": event.stands_at is None,
            "deliveries": deliveries[event.id],
        }
        for event in stored.network(network).events.sent()
    ]
