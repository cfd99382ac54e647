"""A SQL query as the origin of a log."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from monitor._options import ReadOptions
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log
from monitor.sources._origin import Part
from monitor.sources._tables._database import connect
from monitor.sources._tables._layout import Layout, SchemaHint
from monitor.sources._tables._sql import QueryResult


class Query:
    name = QueryResult.name

    def __init__(self, connection: str, query: str, cursor: str | None, options: ReadOptions) -> None:
        self._connection, self._query, self._cursor, self.options = connection, query, cursor, options

    def fingerprint(self) -> str:
        with self._open() as table:
            return table.fingerprint()

    @contextmanager
    def parts(self) -> Iterator[list[Part]]:
        with self._open() as table:
            yield [Part(self.name, table.fingerprint(), table.sampled)]

    def rotated(self) -> nullcontext[list[Part]]:
        return nullcontext([])

    def gather(self, gathering: Gathering) -> Log:
        with self._open() as table:
            return gathering.log([Layout.infer(table.sampled(), self.options, SchemaHint()).content(table)])

    @contextmanager
    def _open(self) -> Iterator[QueryResult]:
        with connect(self._connection) as database:
            yield QueryResult(database, self._query, self._cursor, self.options)
