import gzip
import json

import pytest

from monitor._errors import InputError
from monitor.sources import MAX_PUSH_BYTES, ReadOptions, parse_push
from tests.sources.logs import T0, in_seconds

ROW = {"source": "José", "target": "bob", "time": "2024-03-09T16:00:00Z"}


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (json.dumps(ROW).encode(), "application/json"),
        (json.dumps(ROW, indent=2).encode(), "application/json"),
        (json.dumps([ROW]).encode(), "application/x-www-form-urlencoded"),
        (json.dumps({"interactions": [ROW]}).encode(), ""),
        (f"{json.dumps(ROW)}\n{json.dumps(ROW)}".encode(), "application/x-ndjson"),
        (f"source,target,time\nJosé,bob,{T0}".encode("cp850"), "text/csv; charset=cp850"),
        (gzip.compress(f"José,bob,{T0}".encode(), mtime=0), "text/csv"),
    ],
)
def test_a_body_is_read_whatever_its_content_type_says(body, content_type):
    log = parse_push(body, content_type, ReadOptions())
    assert (in_seconds(log.interactions), log.tally.skipped) == ({("José", "bob", T0)}, {})


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (b"", "no rows"),
        (b'[{"source": "a"', "not JSON"),
        (b'{"source": "a", "target": "b"}', "a source, a target and a time"),
        (b'{"source": "a", "target": "b", "time": 0}', "too far in the past"),
        (b'{"source": "a", "target": "b", "time": "2095-01-01"}', "or the future"),
        (b"SQLite format 3\0", "as JSON or CSV"),
        (b" " * (MAX_PUSH_BYTES + 1), "larger than the limit"),
        (gzip.compress(b" " * (MAX_PUSH_BYTES + 1), mtime=0), "unpacks to more than the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_body_is_refused(body, message):
    with pytest.raises(InputError, match=message):
        parse_push(body, "application/json", ReadOptions())


@pytest.mark.parametrize("body", [b"[]", b'{"interactions": []}', b"source,target,time\n"])
def test_an_empty_list_of_rows_is_no_fault(body):
    assert parse_push(body, "", ReadOptions()).tally.rows == 0


@pytest.mark.parametrize(
    ("time", "advice"), [("01/02/2024", "source.day_first: true"), ("--soon", '"--soon".*source.time_format')]
)
def test_advice_names_keys_of_the_config_and_no_flags(time, advice):
    with pytest.raises(InputError, match=advice) as refused:
        parse_push(json.dumps([ROW | {"time": time}]).encode(), "", ReadOptions())
    assert " --" not in str(refused.value)
