"""Read-only connections to SQLite and PostgreSQL."""

import os
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from monitor._errors import InputError

_CONNECT_SECONDS = 10
_QUERY_SECONDS = 600
_FETCH_ROWS = 50_000

Rows = list[Sequence[Any]]


@dataclass(frozen=True)
class Database:
    """One transaction, in which every query sees the same rows."""

    _cursor: Callable[[], Any]
    placeholder: str

    def escaped(self, sql: str) -> str:
        """SQL in which nothing is taken for a placeholder."""
        return sql if self.placeholder == "?" else sql.replace("%", "%%")

    def identifier(self, name: str) -> str:
        return self.escaped('"' + name.replace('"', '""') + '"')

    def columns(self, sql: str) -> tuple[str, ...]:
        cursor = self._cursor()
        cursor.execute(f"{sql} LIMIT 0", ())
        return tuple(column[0] for column in cursor.description)

    def fetch(self, sql: str, *parameters: object) -> Iterator[Rows]:
        """The rows, some at a time."""
        cursor = self._cursor()
        cursor.execute(sql, parameters)
        while rows := cursor.fetchmany(_FETCH_ROWS):
            yield rows

    def all(self, sql: str, *parameters: object) -> Rows:
        return [row for rows in self.fetch(sql, *parameters) for row in rows]


def connect(connection: str) -> AbstractContextManager[Database]:
    if connection.startswith("sqlite:///"):
        return connect_sqlite(Path(path := connection.removeprefix("sqlite:///")), path)
    if connection.startswith(("postgresql://", "postgres://")):
        return _connect_postgresql(connection)
    raise InputError("the connection must begin with postgresql:// or sqlite:///")


@contextmanager
def connect_sqlite(path: Path, name: str) -> Iterator[Database]:
    def cursor() -> sqlite3.Cursor:
        steps = count()  # only time spent in the query counts, which a clock cannot tell from the caller's
        connection.set_progress_handler(lambda: next(steps) > 100 * _QUERY_SECONDS, 1_000_000)
        return connection.cursor()

    try:
        address = f"{path.absolute().as_uri()}?mode=ro"
        if _is_closed_and_sealed(path):
            address += "&immutable=1"
        with closing(
            sqlite3.connect(address, _CONNECT_SECONDS, uri=True, check_same_thread=False)
        ) as connection:
            connection.text_factory = lambda text: text.decode(errors="backslashreplace")
            connection.execute("BEGIN")
            yield Database(cursor, "?")
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise InputError(f"{name}: {error}") from None


def _is_closed_and_sealed(path: Path) -> bool:
    """A database in WAL mode is read through two more files, which cannot be made in a read-only folder.

    If they are not there, no one has it open and all its rows are in the one file.
    """
    path = path.resolve()
    writable = os.access(path.parent, os.W_OK, effective_ids=os.access in os.supports_effective_ids)
    if writable or Path(f"{path}-wal").exists() or not path.is_file():
        return False
    with suppress(OSError), path.open("rb") as file:
        return file.read(20)[18:] == b"\2\2"  # the header's mark of WAL mode
    return False


@contextmanager
def _connect_postgresql(address: str) -> Iterator[Database]:
    try:
        import psycopg
        from psycopg.conninfo import conninfo_to_dict
        from psycopg.types.string import TextLoader
    except ImportError:
        raise InputError("PostgreSQL needs its driver: pip install 'nop-monitor[postgres]'") from None
    try:
        settings: dict[str, Any] = {"connect_timeout": _CONNECT_SECONDS} | conninfo_to_dict(address)
    except (psycopg.Error, ValueError):  # its message may quote the password
        raise InputError("the connection is not a valid PostgreSQL address") from None
    if (
        "@" in settings.get("host", "").lstrip("@")
        or not settings.get("port", "0").replace(",", "").isdigit()
    ):
        raise InputError("the connection is not a valid PostgreSQL address; write @ in a password as %40")
    names = (f"nop_{number}" for number in count())
    try:
        with closing(psycopg.connect(**settings)) as connection:
            connection.read_only = True
            connection.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
            for kind in ("timestamp", "timestamptz", "date"):  # Python's own types cannot hold 'infinity'
                connection.adapters.register_loader(kind, TextLoader)
            connection.execute(
                "SET LOCAL TimeZone = UTC; SET LOCAL DateStyle = ISO; SET LOCAL client_encoding = UTF8; "
                f"SET LOCAL statement_timeout = '{_QUERY_SECONDS}s'"
            )
            with ExitStack() as cursors:
                yield Database(lambda: cursors.enter_context(connection.cursor(next(names))), "%s")
    except psycopg.Error as error:
        raise InputError(f"PostgreSQL: {error.diag.message_primary or str(error).splitlines()[0]}") from None
