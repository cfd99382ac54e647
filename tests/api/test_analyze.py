from datetime import UTC, date, datetime, timedelta

import pandas as pd
import polars as pl
import pytest

import monitor
from tests.lives import life
from tests.running import command_json
from tests.stored import append_rows

ROWS = life(members=40).interactions[:6000].rows()


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("api") / "log.csv"
    append_rows(path, ROWS)
    return path


@pytest.fixture(scope="module")
def expected(path):
    return monitor.analyze(path)


def polars_frame():
    frame = pl.DataFrame(ROWS, ["source", "target", "time"], orient="row")
    return frame.with_columns(pl.col("time").cast(pl.Datetime("us", "UTC")))


def pandas_frame():
    frame = pd.DataFrame(ROWS, columns=["source", "target", "time"])
    return frame.assign(time=pd.to_datetime(frame["time"], unit="us", utc=True).dt.tz_convert("Asia/Tokyo"))


def test_the_function_gives_what_the_command_prints(path, expected):
    document = command_json("analyze", path)
    assert (expected.stage, expected.reason) == (document["stage"], document["reason"])
    for name in ("stage", "members", "structure_gain", "risk", "trend"):
        assert expected.snapshots[name].to_list() == [each[name] for each in document["snapshots"]]
    assert expected.snapshots["end"][-1] == datetime.fromisoformat(document["snapshots"][-1]["end"])
    assert expected.events["to"].to_list() == [each["to"] for each in document["transitions"]] != []


@pytest.mark.parametrize(
    "make",
    [
        polars_frame,
        lambda: polars_frame().lazy(),
        pandas_frame,
        lambda: pandas_frame().set_index("time").astype("category"),
    ],
)
def test_a_frame_gives_what_its_file_gives(make, expected):
    assert monitor.analyze(make()).snapshots.equals(expected.snapshots)


def test_a_missing_value_in_a_frame_is_counted_and_is_no_member():
    frame = pandas_frame()
    frame.loc[:4, "source"] = float("nan")
    read = monitor.analyze(frame).to_dict()["input"]
    assert (read["interactions"], sum(read["skipped"].values())) == (len(ROWS) - 5, 5)


def test_options_take_python_values():
    found = monitor.analyze(
        polars_frame().rename({"source": "a", "target": "b"}),
        columns={"source": "a", "target": "b", "time": "time"},
        window=timedelta(days=14),
        until=date(2021, 7, 1),
        thresholds={"min_members": 500},
        undirected=True,
    )
    assert (found.to_dict()["window_seconds"], found.to_dict()["directed"]) == (14 * 86400, False)
    assert found.snapshots["end"].max() <= datetime(2021, 7, 1, tzinfo=UTC)
    assert (set(found.snapshots["stage"]), found.events.shape) == ({"unknown"}, (0, 5))


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (42, {}, "not int"),
        ("missing.csv", {}, "missing.csv"),
        ("log.csv", {"undirect": True}, 'did you mean "undirected"'),
        ("log.csv", {"window": 28}, "not a duration"),
        (pl.DataFrame({"only": [1, 2]}), {}, "the frame"),
    ],
)
def test_bad_input_is_an_input_error(source, options, cause):
    with pytest.raises(monitor.InputError, match=cause):
        monitor.analyze(source, **options)
