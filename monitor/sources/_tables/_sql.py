"""The rows of a SQL query, and the table of a SQLite file."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import polars as pl

from monitor._errors import InputError, did_you_mean
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import EmptyError, Input
from monitor.sources._bytes._values import column_of
from monitor.sources._digest import digest
from monitor.sources._tables._database import Database, Rows, connect_sqlite
from monitor.sources._tables._roles import as_given, by_name, is_header, listing
from monitor.sources._tables._table import SAMPLE_ROWS, Chunk, FrameTable, Position, Table, as_text, numbered
from monitor.sources._tally import quoted

_TOKEN = re.compile(r"""(?P<idle>--.*|/\*(?s:.*?)\*/|[\s;]+)|'[^']*'|"[^"]*"|\$(\w*)\$(?s:.*?)\$\2\$|.""")


class QueryResult(Table):
    """Rows in the order of the cursor column. A position is its last value and the number of rows up to it.

    Counting them again finds the rows that a cursor alone would miss: those committed late, or with an equal
    or empty value.
    """

    name = "query"

    def __init__(self, database: Database, query: str, cursor: str | None, options: ReadOptions) -> None:
        self._database, self._query = database, query
        self._rows = f"FROM (\n{database.escaped(_without_its_end(query))}\n) AS q"
        self.header = database.columns(f"SELECT * {self._rows}")
        self._at = self._cursor_column(cursor, options)
        self._cursor = f"q.{database.identifier(self.header[self._at])}"
        self._identity = digest(query, self._cursor)
        self._late = False

    def fingerprint(self) -> str:
        last = f"SELECT {self._cursor} {self._rows} WHERE {self._cursor} IS NOT NULL ORDER BY 1 DESC LIMIT 1"
        return digest(self._identity, self._database.all(f"SELECT count(*), ({last}) {self._rows}"))

    def sampled(self) -> Table:
        rows = self._database.all(f"SELECT * {self._rows} ORDER BY {self._cursor} LIMIT {SAMPLE_ROWS}")
        if not rows:
            raise EmptyError("the query gives no rows")
        self.sample = as_text(_cells(rows, range(len(self.header)), 1))
        return self

    def holds(self, position: Position) -> bool:
        identity, first, last = (
            json.loads(position.prefix_hash) if position.prefix_hash.startswith("[") else (None,) * 3
        )
        if identity != self._identity:
            return False
        until = f"{self._cursor} <= {self._database.placeholder} OR {self._cursor} IS NULL"
        [(count,)] = self._database.all(f"SELECT count(*) {self._rows} WHERE {until}", last)
        self._late = count > position.offset or last is None
        return bool(count > position.offset or (count == position.offset and first == self._first()))

    def chunks(self, columns: Sequence[int], start: Position | None = None) -> Iterator[Chunk]:
        count, last, where, parameters = 0, None, "", []
        if start and start.offset and not self._late:
            count, last = start.offset, json.loads(start.prefix_hash)[-1]
            where, parameters = f"WHERE {self._cursor} > {self._database.placeholder}", [last]
        for rows in self._database.fetch(
            f"SELECT * {self._rows} {where} ORDER BY {self._cursor}", *parameters
        ):
            last = next((row[self._at] for row in reversed(rows) if row[self._at] is not None), last)
            prefix_hash = json.dumps([self._identity, self._first(), last], default=str)
            end = Position(count + len(rows), count + len(rows), prefix_hash)
            yield Chunk(_cells(rows, columns, count + 1), end=end, starts_over=not count)
            count += len(rows)

    def _first(self) -> str:
        return digest(self.sample.row(0))

    def _cursor_column(self, name: str | None, options: ReadOptions) -> int:
        if name in self.header:
            return self.header.index(name)
        if name:
            raise InputError(f"the query has no column {quoted(name)}{did_you_mean(name, self.header)}")
        roles = by_name(self.header)
        if options.columns:
            roles |= as_given(options.columns, self.header, len(self.header), self.name)
        if "time" not in roles:
            raise InputError(f"cannot tell the query's time ({listing(self.header)}); name it under columns")
        return roles["time"]


class SqliteFile(FrameTable):
    """The table that was asked for, else the only one, or the only one with known columns."""

    def __init__(self, file: Input, options: ReadOptions) -> None:
        self.name, self._file = file.name, file
        with self._open() as database:
            listed = (
                "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite%'"
            )
            tables = {name: f"SELECT * FROM {database.identifier(name)}" for (name,) in database.all(listed)}
            fitting = [name for name in tables if name == options.sheet or not options.sheet]
            if len(fitting) > 1:
                fitting = [
                    name for name in fitting if is_header(database.columns(tables[name]), options.columns)
                ]
            if len(fitting) != 1:
                known = ", ".join(map(quoted, tables)) or "none"
                raise InputError(f"{self.name}: choose a table with --sheet; it has {known}")
            self._select = tables[fitting[0]]
            self.header = database.columns(self._select)
            rows = database.all(f"{self._select} LIMIT {SAMPLE_ROWS}")
            self.sample = as_text(_cells(rows, range(len(self.header)), 1))

    def frames(self, columns: Sequence[int]) -> Iterator[Chunk]:
        first = 1
        with self._open() as database:
            for rows in database.fetch(self._select):
                yield Chunk(_cells(rows, columns, first))
                first += len(rows)

    @contextmanager
    def _open(self) -> Iterator[Database]:
        with self._file.on_disk() as path, connect_sqlite(path, self.name) as database:
            yield database


def _without_its_end(query: str) -> str:
    """Semicolons and comments after the statement would break the query that is put around it."""
    return query[: max((token.end() for token in _TOKEN.finditer(query) if not token["idle"]), default=0)]


def _cells(rows: Rows, columns: Sequence[int], first: int) -> pl.DataFrame:
    return numbered(pl.DataFrame([column_of(str(at), [row[at] for row in rows]) for at in columns]), first)
