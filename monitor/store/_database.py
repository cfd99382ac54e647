"""Opening the file, and transactions on it."""

import logging
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Self

import filelock

from monitor._errors import InputError
from monitor.store._events import event_id
from monitor.store._faults import DamagedStoreError, StoreError, explained, may_lack_room
from monitor.store._network import StoredNetwork
from monitor.store._outbox import Outbox
from monitor.store._pseudonyms import Pseudonyms
from monitor.store._schema import APPLICATION_ID, MIGRATIONS, VERSION
from monitor.store._verify import find_damage

_log = logging.getLogger(__name__)
_FILE = "monitor.db"
_PATIENCE = 60  # seconds to wait for another process's write
_READER_PATIENCE = 10  # seconds to wait for readers to let go of what is to be overwritten


class Transaction:
    """One consistent view of the store."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self.outbox = Outbox(connection)

    def network(self, name: str) -> StoredNetwork:
        """A network that was never written to is simply empty."""
        return StoredNetwork(self._connection, name)

    def network_names(self) -> list[str]:
        return [name for (name,) in self._connection.execute("SELECT name FROM networks ORDER BY id")]

    def check_key(self, pseudonyms: Pseudonyms) -> bool:
        """Whether the stored names are hashed. Raises unless `pseudonyms` can go on from them."""
        row = self._connection.execute("SELECT value FROM settings WHERE key = 'name_key'").fetchone()
        if row and row[0] != pseudonyms.fingerprint:
            raise InputError(
                "hash_names_with: the stored names were hashed with another key, which cannot be undone; "
                "restore that key, or start again in a new data_dir"
            )
        return bool(row)

    def adopt_key(self, pseudonyms: Pseudonyms) -> None:
        """Hash the stored names if that is newly asked for."""
        if self.check_key(pseudonyms) or not pseudonyms.fingerprint:
            return
        self._connection.execute("INSERT INTO settings VALUES ('name_key', ?)", (pseudonyms.fingerprint,))
        for name in self.network_names():
            self.network(name).rename_members(pseudonyms.of)
        self.drop_names()

    def drop_names(self) -> None:
        """Names have been erased or hashed. Until `Store.scrub` succeeds, the file may still hold them."""
        self.outbox.drop_names()
        self._connection.execute("INSERT OR IGNORE INTO settings VALUES ('unscrubbed', '')")

    def needs_scrub(self) -> bool:
        return bool(self._connection.execute("SELECT 1 FROM settings WHERE key = 'unscrubbed'").fetchone())


class Store:
    """Any number of threads and processes may read. Only the holder of the folder's lock analyses."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / _FILE
        self.fault: StoreError | None = None
        """The last failure. A write that succeeds clears it, unless it is damage."""
        self._turn = threading.Lock()
        self._held = ExitStack()

    @classmethod
    def open_exclusively(cls, folder: Path) -> Self:
        """Lock the folder, and create or migrate the file."""
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        store = cls(folder)
        with ExitStack() as held:
            try:
                held.enter_context(filelock.FileLock(folder / "monitor.lock", timeout=0, thread_local=False))
            except filelock.Timeout:
                raise InputError(
                    f"{folder} is in use by a running nop-monitor; stop that one first"
                ) from None
            if store.is_emptied:
                _log.warning("%s is empty, so the history starts afresh; was it lost?", store.path)
            store.path.touch(mode=0o600)
            store._migrate()
            # While one connection stays open, the others need not fold the write-ahead log back on closing.
            held.enter_context(closing(store._connect())).execute("SELECT * FROM settings").fetchall()
            store._held = held.pop_all()
        return store

    @classmethod
    def open_shared(cls, folder: Path) -> Self:
        """Open the file of a service that may be running. One from an older release is migrated first."""
        store = cls(folder)
        if store._require_history() < VERSION:
            with cls.open_exclusively(folder):  # refuses while an older release is running on it
                pass
        return store

    @property
    def is_emptied(self) -> bool:
        return self.path.exists() and not self.path.stat().st_size

    def check(self) -> bool:
        """Whether the file has a history. Raises if this release could not go on from it."""
        if not self.path.exists():
            return False
        if not self.is_emptied and not self._version():  # its first start was cut short
            return False
        self.verify()
        return True

    def verify(self) -> None:
        """Reads the whole file. Raises `DamagedStoreError` at the first fault."""
        self._require_history()
        with self._session(reading=True) as connection:
            connection.execute("BEGIN")
            if found := find_damage(connection):
                raise DamagedStoreError(self.path, found)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        with self._session(reading=True) as connection:
            connection.execute("PRAGMA query_only = ON")
            connection.execute("BEGIN")
            yield Transaction(connection)

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """All of it is on disk when the block ends, or none of it."""
        with self._turn, self._session() as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield Transaction(connection)
            connection.execute("COMMIT")
            if connection.total_changes and not isinstance(self.fault, DamagedStoreError):
                self.fault = None

    def back_up(self, target: Path) -> None:
        """A consistent copy, which appears under its name only when it is whole and verified."""
        self._require_history()
        if target.exists():
            raise InputError(f"{target} exists already; choose a new name")
        partial = target.with_name(f"{target.name}.{os.getpid()}.partial")
        try:
            partial.touch(mode=0o600, exist_ok=False)
            with (
                self._session(reading=True) as connection,
                explained(self.path, writing_to=target),
                closing(sqlite3.connect(partial)) as copy,
            ):
                connection.backup(copy)
                if found := find_damage(copy):
                    raise DamagedStoreError(self.path, found)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    def scrub(self) -> None:
        """Leave no trace of deleted rows, in the file or in its write-ahead log."""
        with self._turn, self._session() as connection:
            connection.execute(f"PRAGMA busy_timeout = {_READER_PATIENCE * 1000:.0f}")
            connection.execute("VACUUM")
            blocked, _, _ = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
            if blocked:
                raise StoreError(self.path, "another process is reading it, so erased names are still in it")
            connection.execute("DELETE FROM settings WHERE key = 'unscrubbed'")

    def _require_history(self) -> int:
        """Returns the format."""
        if self.is_emptied:
            raise InputError(f"{self.path} is empty; restore a backup, or remove it to start afresh")
        version = self._version() if self.path.exists() else 0
        if not version:
            raise InputError(f"{self.path.parent} holds no history yet; `nop-monitor run` makes it")
        return version

    def _connect(self) -> sqlite3.Connection:
        uri = f"{self.path.absolute().as_uri()}?mode=rw"  # never creates a file that has gone missing
        return sqlite3.connect(uri, _PATIENCE, isolation_level=None, check_same_thread=False, uri=True)

    def _connect_to_read(self) -> sqlite3.Connection:
        """Readers share an index of the log in a further file. On a full disk, keep it in memory instead."""
        connection = self._connect()
        try:
            connection.execute("PRAGMA schema_version")
        except sqlite3.Error as error:
            connection.close()
            if not may_lack_room(error):
                raise
            connection = self._connect()
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        return connection

    @contextmanager
    def _session(self, *, reading: bool = False) -> Iterator[sqlite3.Connection]:
        connect = self._connect_to_read if reading else self._connect
        try:
            with explained(self.path), closing(connect()) as connection:
                for setting in ("foreign_keys = ON", "synchronous = FULL", "secure_delete = ON"):
                    connection.execute(f"PRAGMA {setting}")
                connection.execute(f"PRAGMA journal_size_limit = {64 << 20}")
                yield connection
        except StoreError as error:
            if not isinstance(self.fault, DamagedStoreError):
                self.fault = error
            raise

    def _version(self) -> int:
        with self._session(reading=True) as connection:
            application, version, tables = connection.execute(
                "SELECT *, (SELECT count(*) FROM sqlite_master) "
                "FROM pragma_application_id, pragma_user_version"
            ).fetchone()
        if tables and application != APPLICATION_ID:
            raise InputError(f"{self.path} is another program's database; choose another data_dir")
        if version > VERSION:
            raise InputError(
                f"{self.path} has format {version}, newer than the format {VERSION} that this release reads; "
                "upgrade nop-monitor"
            )
        return int(version)

    def _migrate(self) -> None:
        version = self._version()
        with self._session() as connection:
            connection.execute("PRAGMA journal_mode = WAL")
            connection.create_function("event_id", 5, event_id, deterministic=True)
            for reached, statements in enumerate(MIGRATIONS[version:], version + 1):
                connection.execute("BEGIN IMMEDIATE")
                for statement in statements:
                    connection.execute(statement)
                connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                connection.execute(f"PRAGMA user_version = {reached}")
                connection.execute("COMMIT")
