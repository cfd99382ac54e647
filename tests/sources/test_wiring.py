"""From flags and config keys to read options."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest
import typer
from pydantic import ValidationError
from typer.testing import CliRunner

from monitor._times import parse_time
from monitor.cli._reading import reads_files
from monitor.config._source import SourceConfig
from monitor.service._source import open_source, read_options
from monitor.sources import ReadOptions
from tests.sources.logs import T0

OPTIONS = ReadOptions(
    columns=("source=a", "time=b"),
    undirected=True,
    day_first=False,
    earliest=parse_time("2020-01-01"),
    aliases=Path("/etc/aliases.csv"),
    bots=("ci-*",),
)


def config(folder, **keys):
    return SourceConfig.model_validate(keys, context={"folder": folder})


def test_a_command_gets_its_flags_as_read_options():
    app, seen = typer.Typer(), []

    @app.command()
    @reads_files
    def count(path: str, *, reading: "ReadOptions", top: int = 3) -> None:
        seen.append((path, top, reading))

    flags = "--columns source=a,time=b --undirected --month-first --earliest 2020-01-01 --bot ci-*"
    CliRunner().invoke(app, f"log --top 5 {flags} --aliases /etc/aliases.csv")
    CliRunner().invoke(app, "log")
    assert seen == [("log", 5, OPTIONS), ("log", 3, ReadOptions())]


def test_config_keys_are_the_same_options():
    keys = {"columns": {"source": "a", "time": "b"}, "earliest": date(2020, 1, 1), "bots": "ci-*"}
    pushed = config("/etc", push=True, undirected=True, day_first=False, aliases="aliases.csv", **keys)
    assert (read_options(pushed), open_source(pushed)) == (OPTIONS, None)


def test_paths_start_from_the_folder_of_the_config(write, tmp_path):
    write("log.csv", f"a,b,{T0}\n")
    with closing(sqlite3.connect(tmp_path / "log.db")) as connection:
        connection.execute(f"CREATE TABLE log AS SELECT 'a' AS source, 'b' AS target, {T0} AS time")
    for keys in (
        {"path": "log.csv"},
        {"sql": {"connection": "sqlite:///log.db", "query": "SELECT * FROM log"}},
    ):
        [batch] = open_source(config(tmp_path, **keys)).poll(None)
        assert batch.interactions.rows() == [("a", "b", T0 * 10**6)]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "exactly one"),
        ({"path": "a", "push": True}, "exactly one"),
        ({"path": ""}, "is empty"),
        ({"path": "a", "earliest": "soon"}, "not a date"),
        ({"sql": {"connection": "mysql://a", "query": "b"}}, "must begin with"),
    ],
)
def test_a_wrong_source_is_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        config(".", **keys)


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("monitor.cli._reading", {"polars", "numpy"}),
        ("monitor.sources", {"cryptography", "httpx", "openpyxl", "psycopg", "pydantic"}),
    ],
)
def test_heavy_libraries_are_imported_only_when_needed(module, unwanted):
    code = f"import json, sys, {module}; print(json.dumps(list(sys.modules)))"
    assert not unwanted & set(json.loads(subprocess.check_output([sys.executable, "-c", code])))
