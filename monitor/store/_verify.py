"""Looking for damage. SQLite checks how its pages hang together, but not what they hold."""

import sqlite3
from collections.abc import Iterator

import numpy as np
from pydantic import ValidationError

from monitor._errors import InputError
from monitor._text import printable
from monitor._times import format_time
from monitor.compression import check_archive
from monitor.store._chunks import Chunks
from monitor.store._history import NameIndex
from monitor.store._network import StoredNetwork


def find_damage(connection: sqlite3.Connection) -> str | None:
    """The first fault, in a store of any released format. Reads the whole file."""
    return next(_faults(connection), None)


def _faults(connection: sqlite3.Connection) -> Iterator[str]:
    for (found,) in connection.execute("PRAGMA integrity_check(1)"):
        if found != "ok":
            yield found.splitlines()[-1]
    for table, *_ in connection.execute("PRAGMA foreign_key_check"):
        yield f"a row of {table} belongs to nothing"
    for (id,) in connection.execute("SELECT id FROM outbox WHERE NOT json_valid(body) OR instr(body, x'00')"):
        yield f"the alert {printable(id)} cannot be read"
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    for (name,) in connection.execute("SELECT name FROM networks").fetchall():
        try:
            network = StoredNetwork(connection, name)
            yield from (f'in "{name}", {fault}' for fault in _network_faults(network, version))
        except ValidationError as error:
            yield f'in "{name}", a stored {error.title} cannot be read'


def _network_faults(network: StoredNetwork, version: int) -> Iterator[str]:
    history = network.history
    yield from _row_faults(history, {"source": history.members, "target": history.members})
    if version > 1:
        posts = network.contributions
        yield from _row_faults(posts, {"member": posts.members, "area": posts.areas})
        for _ in network.stretches.all():  # reading them is the check
            pass
    snapshots = network.snapshots
    ends = snapshots.ends()
    if network.state.current_until not in (None, *ends):
        yield "the latest snapshot is missing"
    for end in ends:
        snapshots.last(end)  # reading them is the check
        snapshots.memory(end)
        try:
            if archive := snapshots.archive(end):
                check_archive(archive)
        except InputError:
            yield f"the graph of {format_time(end)} does not match its checksum"


def _row_faults(chunks: Chunks, indexes: dict[str, NameIndex]) -> Iterator[str]:
    known = {column: np.fromiter(index.all().values(), np.int32) for column, index in indexes.items()}
    for (first, last, count), rows in zip(chunks.listed(), chunks.all_rows(), strict=True):
        time = rows["time"]
        in_order = len(rows) == count and (time[0], time[-1]) == (first, last) and (np.diff(time) >= 0).all()
        if not (in_order and all(np.isin(rows[column], ids).all() for column, ids in known.items())):
            yield f"the rows from {format_time(first)} to {format_time(last)} are not those that were stored"
