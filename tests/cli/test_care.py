import csv
import io

import pytest

from monitor.config import load_config
from monitor.service import Service
from tests.lives import life
from tests.running import command, command_json
from tests.stored import append_rows, build_store, write_config


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    networks = [
        {"name": name, "source": {"path": "log.csv"}, "clock": "data"} for name in ("=cmd()", "[red]chat")
    ]
    return build_store(tmp_path_factory.mktemp("care"), life().interactions.rows(), networks=networks)


def test_status_shows_all_networks_or_one_in_full(config):
    overview = command("status", "--config", config).stdout
    assert sorted(line.split()[:2] for line in overview.splitlines()[2:]) == [
        ["=cmd()", "mature"],
        ["[red]chat", "mature"],
    ]
    assert "infancy → active" in command("status", "--config", config, "--network", "=cmd()").stdout


def test_status_puts_a_failing_network_first_and_with_check_exits_with_1(config, tmp_path):
    assert command("status", "--check", "--config", config).returncode == 0
    append_rows(tmp_path / "log.csv", life().interactions[:2000].rows())
    networks = [
        {"name": name, "source": {"path": f"{name}.csv"}, "clock": "data"} for name in ("log", "gone")
    ]
    with Service(load_config(failing := write_config(tmp_path, networks=networks))) as service:
        for name in service.statuses():
            service.run_round(name)
    plain, checked = (command("status", *option, "--config", failing) for option in ((), ("--check",)))
    assert (plain.returncode, checked.returncode, checked.stdout) == (0, 1, plain.stdout)
    first, second = plain.stdout.splitlines()[2:4]
    assert (first.split()[0], first.split()[-1], second.split()[0], second.split()[-1]) == (
        "gone",
        "fault",
        "log",
        "ok",
    )


def test_exported_csv_holds_the_history_and_no_formula(config):
    (document,) = command_json("status", "--config", config, "--network", "=cmd()")["networks"]
    rows = list(
        csv.DictReader(io.StringIO(command("export", "--config", config, "--network", "=cmd()").stdout))
    )
    assert {row["network"] for row in rows} == {"'=cmd()"}
    assert [(row["end"], float(row["retention"] or -1)) for row in rows] == [
        (each["end"], -1 if each["retention"] is None else each["retention"])
        for each in document["snapshots"]
    ]
    assert [row["end"] for row in rows if row["event"]] == [each["at"] for each in document["transitions"]]


def test_a_backup_is_restored_by_putting_it_in_place(config, tmp_path):
    (tmp_path / "data").mkdir()
    assert command("backup", "--config", config, tmp_path / "data" / "monitor.db").returncode == 0
    (tmp_path / config.name).write_text(config.read_text())
    restored = command("export", "--format", "json", "--config", tmp_path / config.name).stdout
    assert restored == command("status", "--json", "--config", config).stdout != ""


def test_check_reads_the_sources_and_writes_nothing(tmp_path):
    config = write_config(tmp_path)
    broken = command("check", "--config", config)
    assert (broken.returncode, 'network "forum"' in broken.stderr, "log.csv" in broken.stderr) == (
        2,
        True,
        True,
    )
    (tmp_path / "log.csv").touch()
    assert "log.csv is empty" in command("check", "--config", config).stderr
    (tmp_path / "log.csv").unlink()
    append_rows(tmp_path / "log.csv", life().interactions[:50].rows())
    assert "forum: 50 rows, from 2021-01-04" in command("check", "--config", config).stdout
    assert {path.name for path in tmp_path.iterdir()} == {"log.csv", "monitor.yaml"}
    write_config(tmp_path, {"teams": [{"name": "docs", "seeds": [life().interactions.rows()[0][0], "zed"]}]})
    assert "never occur: zed\n" in command("check", "--config", config).stdout
