"""SIGKILL at any moment, from the migration of a released store on."""

import multiprocessing
import os
import random
import shutil
import signal
import sqlite3
import threading
from collections import Counter
from contextlib import closing, contextmanager, suppress

import httpx
import pytest

from monitor._times import DAY, FOREVER, format_time
from monitor.graph import Interactions
from monitor.report import stored_report
from monitor.store import Store
from monitor.store._schema import MIGRATIONS
from tests.lives import life, report_on
from tests.released import released_config, unpack_released
from tests.running import client, free_port, receiver, wait_for
from tests.stored import append_rows

IN_MIGRATION, IN_SERVICE = 2, 8  # kills in one life
LIVES = int(os.environ.get("NOP_MONITOR_KILLS", 10)) // (IN_MIGRATION + IN_SERVICE)


@contextmanager
def serving(*arguments):
    from tests.service.victim import serve

    forking = multiprocessing.get_context("forkserver")
    forking.set_forkserver_preload([serve.__module__])
    child = forking.Process(target=serve, args=arguments)
    child.start()
    try:
        yield child
    finally:
        child.kill()
        child.join()
    assert child.exitcode == -signal.SIGKILL


def push(url, rows):
    body = "source,target,time\n" + "".join(f"{a},{b},{format_time(time)}\n" for a, b, time in rows)
    answer = client.post(f"{url}/api/v1/networks/pushed/interactions", content=body, auth=("", "token"))
    assert answer.is_success


def format_of(data):
    """From a copy, so that recovering is left to the service."""
    copy = shutil.copytree(data, data.with_name("copy"), dirs_exist_ok=True)
    with closing(sqlite3.connect(copy / "monitor.db")) as file:
        return file.execute("PRAGMA user_version").fetchone()[0]


@pytest.mark.parametrize("seed", range(LIVES))
def test_kills_lose_nothing_and_each_alert_has_one_id(tmp_path, seed):
    """NOP_MONITOR_KILLS=1000 makes this the long version; -rP shows where the kills fell."""
    rng, then, port, counts = random.Random(seed), unpack_released(tmp_path), free_port(), Counter()
    url, stopped = f"http://127.0.0.1:{port}", then.rows["pushed"][-1][2]
    rest = life("relapse", 25, 2).interactions.between(stopped, FOREVER).rows()
    written, acknowledged, child = 0, 0, None

    def unreliable():
        if child and rng.random() < 0.3:
            counts["kills while the receiver had an alert"] += 1
            child.kill()
        return rng.choice([200, 200, 200, 500]), {}

    def caught_up():
        with store.reading() as stored:
            ends = {stored.network(name).state.history_until for name in ("pushed", "forum")}
            return ends == {expected.snapshots[-1].end} and not stored.outbox.all()

    with receiver(unreliable) as hook:
        config = released_config(tmp_path, hook.url, listen=f"127.0.0.1:{port}")
        commit = len(MIGRATIONS[1]) + 4
        for fuse in ((rng.randint(2, commit), 0), (commit, rng.uniform(0, 0.002))):
            with serving(config, fuse) as child:
                child.join(120)
            counts[f"kills that left format {format_of(tmp_path / 'data')}"] += 1
        assert counts["kills that left format 1"]
        for kill in range(1, IN_SERVICE + 1):
            append_rows(tmp_path / "log.csv", rest[written : (written := len(rest) * kill // IN_SERVICE)])
            pieces = [rest[at : min(at + 100, written)] for at in range(acknowledged, written, 100)]
            unharmed = rng.randint(0, len(pieces))
            with serving(config) as child, suppress(httpx.TransportError):
                wait_for(lambda: not child.is_alive() or client.get(f"{url}/healthz"))
                timer = threading.Timer(rng.random() ** 3, child.kill)
                for number, piece in enumerate([*pieces, None]):
                    if number == unharmed:
                        timer.start()
                    if piece:
                        push(url, piece)
                        acknowledged += len(piece)
                counts["kills after the last push"] += 1
                child.join(120)
        child = None

        everything, store = then.rows["pushed"] + rest, Store(tmp_path / "data")
        expected = report_on(Interactions.from_rows(everything), step=14 * DAY)
        with serving(config):
            wait_for(lambda: client.get(f"{url}/readyz").is_success)
            if rest[acknowledged:]:
                push(url, rest[acknowledged:])
            wait_for(caught_up)

    store.verify()
    with store.reading() as stored:
        for name, rows in {"pushed": everything, "forum": everything, "posts": then.rows["posts"]}.items():
            assert set(stored.network(name).history.between(-FOREVER, FOREVER).rows()) == set(rows)
        for name in ("pushed", "forum"):
            assert stored_report(stored.network(name)).snapshots == expected.snapshots
    transitions = [each.at for each in expected.events if each.kind == "transition"]
    news = [format_time(at) for at in transitions if at > stopped]
    due = [(each["network"], each["at"]) for each in then.alerts]
    due += [(name, at) for name in ("pushed", "forum") for at in news]
    delivered = {(alert["id"], alert["network"], alert["at"]) for alert in hook.alerts()}
    assert news and sorted(alert[1:] for alert in delivered) == sorted(due)
    print(dict(counts), f"{len(due)} alerts in {len(hook.alerts())} deliveries")
