"""The shipped configs in the real Prometheus and Alertmanager, with only addresses and intervals changed."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

from monitor._times import parse_time
from tests.lives import phases
from tests.running import (
    Monitor,
    Process,
    client,
    command,
    command_json,
    free_port,
    installed,
    receiver,
    wait_for,
)
from tests.stored import append_rows, build_store, write_config

DEPLOY = Path(__file__).parents[2] / "deploy"
INFANCY, ACTIVE, MATURE = phases()


def adapt(name, folder, replacements):
    text = (DEPLOY / "prometheus" / name).read_text()
    for shipped, ours in replacements.items():
        assert shipped in text
        text = text.replace(shipped, ours)
    (folder / name).write_text(text)
    return folder / name


def prometheus(config, storage, address):
    flags = (
        f"--config.file={config}",
        f"--storage.tsdb.path={storage}",
        "--storage.tsdb.retention.time=100y",
    )
    return Process(installed("prometheus"), *flags, f"--web.listen-address={address}")


def query(address, expression, **parameters):
    answer = client.get(f"http://{address}/api/v1/query", params={"query": expression, **parameters})
    return answer.is_success and answer.json()["data"]["result"]


def test_the_rules_pass_their_unit_tests():
    subprocess.run(
        [installed("promtool"), "test", "rules", DEPLOY / "prometheus" / "rules.test.yml"], check=True
    )


def test_a_transition_reaches_a_receiver_and_every_dashboard_query_has_data(tmp_path):
    append_rows(tmp_path / "log.csv", INFANCY)
    posts = (f"m{n % 7},{n // 3},area{n // 3 % 5},{1_600_000_000 + n * 40_000}\n" for n in range(300))
    (tmp_path / "posts.csv").write_text("author,thread,area,time\n" + "".join(posts))
    networks = [
        {"name": name, "source": {"path": path}, "window": "28d", "clock": "data"}
        for name, path in (("forum", "log.csv"), ("threads", "posts.csv"))
    ]
    metrics, alerts = (f"127.0.0.1:{free_port()}" for _ in range(2))
    shutil.copy(DEPLOY / "prometheus" / "rules.yml", tmp_path)
    with (
        receiver() as hook,
        Monitor(
            "run", "--config", write_config(tmp_path, networks=networks, alerts=[{"webhook": hook.url}])
        ) as monitor,
    ):
        targets = {"127.0.0.1:21802": monitor.ready().url.removeprefix("http://"), "127.0.0.1:9093": alerts}
        scraping = adapt("prometheus.yml", tmp_path, {**targets, "interval: 1m": "interval: 1s"})
        routing = adapt(
            "alertmanager.yml", tmp_path, {"http://127.0.0.1:9000": hook.url, "wait: 30s": "wait: 0s"}
        )
        flags = (
            f"--config.file={routing}",
            f"--storage.path={tmp_path / 'silences'}",
            "--cluster.listen-address=",
        )
        with (
            Process(installed("prometheus-alertmanager"), *flags, f"--web.listen-address={alerts}"),
            prometheus(scraping, tmp_path / "series", metrics),
        ):
            wait_for(lambda: query(metrics, 'nop_stage{network="forum", stage="infancy"} == 1'))
            assert query(metrics, 'ALERTS{alertname=~"Community.*"}') == []
            append_rows(tmp_path / "log.csv", ACTIVE)
            (request,) = wait_for(lambda: [each for each in hook.requests if each.path == "/leads"])
            assert json.loads(request.body)["commonAnnotations"] == {
                "summary": "forum went from infancy to active"
            }

            dashboard = json.loads((DEPLOY / "grafana" / "dashboards" / "nop-monitor.json").read_text())
            expressions = [target["expr"] for panel in dashboard["panels"] for target in panel["targets"]]
            assert len(expressions) > 15
            for expression in expressions:
                assert query(metrics, expression.replace("$network", "forum|threads")), expression


def test_a_backfill_imports_with_the_right_times(tmp_path):
    config = build_store(tmp_path, MATURE[:2500], {"name": 'the "forum"'})
    assert (
        command(
            "export", "--config", config, "--format", "openmetrics", "-o", tmp_path / "history"
        ).returncode
        == 0
    )
    importing = ("tsdb", "create-blocks-from", "openmetrics", "--max-block-duration=8760h")
    subprocess.run([installed("promtool"), *importing, tmp_path / "history", tmp_path / "series"], check=True)
    (tmp_path / "empty.yml").touch()
    address = f"127.0.0.1:{free_port()}"
    snapshots = command_json("status", "--config", config)["networks"][0]["snapshots"]
    with prometheus(tmp_path / "empty.yml", tmp_path / "series", address):
        (series,) = wait_for(lambda: query(address, "nop_ties[10y]", time=snapshots[-1]["end"]))
    assert series["metric"]["network"] == 'the "forum"'
    assert series["values"] == [[parse_time(each["end"]) / 1e6, str(each["ties"])] for each in snapshots]


def test_systemd_finds_the_unit_sound_and_confined(tmp_path):
    unit = tmp_path / "nop-monitor.service"
    unit.write_text((DEPLOY / unit.name).read_text().replace("/opt/nop-monitor/bin/nop-monitor", "/bin/true"))
    analyze = installed("systemd-analyze")
    verified = subprocess.run([analyze, "verify", unit], capture_output=True, text=True, check=True)
    assert unit.name not in verified.stderr
    subprocess.run(
        [analyze, "security", "--offline=true", "--threshold=20", unit], check=True, capture_output=True
    )


def test_the_container_files_agree_with_each_other(monkeypatch):
    from monitor.config import load_config

    monkeypatch.setenv("NOP_READ_TOKEN", "token")
    config = load_config(DEPLOY / "monitor.yaml")
    services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
    mounts = [volume.split(":")[0] for service in services.values() for volume in service.get("volumes", ())]
    assert all((DEPLOY / mount).exists() for mount in mounts if mount.startswith("."))
    (holder,) = {name for name, service in services.items() if "network_mode" not in service}
    assert holder != "monitor"  # its restart would cut the others off, and no one would hear that it is down
    assert {service.get("network_mode") for service in services.values()} == {None, f"service:{holder}"}
    assert f"127.0.0.1:21802:{config.listen.port}" in services[holder]["ports"]
    steps = [line.split() for line in (DEPLOY / "Dockerfile").read_text().splitlines() if line]
    assert all((DEPLOY.parent / path).exists() for step in steps if step[0] == "COPY" for path in step[1:-1])
    assert config.data_dir.is_relative_to(next(step[1] for step in steps if step[0] == "VOLUME"))
    assert next(step[1] for step in steps if step[0] == "USER") not in ("0", "root")


def test_the_health_check_of_the_image_passes_a_proxy_by(tmp_path):
    _, *arguments = json.loads(re.search(r"HEALTHCHECK CMD (.*)", (DEPLOY / "Dockerfile").read_text())[1])

    def check(url):
        words = [each.replace("http://127.0.0.1:21802", url) for each in arguments]
        proxied = {"http_proxy": f"http://127.0.0.1:{free_port()}"}
        return subprocess.run([sys.executable, *words], env=proxied, capture_output=True).returncode

    with Monitor("run", "--config", write_config(tmp_path)) as monitor:
        url = monitor.url
        assert check(url) == 0
    assert check(url) == 1
