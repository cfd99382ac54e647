"""A service with 200 networks: a scrape against prometheus-client alone, and the threads that it takes."""

import statistics
import tempfile
import threading
import time
from pathlib import Path
from types import SimpleNamespace

from prometheus_client import generate_latest

from benchmarks.history import append_weeks
from benchmarks.measuring import print_table
from monitor.config import load_config
from monitor.service import Service
from monitor.service._http import make_app
from monitor.service._metrics import make_registry
from tests.running import wait_for
from tests.stored import write_config

NETWORKS = 200


def cpu_seconds(work):
    began = time.thread_time()
    work()
    return time.thread_time() - began


def measure(folder):
    append_weeks(folder / "log.csv", range(20), members=1000, rows=100)
    shared = {"source": {"path": "log.csv"}, "window": "28d", "step": "28d", "clock": "data"}
    networks = [{"name": f"network-{each}", **shared} for each in range(NETWORKS)]
    config = write_config(folder, networks=networks, poll="1h", alerts=[{"webhook": "http://127.0.0.1:1/"}])
    with Service(load_config(config)) as service:
        service.run_round("network-0")  # compiles the kernels
        service.start()
        threads = []
        wait_for(lambda: threads.append(threading.active_count()) or service.ready, 900)
        web, families = make_app(service).test_client(), list(make_registry(service).collect())
        finished = SimpleNamespace(collect=lambda: families)
        pairs = [
            (cpu_seconds(lambda: generate_latest(finished)), cpu_seconds(lambda: web.get("/metrics")))
            for _ in range(21)
        ]
        peer, ours = map(statistics.median, zip(*pairs, strict=True))
        count = sum(len(family.samples) for family in families)
        times = f"{peer * 1000:.0f} ms", f"{ours * 1000:.0f} ms", f"{ours / peer:.2f}"
        return NETWORKS, f"{count:,}", *times, max(threads), threading.active_count()


def main():
    titles = ("networks", "samples", "rendering alone", "a scrape", "ratio", "most threads", "when idle")
    with tempfile.TemporaryDirectory() as folder:
        print_table(titles, [measure(Path(folder))])


if __name__ == "__main__":
    main()
