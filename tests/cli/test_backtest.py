from datetime import datetime, timedelta

import pytest

from tests.running import command, command_json


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    path = tmp_path_factory.mktemp("backtest") / "project.csv"
    assert command("simulate", "withering", "--members", 60, "--seed", 2, "-o", path).returncode == 0
    return path


def test_the_backtest_has_the_warnings_of_analyze_and_the_year_after_each(log):
    analysed, tested = command_json("analyze", log), command_json("backtest", log)
    assert [{key: each[key] for key in ("at", "kind", "reason")} for each in tested["warnings"]] == analysed[
        "warnings"
    ]
    activity = {datetime.fromisoformat(each["end"]): each["activity"] for each in analysed["snapshots"]}
    decline = next(each for each in tested["warnings"] if each["kind"] == "decline")
    assert decline["next_year"] == activity[datetime.fromisoformat(decline["at"]) + timedelta(364)]
    assert decline["next_year_share"] == decline["next_year"] / decline["level"] < 0.7
    lowest, *_, highest = tested["risk_bands"]
    assert lowest["halved"] < tested["base_rate"] < highest["halved"]


def test_a_warning_near_the_end_of_the_log_is_too_early_to_judge(log):
    printed = " ".join(command("backtest", log, "--until", "2027-06-01").stdout.split())
    assert "decline The last" in printed and "too early to tell" in printed


def test_a_graph_without_times_cannot_be_backtested(tmp_path):
    (tmp_path / "graph.txt").write_text("a b\nb c\n")
    done = command("backtest", tmp_path / "graph.txt")
    assert (done.returncode, "has no times" in done.stderr) == (2, True)
