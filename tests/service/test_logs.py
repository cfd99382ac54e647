import json
import logging
import sys

import pytest

from monitor.service._logs import _Formatter
from tests.lives import phases
from tests.running import Monitor, wait_for
from tests.stored import append_rows, write_config


@pytest.mark.parametrize("style", ["text", "json"])
def test_the_log_gives_places_and_names_no_member(tmp_path, style):
    log = tmp_path / "log.csv"
    append_rows(log, [*phases()[1], ('member "Red" Lee', 'member "Red" Lee', phases()[1][-1][2])])
    with Monitor("run", "--config", write_config(tmp_path), "--log-format", style) as monitor:
        monitor.ready()
        with log.open("a") as out:
            out.write("member1,member2,member3\nmember1;member2\n" * 20)
        wait_for(lambda: "source failed" in monitor.output)
        lines = monitor.output.splitlines()
    assert any("skipped 1 as self, first " in line and "log.csv line" in line for line in lines)
    assert not [line for line in lines if "Red" in line or "member1" in line or "member3" in line]
    if style == "json":
        assert {tuple(json.loads(line)) for line in lines} == {("time", "level", "logger", "message")}


def test_an_internal_error_is_logged_with_its_place_and_without_its_text():
    name = "ann"
    try:
        raise KeyError(name)
    except KeyError:
        record = logging.makeLogRecord({"msg": "internal error", "exc_info": sys.exc_info()})
    told = json.loads(_Formatter("json").format(record))["exception"]
    assert "test_logs.py" in told and told.endswith("\nKeyError")
