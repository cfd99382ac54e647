"""The local copy of a platform's records: a SQLite file that can always be fetched again."""

import hmac
import json
import os
import sqlite3
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from monitor._errors import InputError
from monitor.sources._connectors import _items
from monitor.sources._connectors._items import Item
from monitor.sources._digest import digest
from monitor.sources._platforms._post import Post

Erased = Callable[[Collection[str]], Collection[str]]
"""Which of these names must not be kept."""

_SCHEMA = """
    CREATE TABLE IF NOT EXISTS records (
        key TEXT PRIMARY KEY, version TEXT, posts INTEGER NOT NULL, items BLOB NOT NULL
    ) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS cursors (name TEXT PRIMARY KEY, value BLOB NOT NULL) WITHOUT ROWID;
"""
_REVISION = "revision"


@dataclass(frozen=True)
class Page:
    """Records and the cursors that follow them, which are stored together or not at all.

    Records are read back in the order of their keys. Keys hold no names, since they are never encrypted.
    """

    records: Mapping[str, Sequence[Item]] = field(default_factory=dict)
    cursors: Mapping[str, Any] = field(default_factory=dict)
    version: str | None = None
    """Tells a later poll whether these records need fetching again."""
    covers: tuple[str, str] | None = None
    """The server has no records from the first of these keys to the second but those of this page."""
    reached: str | None = None
    """How far the fetch has come, for the user."""


class Mirror:
    def __init__(self, connection: sqlite3.Connection, key: str | None, erased: Erased) -> None:
        self._connection, self._erased = connection, erased
        self._cipher = None
        if key:
            from monitor.sources._connectors._cipher import Cipher  # slow to import

            self._cipher = Cipher(key)

    @property
    def revision(self) -> str:
        """Changes whenever the records do."""
        return str(self.cursor(_REVISION))

    def cursor(self, name: str) -> Any:
        row = self._connection.execute("SELECT value FROM cursors WHERE name = ?", (name,)).fetchone()
        return row and json.loads(self._opened(row[0]))

    def has(self, key: str, version: str | None = None) -> bool:
        query = "SELECT 1 FROM records WHERE key = ?1 AND (?2 IS NULL OR version = ?2)"
        return bool(self._connection.execute(query, (key, version)).fetchone())

    def last_keys(self, until: str, count: int) -> list[str]:
        """Up to and including `until`, the highest first."""
        query = "SELECT key FROM records WHERE key <= ? ORDER BY key DESC LIMIT ?"
        return [key for (key,) in self._connection.execute(query, (until, count))]

    def count_posts(self) -> int:
        return int(self._connection.execute("SELECT total(posts) FROM records").fetchone()[0])

    def records(self) -> Iterator[tuple[str, list[Item]]]:
        for key, stored in self._connection.execute("SELECT key, items FROM records ORDER BY key"):
            yield key, _items.load(self._opened(stored))

    def store(self, page: Page) -> bool:
        """Returns whether any record has changed."""
        erased = self._erased({name for items in page.records.values() for name in _items.names_in(items)})
        with self._connection:
            changed = self._drop_missing(page)
            for key, items in page.records.items():
                kept = _items.without(items, erased.__contains__) if erased else items
                changed |= self._put(key, kept, page.version)
            cursors = {**page.cursors, **({_REVISION: os.urandom(8).hex()} if changed else {})}
            for name, value in cursors.items():
                if (written := json.dumps(value)) != json.dumps(self.cursor(name)):
                    sealed = self._sealed(written.encode())
                    self._connection.execute("REPLACE INTO cursors VALUES (?, ?)", (name, sealed))
        return changed

    def scrub(self) -> None:
        """Takes the erased out of what was stored before they were."""
        erased = set(self._erased({name for _, items in self.records() for name in _items.names_in(items)}))
        records = {
            key: items for key, items in self.records() if not erased.isdisjoint(_items.names_in(items))
        }
        if self.store(Page(records)):
            self._connection.execute("VACUUM")

    def _put(self, key: str, items: Sequence[Item], version: str | None) -> bool:
        query, written = "SELECT items, version FROM records WHERE key = ?", _items.dump(items)
        row = self._connection.execute(query, (key,)).fetchone()
        changed = not row or self._opened(row[0]) != written
        if changed or row[1] != version:
            values = (key, version, sum(isinstance(item, Post) for item in items), self._sealed(written))
            self._connection.execute("REPLACE INTO records VALUES (?, ?, ?, ?)", values)
        return changed

    def _drop_missing(self, page: Page) -> bool:
        """A few were deleted. When most are missing, the server has expired them or hides them from us."""
        if not page.covers:
            return False
        query = "SELECT key FROM records WHERE key BETWEEN ? AND ?"
        held = self._connection.execute(query, page.covers).fetchall()
        missing = [row for row in held if row[0] not in page.records]
        if not missing or 2 * len(missing) > len(held):
            return False
        self._connection.executemany("DELETE FROM records WHERE key = ?", missing)
        return True

    def _sealed(self, content: bytes) -> bytes:
        return self._cipher.encrypt(content) if self._cipher else content

    def _opened(self, stored: bytes) -> bytes:
        if (content := self._cipher.decrypt(stored) if self._cipher else stored) is None:
            raise sqlite3.DatabaseError
        return content


def layout(key: str | None) -> str:
    """Mirrors that differ in this cannot read each other's files."""
    return digest(_SCHEMA, _items.LAYOUT, key and hmac.digest(key.encode(), b"\0layout", "sha256"))


@contextmanager
def open_mirror(path: Path | None, key: str | None = None, erased: Erased = lambda _: ()) -> Iterator[Mirror]:
    """Without a `path` it is in memory. With a `key`, records and cursors are encrypted."""
    try:
        with closing(sqlite3.connect(path or ":memory:", timeout=60)) as connection:
            connection.executescript(f"PRAGMA secure_delete = ON; {_SCHEMA}")
            yield Mirror(connection, key, erased)
    except sqlite3.OperationalError as error:
        raise InputError(f"its copy {path} cannot be used: {error}") from None
    except (sqlite3.DatabaseError, json.JSONDecodeError, UnicodeDecodeError):
        raise InputError(f"its copy {path} is damaged; delete that file, and it is fetched again") from None
