import csv
import io
import json
import os
import stat
import sys
from itertools import pairwise

import networkx as nx
import pytest

from monitor import unpack
from monitor._writing import replacing
from monitor.cli import main
from tests.running import command

NAMES = ["007", "7", "=cmd()", 'say "hi", ok', "two\nlines", "Zoë 李", "1.0"]
TIES = [*pairwise(NAMES), ("7", "1.0")]


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    with (tmp_path / "ties.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("source", "target"), *TIES])

    def run(line, code=0):
        monkeypatch.setattr(sys, "argv", ["nop-monitor", *line.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        assert stop.value.code == code, printed.err
        return printed

    return run


def rows(text):
    header, *body = csv.reader(io.StringIO(text, newline=""))
    assert header == ["source", "target"]
    return sorted(map(sorted, body))


@pytest.mark.parametrize("flags", ["", "--order input --k 7", "--order dfs --thorough", "--order minhash"])
def test_decompress_restores_names_and_ties_exactly(run, flags):
    run(f"compress ties.csv -o a.nk2 {flags}")
    assert rows(run("decompress a.nk2").out) == sorted(map(sorted, TIES))


def test_the_json_describes_the_file_that_was_written(run, tmp_path):
    document = json.loads(run("compress ties.csv -o a.nk2 --json").out)
    data = (tmp_path / "a.nk2").read_bytes()
    tree = unpack(data).tree
    expected = {
        "members": 7,
        "ties": 7,
        "tree_nodes": tree.nodes,
        "tree_bits": tree.bits,
        "file_bytes": len(data),
    }
    assert {key: document[key] for key in expected} == expected


def test_an_anonymous_archive_gives_the_same_shape_with_numbers(run):
    run("compress ties.csv -o a.nk2 --anonymous")
    graph = nx.Graph(rows(run("decompress a.nk2").out))
    assert sorted(graph) == list("0123456")
    assert nx.is_isomorphic(graph, nx.Graph(TIES))


def test_the_input_order_is_that_of_the_file(run, tmp_path):
    run("compress ties.csv -o a.nk2 --order input")
    assert unpack((tmp_path / "a.nk2").read_bytes()).names.tolist() == NAMES


def test_a_log_is_ordered_by_first_interaction_and_what_is_left_out_is_told(run, tmp_path):
    log = "source,target,time\nd,a,2024-01-03\nc,b,2024-01-01\nb,c,2024-01-02\ne,e,2024-01-04\n"
    (tmp_path / "log.csv").write_text(log)
    notes = run("compress log.csv -o a.nk2 --order input").err
    assert unpack((tmp_path / "a.nk2").read_bytes()).names.tolist() == list("cbda")
    assert "1 skipped: self" in notes
    assert "not when" in notes


def test_formulas_are_disarmed_on_request(run):
    run("compress ties.csv -o a.nk2 --order dfs")
    assert ["'=cmd()", "7"] in rows(run("decompress a.nk2 --spreadsheet").out)


def test_the_suffix_chooses_graphml(run, tmp_path):
    run("compress ties.csv -o a.nk2 --order dfs")
    run("decompress a.nk2 -o a.graphml")
    graph = nx.read_graphml(tmp_path / "a.graphml")
    graph = nx.relabel_nodes(graph, dict(graph.nodes(data="label")))
    assert sorted(map(sorted, graph.edges)) == sorted(map(sorted, TIES))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("compress ties.csv -o a.nk2 --k 1", '"1" is not a choice of K'),
        ("compress ties.csv -o a.nk2 --k two", '"two" is not a choice of K'),
        ("compress ties.csv -o a.nk2 --order bfs", "bfs"),
        ("compress ties.csv -o ties.csv", "that is the input"),
        ("compress ties.csv -o nowhere/a.nk2", "a folder that exists"),
        ("compress absent.csv -o a.nk2", "absent.csv"),
        ("decompress ties.csv -o a.csv", "ties.csv: not a nop-monitor archive"),
        ("decompress absent.nk2", "absent.nk2"),
    ],
)
def test_bad_input_names_its_cause_and_touches_no_file(run, tmp_path, line, cause):
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    printed = run(line, code=2)
    assert cause in printed.err
    assert not printed.out
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_damaged_archive_prints_no_row(run, tmp_path):
    run("compress ties.csv -o a.nk2 --order dfs")
    os.truncate(tmp_path / "a.nk2", 40)
    printed = run("decompress a.nk2", code=2)
    assert not printed.out
    assert "a.nk2: the archive is damaged" in printed.err


def test_a_write_that_fails_leaves_the_old_file_and_one_that_succeeds_keeps_its_mode(tmp_path):
    (old := tmp_path / "a.nk2").write_bytes(b"old")
    old.chmod(0o600)
    with pytest.raises(KeyboardInterrupt), replacing(old):
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), old.read_bytes()) == ([old], b"old")
    with replacing(old) as file:
        file.write(b"new")
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o600)


def test_a_format_that_cannot_be_read_or_written_is_refused_by_name(tmp_path):
    (tmp_path / "ties.txt").write_text("a b\nb c\n")
    command("compress", tmp_path / "ties.txt", "-o", tmp_path / "ties.nk2")
    assert "is an archive" in command("analyze", tmp_path / "ties.nk2").stderr
    for words in (["decompress"], ["inspect", "filter"]):
        assert (
            ".csv or .graphml" in command(*words, tmp_path / "ties.nk2", "-o", tmp_path / "ties.gml").stderr
        )
    assert not (tmp_path / "ties.gml").exists()
