import sys
import time
from contextlib import ExitStack

import pytest

from monitor._errors import InputError
from monitor.config import load_config
from monitor.report import analyze, stored_report
from monitor.service import Service
from monitor.sources import Log, Tally
from monitor.workers import Workers, _cluster
from tests.lives import WINDOW, life, report_on
from tests.running import Process, free_port, wait_for
from tests.stored import append_rows, write_config

DASK = (sys.executable, "-m", "dask")
QUIET = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(_cluster, "_PATIENCE", 0.5)


@pytest.fixture
def scheduler():
    port = free_port()
    with Process(*DASK, "scheduler", *QUIET, "--port", port) as process:
        wait_for(lambda: "Scheduler at" in process.output)
        process.address = f"tcp://127.0.0.1:{port}"
        yield process


def test_two_workers_give_the_local_result_though_one_is_killed_midway(scheduler, tmp_path):
    log = life().interactions
    local = report_on(log, step=WINDOW // 16).snapshots
    with ExitStack() as stack:
        joining = (*DASK, "worker", scheduler.address, *QUIET, "--nthreads", 1, "--no-nanny")
        workers = [stack.enter_context(Process(*joining, "--local-directory", tmp_path)) for _ in range(2)]
        wait_for(lambda: all("Registered to" in worker.output for worker in workers))

        def kill_one(done, total):
            if done == total // 3:
                workers[0].child.kill()

        with Workers(cluster=scheduler.address) as working, working.pool() as pool:
            assert pool.size == 2
            found = analyze(
                Log("forum", log, Tally()), pool, window=WINDOW, step=WINDOW // 16, progress=kill_one
            )
        assert found.snapshots == local
        assert workers[0].child.wait(5) == -9

        append_rows(tmp_path / "log.csv", log.rows())
        with Service(
            load_config(write_config(tmp_path, {"step": "42h"}, cluster=scheduler.address))
        ) as service:
            service.run_round("forum")
            with service.store.reading() as stored:
                assert stored_report(stored.network("forum")).snapshots == local


def test_the_death_of_the_last_worker_ends_the_round_with_a_clear_message(scheduler, tmp_path, monkeypatch):
    monkeypatch.setattr(_cluster, "_PATIENCE", 3)
    joining = (*DASK, "worker", scheduler.address, *QUIET, "--nthreads", 1, "--no-nanny")
    with Process(*joining, "--local-directory", tmp_path) as worker:
        wait_for(lambda: "Registered to" in worker.output)

        def work():
            with Workers(cluster=scheduler.address) as working, working.pool() as pool:
                job = pool.executor.submit(time.sleep, 60)
                worker.child.kill()
                job.result(30)

        with pytest.raises(InputError, match="has lost its last worker"):
            work()


def test_a_scheduler_without_workers_gets_a_clear_message(scheduler, monkeypatch):
    monkeypatch.setattr(_cluster, "_PATIENCE", 3)
    with pytest.raises(InputError, match="has no workers"), Workers(cluster=scheduler.address).pool():
        pass


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{}", "nonsense://127.0.0.1:{}"])
def test_an_unreachable_scheduler_gets_a_clear_message(address):
    with (
        pytest.raises(InputError, match="no Dask scheduler answers at"),
        Workers(cluster=address.format(free_port())).pool(),
    ):
        pass
