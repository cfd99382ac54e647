"""Sources as the service's own user meets them: owned by someone else, and read-only."""

import os
import sqlite3
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

from monitor.sources import read, watch_query
from tests.sources.logs import T0

NOBODY = 65534


@contextmanager
def without_privileges():
    user = os.geteuid()
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)


def test_a_repository_of_another_owner_is_read(tmp_path, monkeypatch):
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    for author in ("ann", "bo"):
        (tmp_path / "file").write_text(author)
        git = ("git", "-C", tmp_path, "-c", f"user.name={author}", "-c", f"user.email={author}@example.org")
        subprocess.run([*git, "add", "file"], check=True)
        subprocess.run([*git, "commit", "--quiet", "-m", "Change"], check=True)
    monkeypatch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")  # as git's own tests do
    assert b"dubious ownership" in subprocess.run([*git, "log"], capture_output=True).stderr
    assert len(read(tmp_path).interactions) == 1


def test_a_closed_wal_database_in_a_read_only_folder_is_read():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "forum.db")
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute("PRAGMA journal_mode = WAL")
            database.execute(f"CREATE TABLE log AS SELECT 'ann' AS source, 'bo' AS target, {T0} AS time")
        source = watch_query(f"sqlite:///{path}", "SELECT * FROM log", None)
        [expected] = source.poll(None)  # also imports all that a poll needs
        with closing(sqlite3.connect(path)) as database:
            database.execute("SELECT * FROM log").fetchall()  # the last to close takes the log away
        assert list(path.parent.iterdir()) == [path]
        path.parent.chmod(0o555)
        with without_privileges():
            [batch] = source.poll(None)
    assert batch.interactions.rows() == expected.interactions.rows() != []
