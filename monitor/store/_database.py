"""Opening the file, and transactions on it."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Self

import filelock

from monitor._errors import InputError
from monitor.store._network import StoredNetwork
from monitor.store._outbox import Outbox
from monitor.store._pseudonyms import Pseudonyms
from monitor.store._schema import APPLICATION_ID, MIGRATIONS, VERSION

_FILE = "monitor.db"
_PATIENCE = 60  # seconds to wait for another process's write


class StoreError(OSError):
    """The file cannot be read or written just now, as on a full disk. The transaction left no trace."""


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

    def adopt_key(self, pseudonyms: Pseudonyms) -> bool:
        """Hash the stored names if that is newly asked for, and say whether it was."""
        if self.check_key(pseudonyms) or not pseudonyms.fingerprint:
            return False
        self._connection.execute("INSERT INTO settings VALUES ('name_key', ?)", (pseudonyms.fingerprint,))
        for name in self.network_names():
            self.network(name).rename_members(pseudonyms.of)
        self.outbox.drop_names()
        return True


class Store:
    """Any number of threads and processes may read. Only the holder of the folder's lock analyses."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / _FILE
        self._turn = threading.Lock()
        self._held = ExitStack()

    @classmethod
    def own(cls, folder: Path) -> Self:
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
            store.path.touch(mode=0o600)
            store._migrate()
            # While one connection stays open, the others need not fold the write-ahead log back on closing.
            held.enter_context(closing(store._connect())).execute("SELECT * FROM settings").fetchall()
            store._held = held.pop_all()
        return store

    @classmethod
    def visit(cls, folder: Path) -> Self:
        """Open the file of a service that may be running. One from an older release is migrated first."""
        store = cls(folder)
        version = store._version() if store.path.exists() else 0
        if not version:
            raise InputError(f"{folder} holds no history yet; `nop-monitor run` makes it")
        if version < VERSION:
            with cls.own(folder):  # refuses while an older release is running on it
                pass
        return store

    def check(self) -> bool:
        """Whether the file has a history. Raises if this release could not go on from it."""
        return self.path.exists() and self._version() > 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        with self._session() as connection:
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

    def back_up(self, target: Path) -> None:
        """A consistent copy, which appears under its name only when it is whole."""
        if not (self.path.exists() and self._version()):
            raise InputError(f"{self.path.parent} holds no history yet")
        if target.exists():
            raise InputError(f"{target} exists already; choose a new name")
        partial = target.with_name(f"{target.name}.{os.getpid()}.partial")
        try:
            partial.touch(mode=0o600, exist_ok=False)
            with self._session() as connection, closing(sqlite3.connect(partial)) as copy:
                connection.backup(copy)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    def scrub(self) -> None:
        """Leave no trace of deleted rows, in the file or in its write-ahead log."""
        with self._turn, self._session() as connection:
            connection.execute("VACUUM")
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def _connect(self) -> sqlite3.Connection:
        uri = f"{self.path.absolute().as_uri()}?mode=rw"  # never creates a file that has gone missing
        return sqlite3.connect(uri, _PATIENCE, isolation_level=None, check_same_thread=False, uri=True)

    @contextmanager
    def _session(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(self._connect()) as connection:
                for setting in ("foreign_keys = ON", "synchronous = FULL", "secure_delete = ON"):
                    connection.execute(f"PRAGMA {setting}")
                connection.execute(f"PRAGMA journal_size_limit = {64 << 20}")
                yield connection
        except sqlite3.OperationalError as error:
            raise StoreError(f"{self.path}: {error}") from error
        except sqlite3.DatabaseError as error:
            if type(error) is not sqlite3.DatabaseError:
                raise
            raise InputError(f"{self.path}: {error}; restore a backup, or move the file away") from error

    def _version(self) -> int:
        with self._session() as connection:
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
            for reached, statements in enumerate(MIGRATIONS[version:], version + 1):
                connection.execute("BEGIN IMMEDIATE")
                for statement in statements:
                    connection.execute(statement)
                connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                connection.execute(f"PRAGMA user_version = {reached}")
                connection.execute("COMMIT")
