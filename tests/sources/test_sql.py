import os
import shutil
import socket
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import psycopg
import pytest

from monitor._errors import InputError
from monitor.sources import watch_query
from tests.sources.logs import T0, Store, random_rows

ROWS = random_rows(30)
QUERY = "SELECT * FROM log WHERE sender NOT LIKE '%?' -- a remark\n;"


@pytest.fixture(scope="module")
def postgresql():
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if not found:
        pytest.skip("PostgreSQL is not installed")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        user = "nobody" if os.geteuid() == 0 else None
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            command = [Path(found).resolve().with_name(program), "-D", f"{folder}/data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL, timeout=120)

        run("initdb", "--username=test", "--auth=trust", "--no-sync", "--encoding=UTF8", "--no-locale")
        run("pg_ctl", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k '' -F -c TimeZone=Asia/Tokyo", "start")
        yield f"postgresql://test@127.0.0.1:{port}/postgres"
        run("pg_ctl", "-m", "immediate", "stop")


class Database:
    def __init__(self, address, connection):
        self.address, self.execute = address, connection.execute
        self.execute("DROP TABLE IF EXISTS log")
        self.execute("CREATE TABLE log (id integer, sender text, recipient text, sent timestamptz)")

    def insert(self, rows, first):
        for number, (a, b, time) in enumerate(rows, first):
            self.execute(
                f"INSERT INTO log VALUES ({number}, '{a}', '{b}', '{datetime.fromtimestamp(time, UTC)}')"
            )

    def store(self, query=QUERY, cursor=None):
        store = Store()
        store.open = lambda: watch_query(self.address, query, cursor)
        return store


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    if request.param == "sqlite":
        address = f"sqlite:///{tmp_path}/a #1.db"
        connection = sqlite3.connect(tmp_path / "a #1.db", isolation_level=None)
    else:
        address = request.getfixturevalue("postgresql")
        connection = psycopg.connect(address, autocommit=True)
    with closing(connection):
        yield Database(address, connection)


@pytest.mark.parametrize("cursor", ["id", None])
def test_only_new_rows_are_fetched(database, cursor):
    store = database.store(cursor=cursor)
    assert store.poll() == []
    for first in 0, 10, 20:
        database.insert(ROWS[first : first + 10], first)
        assert [len(batch.interactions) for batch in store.poll()] == [10]
        assert store.poll() == []
    assert (store.rows, store.tally.rows) == (set(ROWS), 30)


@pytest.mark.parametrize("late", [5, 19])
def test_a_row_that_commits_late_or_ties_with_the_cursor_is_found(database, late):
    store = database.store(cursor="id")
    database.insert(ROWS[:10], 10)
    store.poll()
    database.insert(ROWS[10:11], late)
    store.poll()
    assert (store.rows, store.tally.rows) == (set(ROWS[:11]), 11)


def test_rows_that_are_purged_stay_in_the_history(database):
    store = database.store(cursor="id")
    database.insert(ROWS[:10], 0)
    store.poll()
    database.execute("DELETE FROM log")
    database.insert(ROWS[10:], 0)
    store.poll()
    assert store.rows == set(ROWS)


def test_rows_without_a_usable_time_are_counted(database):
    store = database.store()
    database.insert(ROWS, 0)
    database.execute("INSERT INTO log VALUES (98, 'a', 'b', NULL), (99, 'a', 'b', 'infinity')")
    store.poll()
    assert (store.rows, store.tally.skipped) == (set(ROWS), {"bad_time": 2})


def test_a_query_may_give_posts(database):
    store = database.store("SELECT sender AS author, recipient AS thread, sent FROM log")
    for number, author in enumerate(["ann", "bob"]):
        database.insert([(author, "topic", T0 + number)], number)
        store.poll()
    assert store.rows == {("bob", "ann", T0 + 1)}


@pytest.mark.parametrize(
    ("query", "cursor", "message"),
    [
        ("SELECT * FROM lgo", None, "lgo"),
        (QUERY, "idd", 'did you mean "id"'),
        ("DELETE FROM log", None, "syntax"),
    ],
)
def test_a_wrong_query_is_refused(database, query, cursor, message):
    with pytest.raises(InputError, match=message):
        database.store(query, cursor).poll()


def test_a_query_cannot_write(postgresql):
    with psycopg.connect(postgresql, autocommit=True) as connection:
        connection.execute("CREATE SEQUENCE counter")
    with pytest.raises(InputError, match="read-only"):
        list(watch_query(postgresql, "SELECT 'a', 'b', nextval('counter') AS time", None).poll(None))


@pytest.mark.parametrize("user", ["nobody:hunter2", "test:%zzhunter2", "test:x@hunter2"])
def test_a_failed_connection_does_not_show_the_password(postgresql, user):
    with pytest.raises(InputError, match="PostgreSQL") as caught:
        list(watch_query(postgresql.replace("test", user), QUERY, None).poll(None))
    assert "hunter2" not in str(caught.value)


def test_a_missing_sqlite_file_is_not_created(tmp_path):
    with pytest.raises(InputError, match="unable to open"):
        list(watch_query(f"sqlite:///{tmp_path}/none.db", QUERY, None).poll(None))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("end", ["; -- all of them", " /* ; */ ;\n-- it's done\n;"])
def test_a_query_may_end_in_semicolons_and_comments(tmp_path, end):
    sqlite3.connect(tmp_path / "log.db").close()
    query = f"SELECT 'a; -- b' AS source, 'c' AS target, {T0} AS time{end}"
    [batch] = watch_query(f"sqlite:///{tmp_path}/log.db", query, None).poll(None)
    assert batch.interactions.rows() == [("a; -- b", "c", T0 * 10**6)]
