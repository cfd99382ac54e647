import sqlite3
from contextlib import closing

import pytest

from monitor._errors import InputError
from monitor.graph import Interactions
from monitor.store import Store, _database, _schema

ROW = Interactions.from_rows([("ann", "bo", 1)])


def change_file(folder, statement):
    with closing(sqlite3.connect(folder / "monitor.db")) as connection:
        connection.execute(statement)


def test_a_second_owner_is_refused_until_the_first_has_gone(tmp_path):
    with Store.open_exclusively(tmp_path), pytest.raises(InputError, match="in use by a running nop-monitor"):
        Store.open_exclusively(tmp_path)
    with Store.open_exclusively(tmp_path) as store:
        assert store.path.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("opening", [Store.open_exclusively, Store.open_shared])
def test_a_newer_store_is_refused_and_left_as_it_is(tmp_path, opening):
    with Store.open_exclusively(tmp_path):
        pass
    change_file(tmp_path, f"PRAGMA user_version = {_schema.VERSION + 1}")
    before = (tmp_path / "monitor.db").read_bytes()
    with pytest.raises(InputError, match=r"newer than .* upgrade nop-monitor"):
        opening(tmp_path)
    assert (tmp_path / "monitor.db").read_bytes() == before


def test_other_files_are_not_taken_for_a_store(tmp_path):
    change_file(tmp_path, "CREATE TABLE recipes (name)")
    with pytest.raises(InputError, match="another program's database"):
        Store.open_exclusively(tmp_path)
    (tmp_path / "monitor.db").write_text("no database at all" * 100)
    with pytest.raises(InputError, match="not a database; restore a backup"):
        Store.open_exclusively(tmp_path)


def test_a_transaction_that_fails_leaves_no_trace(tmp_path):
    with Store.open_exclusively(tmp_path) as store:
        with pytest.raises(ZeroDivisionError), store.writing() as stored:
            stored.network("forum").add(ROW) / 0
        with store.reading() as stored:
            assert stored.network_names() == []


def test_a_migration_applies_whole_or_not_at_all(tmp_path, monkeypatch):
    with Store.open_exclusively(tmp_path) as store, store.writing() as stored:
        stored.network("forum").add(ROW)
    sound = ("CREATE TABLE later (value)",)
    monkeypatch.setattr(_database, "VERSION", _schema.VERSION + 1)
    monkeypatch.setattr(_database, "MIGRATIONS", (*_schema.MIGRATIONS, (*sound, "nonsense")))
    with pytest.raises(OSError, match="syntax error"):
        Store.open_exclusively(tmp_path)
    monkeypatch.setattr(_database, "MIGRATIONS", (*_schema.MIGRATIONS, sound))
    with Store.open_exclusively(tmp_path) as store, store.reading() as stored:
        assert stored.network("forum").history.between(0, 1).rows() == ROW.rows()


def test_a_backup_holds_what_was_committed_and_overwrites_nothing(tmp_path):
    (tmp_path / "copy").mkdir()
    with Store.open_exclusively(tmp_path / "live") as store:
        with store.writing() as stored:
            stored.network("forum").add(ROW)
        with store.writing() as stored:
            stored.network("unfinished").add(ROW)
            Store.open_shared(tmp_path / "live").back_up(tmp_path / "copy" / "monitor.db")
        with pytest.raises(InputError, match="exists already"):
            store.back_up(tmp_path / "copy" / "monitor.db")
    with Store.open_exclusively(tmp_path / "copy") as copy, copy.reading() as stored:
        assert stored.network_names() == ["forum"]
