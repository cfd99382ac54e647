import json
import resource
import signal
from contextlib import closing
from http.client import HTTPConnection

from monitor._times import format_time
from monitor.sources import MAX_PUSH_BYTES
from tests.lives import phases
from tests.running import Monitor, client, command, command_json, receiver, wait_for
from tests.stored import append_rows, write_config

INFANCY, ACTIVE, MATURE = phases()
PUSHED = {"name": "pushed", "source": {"push": True}, "window": "28d", "clock": "data"}
FORUM = {**PUSHED, "name": "forum", "source": {"path": "log.csv"}}


def push(url, rows):
    body = "source,target,time\n" + "".join(f"{a},{b},{format_time(time)}\n" for a, b, time in rows)
    headers = {"authorization": "Bearer token", "content-type": "text/csv"}
    return client.post(f"{url}/api/v1/networks/pushed/interactions", content=body, headers=headers)


def history(document):
    return document["snapshots"], document["transitions"]


def test_appended_rows_become_a_stage_an_alert_and_the_history_that_analyze_gives(tmp_path):
    log = tmp_path / "log.csv"
    append_rows(log, INFANCY)
    with receiver() as hook, receiver(lambda: None) as hanging:
        broken = {**FORUM, "name": "broken", "source": {"path": "missing.csv"}}
        alerts = [{"webhook": hanging.url}, {"webhook": hook.url}]
        config = write_config(tmp_path, networks=[broken, FORUM], alerts=alerts)
        with Monitor("run", "--config", config) as monitor:
            assert 'nop_stage{network="forum",stage="infancy"} 1.0' in monitor.ready().get("/metrics").text
            append_rows(log, ACTIVE)
            wait_for(lambda: 'nop_stage{network="forum",stage="active"} 1.0' in monitor.get("/metrics").text)
            wait_for(hook.alerts)
            assert 'nop_source_up{network="broken"} 0.0' in monitor.get("/metrics").text
            second = command("run", "--config", config)
            assert (second.returncode, "in use by a running nop-monitor" in second.stderr) == (2, True)
            monitor.child.terminate()
            assert monitor.child.wait(30) == 0
            assert "Traceback" not in monitor.output
        append_rows(log, MATURE)
        with Monitor("run", "--config", config) as monitor:
            served = monitor.ready().network()
            wait_for(lambda: len(hook.alerts()) == 2)
    analysed = command_json("analyze", log, "--window", "28d")
    assert history(served) == history(analysed)
    assert [
        {key: alert[key] for key in ("at", "from", "to", "reason")} for alert in hook.alerts()
    ] == analysed["transitions"]
    assert len(command_json("alerts", "pending", "--config", config)["pending"]) == 2


def test_a_push_that_is_too_large_gets_json_that_names_the_limit(tmp_path):
    config = write_config(tmp_path, {"source": {"push": True}}, access={"push_token": "token"})
    with Monitor("run", "--config", config) as monitor:
        for length, sent in ((MAX_PUSH_BYTES + 1,) * 2, (100 * MAX_PUSH_BYTES, 0)):
            with closing(HTTPConnection(monitor.url.removeprefix("http://"), timeout=60)) as connection:
                headers = {"Authorization": "Bearer token", "Content-Length": str(length)}
                connection.request("POST", "/api/v1/networks/forum/interactions", b" " * sent, headers)
                answer = connection.getresponse()
                assert (answer.status, answer.getheader("Content-Type")) == (413, "application/json")
                assert "limit of 8 MiB" in json.load(answer)["error"]


def test_sighup_takes_a_good_config_and_keeps_the_old_one_for_a_bad(tmp_path):
    append_rows(tmp_path / "log.csv", ACTIVE)
    with Monitor("run", "--config", write_config(tmp_path)) as monitor:
        monitor.ready()
        for network, settings, cause in [({"windw": "7d"}, {}, "windw"), ({}, {"data_dir": "x"}, "restart")]:
            write_config(tmp_path, network, **settings)
            monitor.child.send_signal(signal.SIGHUP)
            wait_for(lambda cause=cause: cause in monitor.output)
            assert (monitor.metrics()["nop_config_reload_success",], monitor.network()["stage"]) == (
                0,
                "active",
            )
        write_config(tmp_path, networks=[{**FORUM, "name": "renamed"}])
        monitor.child.send_signal(signal.SIGHUP)
        wait_for(lambda: 'nop_stage{network="renamed",stage="active"} 1.0' in monitor.get("/metrics").text)
        assert 'network="forum"' not in monitor.get("/metrics").text


def test_a_disk_that_takes_no_more_loses_nothing_and_blocks_nothing(tmp_path):
    log = tmp_path / "log.csv"
    append_rows(log, INFANCY)
    with receiver() as hook:
        settings = {
            "networks": [PUSHED, FORUM],
            "alerts": [{"webhook": hook.url}],
            "access": {"push_token": "token"},
        }
        with Monitor("run", "--config", write_config(tmp_path, **settings)) as monitor:
            monitor.ready()
            unlimited = resource.prlimit(monitor.child.pid, resource.RLIMIT_FSIZE)
            resource.prlimit(monitor.child.pid, resource.RLIMIT_FSIZE, (40_000, unlimited[1]))
            append_rows(log, ACTIVE)
            wait_for(lambda: 'nop_source_up{network="forum"} 0.0' in monitor.get("/metrics").text)
            assert push(monitor.url, INFANCY).status_code == 503
            assert monitor.network()["stage"] == "infancy"

            resource.prlimit(monitor.child.pid, resource.RLIMIT_FSIZE, unlimited)
            assert push(monitor.url, INFANCY).json()["new"] == len(INFANCY)
            expected = history(command_json("analyze", log, "--window", "28d"))
            wait_for(lambda: history(monitor.network()) == expected and hook.alerts())
    assert [alert["to"] for alert in hook.alerts()] == ["active"]
