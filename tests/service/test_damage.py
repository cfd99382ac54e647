"""A store that is damaged, emptied or out of room says so, and is never passed off as sound."""

import resource
import sqlite3
from contextlib import closing

import pytest

from monitor._errors import InputError
from monitor.config import load_config
from monitor.service import check
from monitor.service._http import make_app
from monitor.store import Store
from tests.lives import phases
from tests.running import Monitor, command, samples, wait_for

ROWS = phases()[1][:1500]


@pytest.fixture
def file(bench):
    bench.round(ROWS)
    return bench.folder / "data" / "monitor.db"


def overwrite(file, near, filler):
    """Overwrites the file from the middle of what the query `near` selects."""
    with closing(sqlite3.connect(file)) as database:
        (value,) = database.execute(near).fetchone()
    stored, middle = file.read_bytes(), value[len(value) // 2 :][:40]
    assert middle in stored
    with file.open("r+b") as opened:
        opened.seek(stored.index(middle))
        opened.write(filler)


@pytest.mark.parametrize(
    ("near", "size"),
    [
        ("SELECT rows FROM chunks", 16384),
        ("SELECT rows FROM chunks", 32),
        ("SELECT archive FROM snapshots", 8),
        ("SELECT CAST(snapshot AS BLOB) FROM snapshots", 8),
        ("SELECT keys FROM stretches", 32),
    ],
    ids=["pages", "rows", "archive", "snapshot", "summary"],
)
def test_damage_fails_the_check_and_leaves_no_backup(bench, file, near, size):
    overwrite(file, near, bytes(size))
    with pytest.raises(InputError, match="is damaged"):
        Store(file.parent).back_up(bench.folder / "copy.db")
    assert list(bench.folder.glob("copy*")) == []
    with pytest.raises(InputError, match="is damaged"):
        list(check(load_config(bench.config), bench.now))


def test_the_service_finds_damage_that_no_round_touches(bench, file):
    assert command("verify", "--config", bench.config).stdout.endswith("is sound\n")
    overwrite(file, "SELECT archive FROM snapshots", bytes(8))
    assert command("verify", "--config", bench.config).returncode == 2
    with Monitor("run", "--config", bench.config) as monitor:
        wait_for(lambda: "does not match its checksum" in monitor.output, 60)
        assert monitor.ready().metrics()["nop_store_up",] == 0


def test_a_route_that_meets_damage_answers_500_without_the_path(bench, file, caplog):
    overwrite(file, "SELECT CAST(snapshot AS BLOB) FROM snapshots", bytes(8))
    with bench.service() as service:
        web = make_app(service).test_client()
        answer = web.get("/api/v1/networks/forum")
        assert (answer.status_code, "damaged" in answer.text, "monitor.db" in answer.text) == (
            500,
            True,
            False,
        )
        assert samples(web.get("/metrics").text)["nop_store_up",] == 0
    assert f"{file}: is damaged" in caplog.text


def test_an_emptied_file_is_not_taken_for_a_first_start(bench, file, caplog):
    assert "is empty" not in caplog.text
    file.write_bytes(b"")
    with pytest.raises(InputError, match="is empty; restore a backup"):
        list(check(load_config(bench.config), bench.now))
    assert bench.round().input.interactions == len(ROWS)
    assert "is empty, so the history starts afresh" in caplog.text


def test_without_room_the_store_can_be_read_and_a_start_names_the_cause(bench, file):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))

    status, run = (command(word, "--config", bench.config, preexec_fn=no_room) for word in ("status", "run"))
    assert (status.returncode, status.stderr, "forum" in status.stdout) == (0, "", True)
    assert (run.returncode, "the disk is full" in run.stderr) == (1, True)
