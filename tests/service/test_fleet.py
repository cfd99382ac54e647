"""Many networks in one service: its threads and its scrapes."""

import sqlite3
import threading
from collections import Counter
from contextlib import contextmanager

import pytest
from prometheus_client import Gauge as LibraryGauge

import monitor
from monitor.report import Gauge
from monitor.service import _ingest, _rounds
from monitor.service._http import make_app
from monitor.service._metrics import make_registry
from tests.lives import phases
from tests.running import receiver, samples, wait_for
from tests.stored import append_rows

INFANCY, ACTIVE, _ = phases()


def configure(bench, count):
    append_rows(bench.log, INFANCY[:3])
    networks = [{"name": f"n{each}", "source": {"path": "log.csv"}, "clock": "data"} for each in range(count)]
    bench.configure(networks=networks, poll="0.05s")


@contextmanager
def running(run, names):
    rounds = _rounds.Rounds(run)
    rounds.run_now(names)
    try:
        yield rounds
    finally:
        rounds.stop()
        rounds.wait(30)


def test_sixty_networks_take_only_a_few_threads(bench, monkeypatch):
    monkeypatch.setattr(_rounds, "_PATIENCE", 60)  # a slow machine must not look like one that hangs
    configure(bench, 60)
    before, counts = threading.active_count(), []
    with bench.service() as service:
        service.start()
        wait_for(lambda: counts.append(threading.active_count()) or service.ready)
    assert max(counts) - before < 15


def test_more_hanging_sources_than_usual_threads_hold_up_no_other(bench, monkeypatch):
    released, poll, hanging = threading.Event(), _ingest.poll, {f"n{each}" for each in range(9)}

    def poll_or_hang(store, network, *arguments):
        if network.name in hanging:
            released.wait(60)
        return poll(store, network, *arguments)

    monkeypatch.setattr(_ingest, "poll", poll_or_hang)
    monkeypatch.setattr(_rounds, "_PATIENCE", 0.01)
    configure(bench, 12)
    with bench.service() as service:
        service.start()
        wait_for(lambda: all(service.statuses()[name].rounds > 2 for name in ("n9", "n10", "n11")), 30)
        assert not any(service.statuses()[name].rounds for name in hanging)
        released.set()
        wait_for(lambda: service.ready, 30)


def test_a_round_that_is_always_due_again_takes_turns_with_the_others():
    counts, names = Counter(), [str(each) for each in range(20)]
    with running(lambda name: counts.update([name]) or 0, names):
        wait_for(lambda: min(counts[name] for name in names) > 5, 30)


def test_a_reload_repeats_a_running_round_after_its_end_and_drops_a_network_that_has_left():
    calls, released = [], threading.Event()

    def run(name):
        calls.append(name)
        if name != "new":
            released.wait(30)
        return 0 if name == "leaves" else 3600

    with running(run, ["stays", "leaves"]) as rounds:
        wait_for(lambda: len(calls) == 2, 30)
        rounds.run_now(["stays", "new"])
        wait_for(lambda: "new" in calls, 30)
        assert calls.count("stays") == 1
        released.set()
        wait_for(lambda: calls.count("stays") == 2, 30)
    assert Counter(calls) == {"stays": 2, "leaves": 1, "new": 1}


def test_a_scrape_opens_no_database_and_has_the_build_and_the_process(bench, monkeypatch):
    bench.configure(alerts=[{"webhook": "http://127.0.0.1:1/", "name": "hook"}])
    bench.round(INFANCY)
    bench.round(ACTIVE)
    with bench.service() as service:
        web, opened = make_app(service).test_client(), []
        monkeypatch.setattr(sqlite3, "connect", lambda *arguments, **_: opened.append(arguments))
        found = samples(web.get("/metrics").text)
    assert opened == []
    assert found["nop_outbox_pending_alerts", "hook"] == found["nop_build_info", monitor.__version__] == 1
    assert found["process_resident_memory_bytes",] > 10e6 and found["process_cpu_seconds_total",] > 0


def test_the_backlog_in_a_scrape_follows_a_delivery_without_a_round(bench):
    answers = [503]
    with receiver(lambda: (answers[-1], {})) as hook:
        bench.configure(alerts=[{"webhook": hook.url, "name": "hook"}], poll="1h")
        bench.round(INFANCY)
        bench.round(ACTIVE)
        with bench.service() as service:
            web, pending = make_app(service).test_client(), ("nop_outbox_pending_alerts", "hook")
            service.start()
            wait_for(lambda: service.ready and hook.requests)
            assert samples(web.get("/metrics").text)[pending] == 1
            answers.append(200)
            wait_for(lambda: samples(web.get("/metrics").text)[pending] == 0, 30)


def test_a_name_that_is_taken_is_refused(bench):
    with pytest.raises(ValueError, match="nop_regulars is declared twice"):
        Gauge("nop_regulars", "Another.")
    with bench.service() as service, pytest.raises(ValueError, match="nop_risk_ratio"):
        LibraryGauge("nop_risk_ratio", "One that has no sample yet.", registry=make_registry(service))
