"""A stored network with the state, rows, snapshots and events that a test gives it. Nothing is measured."""

import sqlite3

from monitor._times import DAY
from monitor.graph import Interactions, Windows
from monitor.maturity import Event, Memory, Method, Signals, Snapshot, Step
from monitor.store import Transaction, event_id
from monitor.store._schema import MIGRATIONS

WINDOW, STEP = 28 * DAY, 7 * DAY
METHOD = Method(Windows(WINDOW, STEP))


def empty_store():
    connection = sqlite3.connect(":memory:")
    connection.create_function("event_id", 5, event_id)
    for statement in (each for migration in MIGRATIONS for each in migration):
        connection.execute(statement)
    return Transaction(connection)


def network_with(times=(), snapshots=(), stored=None, **state):
    """`snapshots` are pairs of an end and a stage, and may have the kinds of their warnings after those."""
    network = (stored or empty_store()).network("forum")
    network.add(Interactions.from_rows(("ann", "bo", time) for time in times))
    network._change(**{"method": METHOD, "changed_from": None, **state})
    put_snapshots(network, snapshots)
    return network


def put_snapshots(network, snapshots):
    before = None
    for end, stage, *kinds in snapshots:
        moved = Event("transition", end, before, stage, "Why.") if before not in (None, stage) else None
        warnings = tuple(Event(kind, end, stage, stage, "Why.") for kind in kinds)
        snapshot = Snapshot(end, stage, "Why.", Signals(), event=moved, warnings=warnings)
        network.snapshots.put(Step(snapshot, Memory(stage), None))
        before = stage
