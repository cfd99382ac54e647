"""Work goes on, or someone hears that it does not."""

import os
import socket
import threading
from contextlib import ExitStack
from glob import glob

import pytest

from monitor.config import load_config
from monitor.service import _ingest, _watcher
from tests.lives import phases
from tests.running import Monitor, client, command, command_json, receiver, wait_for
from tests.stored import append_rows, write_config

ROWS = phases()[1][:300]


def queue(service, *ids):
    with service.store.writing() as stored:
        for id in ids:
            body = f'{{"id": "{id}", "kind": "shift", "at": "2024-01-01"}}'
            stored.outbox.put("hook", id, "forum", body, service.clock())


def test_polls_go_on_when_the_clock_is_set_back(tmp_path):
    (library,) = glob("/usr/lib/*/faketime/libfaketimeMT.so.1") or pytest.skip("no libfaketime")  # noqa: PTH207
    offset = tmp_path / "offset"
    offset.write_text("+0\n")
    faked = {
        "LD_PRELOAD": library,
        "FAKETIME_TIMESTAMP_FILE": str(offset),
        "FAKETIME_CACHE_DURATION": "1",
        "FAKETIME_DONT_FAKE_MONOTONIC": "1",
        "NO_FAKE_STAT": "1",
    }
    append_rows(tmp_path / "log.csv", ROWS[:5])
    with Monitor("run", "--config", write_config(tmp_path), env=os.environ | faked) as monitor:
        age = monitor.ready().metrics()["nop_data_age_seconds",]
        offset.write_text("-1h\n")
        wait_for(lambda: monitor.metrics()["nop_data_age_seconds",] < age - 3000, 30)
        for count in (6, 7):  # a wait that began before the change ends in time on any clock
            append_rows(tmp_path / "log.csv", ROWS[count - 1 : count])
            wait_for(lambda count=count: monitor.metrics()["nop_stored_interactions",] == count, 30)


def test_a_round_that_hangs_is_shown_as_failing_until_it_ends(bench, monkeypatch, caplog):
    append_rows(bench.log, ROWS)
    entered, released, poll = threading.Event(), threading.Event(), _ingest.poll

    def hanging(*arguments):
        entered.set()
        released.wait(60)
        return poll(*arguments)

    monkeypatch.setattr(_ingest, "poll", hanging)
    monkeypatch.setattr(_watcher, "_SECONDS_TO_HANG", 0)
    monkeypatch.setattr("monitor.service._service._SECONDS_A_WATCH", 0.05)
    with bench.service() as service:
        service.start()
        wait_for(lambda: entered.is_set() and service.statuses()["forum"].analysis_error, 30)
        wait_for(lambda: "forum: the round has made no progress" in caplog.text, 30)
        monkeypatch.setattr(_watcher, "_SECONDS_TO_HANG", 60)
        released.set()
        wait_for(lambda: service.statuses()["forum"].analysis_error is None, 60)


def test_a_refused_alert_is_parked_and_shown_and_can_be_resent_or_discarded(bench):
    answers = iter([400, 410, 200, 200])
    with receiver(lambda: (next(answers), {})) as hook:
        bench.configure(alerts=[{"webhook": hook.url, "name": "hook"}])
        bench.round(ROWS)
        with bench.service() as service:
            queue(service, "first", "second", "third")
            service.start()
            assert [alert["id"] for alert in wait_for(hook.alerts, 10)] == ["third"]
            assert "hook: 0 waiting, 2 parked" in command("status", "--config", bench.config).stdout
            assert command("alerts", "resend", "--config", bench.config, "--id", "second").returncode == 0
            wait_for(lambda: len(hook.alerts()) == 2, 30)
    assert hook.alerts()[1]["id"] == "second"
    (left,) = command_json("alerts", "pending", "--config", bench.config)["pending"]
    assert (left["alert"]["id"], left["parked"], left["error"]) == ("first", True, "HTTP 400")
    assert command("alerts", "discard", "--config", bench.config, "--id", "first").stdout == "discarded 1\n"
    bench.round()
    assert bench.alerts == []


@pytest.mark.parametrize("restart", [False, True])
def test_a_long_retry_after_does_not_outlast_a_reload_or_a_restart(bench, restart):
    def postponed():
        with service.store.reading() as stored:
            return stored.outbox.head("hook").attempts

    append_rows(bench.log, [])
    with (
        receiver(lambda: (429, {"retry-after": "86400"})) as wrong,
        receiver() as right,
        ExitStack() as stack,
    ):
        bench.configure(alerts=[{"webhook": wrong.url, "name": "hook"}])
        service = stack.enter_context(bench.service())
        queue(service, "first")
        service.start()
        wait_for(postponed)
        bench.configure(alerts=[{"webhook": right.url, "name": "hook"}])
        if restart:
            stack.close()
            stack.enter_context(bench.service()).start()
        else:
            service.reconfigure(load_config(bench.config))
        assert len(wait_for(right.alerts, 10)) == len(wrong.requests) == 1


def test_idle_connections_keep_no_one_out(tmp_path):
    append_rows(tmp_path / "log.csv", [])
    with Monitor("run", "--config", write_config(tmp_path)) as monitor, ExitStack() as stack:
        address = ("127.0.0.1", int(monitor.url.rpartition(":")[2]))
        for _ in range(520):  # more than the server holds
            stack.enter_context(socket.create_connection(address, 10))
        assert client.get(f"{monitor.url}/healthz", timeout=10).status_code == 200


def test_a_busy_port_is_a_failure_that_systemd_restarts(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        config = write_config(tmp_path, listen=f"127.0.0.1:{taken.getsockname()[1]}")
        done = command("run", "--config", config)
    assert (done.returncode, "Address already in use" in done.stderr) == (1, True)
