"""A data folder as the release of format 1 left it, with an alert waiting for each of three networks.

They hold the first three fifths of `life("relapse", 25, 2)`: pushed, as a file of pairs, and as posts.
"""

import hashlib
import json
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tests.stored import append_rows, write_config

SAMPLES = Path(__file__).parent / "store" / "samples"
SOURCES = {"pushed": {"push": True}, "forum": {"path": "log.csv"}, "posts": {"path": "posts.csv"}}


class Released(NamedTuple):
    """What the file holds, as plain SQL finds it. `rows` and `snapshots` are by network."""

    rows: dict
    snapshots: dict
    alerts: list


def unpack_released(folder):
    (folder / "data").mkdir()
    for sample, name in (("1-three-sources.db.xz", "data/monitor.db"), ("1-posts.csv.xz", "posts.csv")):
        (folder / name).write_bytes(lzma.decompress((SAMPLES / sample).read_bytes()))
    with closing(sqlite3.connect(folder / "data" / "monitor.db", isolation_level=None)) as file:
        for name in ("forum", "posts"):  # the release knew a file by the digest of its full path
            where = json.dumps({"path": str(folder.resolve() / SOURCES[name]["path"])}, separators=",:")
            moving = "UPDATE networks SET state = json_set(state, '$.source', ?) WHERE name = ?"
            file.execute(moving, (hashlib.sha256(where.encode()).hexdigest(), name))
        members = dict(file.execute("SELECT id, name FROM members"))
        found = Released({}, {}, [json.loads(body) for (body,) in file.execute("SELECT body FROM outbox")])
        for id, name in file.execute("SELECT id, name FROM networks").fetchall():
            chunks = file.execute("SELECT rows FROM chunks WHERE network = ? ORDER BY first", (id,))
            rows = np.frombuffer(b"".join(chunk for (chunk,) in chunks), "<i8,<i4,<i4").tolist()
            found.rows[name] = [(members[source], members[target], time) for time, source, target in rows]
            snapshots = file.execute('SELECT snapshot FROM snapshots WHERE network = ? ORDER BY "end"', (id,))
            found.snapshots[name] = [json.loads(text) for (text,) in snapshots]
    append_rows(folder / "log.csv", sorted(found.rows["forum"], key=lambda row: row[::-1]))
    return found


def released_config(folder, webhook="http://127.0.0.1:1/", **settings):
    networks = [
        {"name": name, "source": source, "window": "28d", "step": "14d", "clock": "data"}
        for name, source in SOURCES.items()
    ]
    alerts = [{"webhook": webhook, "name": "hook"}]
    return write_config(folder, networks=networks, alerts=alerts, access={"push_token": "token"}, **settings)
