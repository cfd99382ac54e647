import json
import os
import pty
import random
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.lives import life
from tests.running import COMMAND, command, command_json
from tests.stored import append_rows, write_config

SNAPSHOT_KEYS = {"end", "stage", "members", "ties", "interactions", "compression_ratio", "structure_gain"} | {
    *("modularity", "clustering", "communities", "reciprocity", "retention", "persistence")
}


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    path = tmp_path_factory.mktemp("analyze") / "[bold]forum.csv"
    append_rows(path, life().interactions.rows())
    return path


def test_the_document_keeps_the_interface_whatever_the_order_of_the_rows(log, tmp_path):
    document = command_json("analyze", log)
    assert (document["window_seconds"], document["step_seconds"], document["window_chosen"]) == (
        2419200,
        604800,
        True,
    )
    assert (document["directed"], document["stage"]) == (True, "mature")
    assert document["input"].keys() >= {"rows", "interactions", "members", "first", "last", "skipped"}
    assert all(snapshot.keys() >= SNAPSHOT_KEYS for snapshot in document["snapshots"])
    assert (document["snapshots"][0]["end"], document["snapshots"][0]["retention"]) == (
        "2021-01-07T00:00:00Z",
        None,
    )
    assert [list(each) for each in document["transitions"]] == [["at", "from", "to", "reason"]] * 2

    header, *lines = log.read_text().splitlines(keepends=True)
    lines += lines[:50]
    random.Random(0).shuffle(lines)
    again = json.loads(command("analyze", "-", "--json", input="".join([header, *lines])).stdout)
    assert (again["snapshots"], again["input"]["skipped"]) == (document["snapshots"], {"repeat": 50})


def test_a_terminal_gets_a_progress_bar_a_timeline_and_a_verdict(log):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "1"}
    with subprocess.Popen(
        [*COMMAND, "analyze", log], stdout=subprocess.PIPE, stderr=theirs, env=environment
    ) as child:
        os.close(theirs)
        bar = b""
        with suppress(OSError):
            while piece := os.read(ours, 65536):
                bar += piece
        printed = child.stdout.read().decode()
    os.close(ours)
    assert b"Windows" in bar
    for expected in (
        "[bold]forum",
        "28d (chosen from the data)",
        "infancy → active",
        "active → mature",
        "Stage: mature",
    ):
        assert expected in printed
    assert printed.index("Stage: mature") < printed.index("infancy → active")
    assert "Criterion" not in printed and "Criterion" in command("analyze", log, "--details").stdout


def test_a_graph_without_times_gets_its_structure_and_the_reason_for_unknown(data):
    document = command_json("analyze", data / "static/football.gml")
    (snapshot,) = document["snapshots"]
    assert (document["stage"], document["window_seconds"], snapshot["end"]) == ("unknown", None, None)
    assert (snapshot["ties"], snapshot["structure_gain"] > 0.2, "no times" in document["reason"]) == (
        613,
        True,
        True,
    )
    assert "Structure gain" in command("analyze", data / "static/football.gml").stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("analyze missing.csv", "missing.csv"),
        ("analyze empty.csv --json", "empty.csv"),
        ("analyze log.csv --columns source=writer,target=target,time=time", "writer"),
        ("analyze log.csv --window 28", '"28" is not a duration'),
        ("analyze log.csv --window 1d --step 2d", "longer than the window"),
        ("analyze log.csv --html log.csv", "that is the input"),
        ("analyze log.csv --until 1999-01-01", "is before log.csv begins"),
        ("check --config monitor.yaml", 'networks[0].windw: unknown key (did you mean "window"?)'),
        ("run --config missing.yaml", "missing.yaml: No such file"),
        ("simulate grwth", 'did you mean "growth"'),
    ],
)
def test_bad_input_gets_one_message_and_exit_2(tmp_path, arguments, cause):
    (tmp_path / "empty.csv").touch()
    append_rows(tmp_path / "log.csv", life().interactions[:50].rows())
    write_config(tmp_path, {"windw": "7d"})
    done = command(*arguments.split(), cwd=tmp_path)
    (message,) = done.stderr.splitlines()
    assert (done.returncode, done.stdout, message.startswith("error: "), cause in message) == (
        2,
        "",
        True,
        True,
    )


def test_help_imports_nothing_heavy():
    imported = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    assert "analyze" in imported.stdout
    assert not any(
        f" {name}\n" in imported.stderr for name in ("numpy", "numba", "polars", "pydantic", "flask")
    )


def test_until_leaves_later_rows_out_and_counts_them(log):
    whole, part = command_json("analyze", log), command_json("analyze", log, "--until", "2021-12-01")
    assert part["snapshots"] == [each for each in whole["snapshots"] if each["end"] <= "2021-12-01"]
    assert part["input"]["interactions"] + part["input"]["skipped"]["later"] == whole["input"]["interactions"]


def test_a_log_that_ended_long_ago_says_so_and_until_now_counts_the_silence(log):
    as_it_ended, today = command_json("analyze", log), command_json("analyze", log, "--until", "now")
    assert (as_it_ended["stage"], "ended long ago" in as_it_ended["notice"]) == ("mature", True)
    assert (today["stage"], today["notice"]) == ("dormant", None)
