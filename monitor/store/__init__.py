"""Where interactions, snapshots, events and unsent alerts stay: one versioned SQLite file."""

from monitor.store._database import Store, Transaction
from monitor.store._events import LoggedEvent, event_id
from monitor.store._faults import DamagedStoreError, StoreError
from monitor.store._history import StoredHistory
from monitor.store._network import StoredNetwork
from monitor.store._outbox import Backlog, Outbox, Waiting
from monitor.store._plan import Expiry, News, Plan, Review
from monitor.store._pseudonyms import Pseudonyms
from monitor.store._state import Doubts, LatestNews, NetworkState

__all__ = [
    "Backlog",
    "DamagedStoreError",
    "Doubts",
    "Expiry",
    "LatestNews",
    "LoggedEvent",
    "NetworkState",
    "News",
    "Outbox",
    "Plan",
    "Pseudonyms",
    "Review",
    "Store",
    "StoreError",
    "StoredHistory",
    "StoredNetwork",
    "Transaction",
    "Waiting",
    "event_id",
]
