"""Files that hold one record each, as one table. One record is too little to choose the columns from."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._inputs import Input
from monitor.sources._tables._delimited import Delimited
from monitor.sources._tables._json import JsonRecords, wrapped_records
from monitor.sources._tables._roles import is_header
from monitor.sources._tables._table import Table


class LoneRecord(NamedTuple):
    """All that a file holds: a JSON object and its keys, or a line of text and the line above it."""

    header: tuple[str, ...] | bytes
    record: Any

    @property
    def formats(self) -> tuple[str, ...]:
        """Those in which it is one record. Two lines of JSON are two."""
        return ("csv",) if isinstance(self.header, bytes) else ("json", "jsonl")


def lone_record(glance: Glance) -> LoneRecord | None:
    if glance.document is None:
        lines = (glance.file.content or b"").splitlines()
        return LoneRecord(*lines) if len(lines) == 2 and b"\0" not in lines[0] else None
    record = glance.document[0] if len(glance.document) == 1 else None
    is_lone = isinstance(record, dict) and wrapped_records(record) is None
    return LoneRecord(tuple(record), record) if record and is_lone else None


class _PooledRecords(JsonRecords):
    unit = "one-record file"

    def __init__(self, name: str, records: Sequence[Any]) -> None:
        self._held = records
        super().__init__(name)

    def records(self) -> Iterator[Any]:
        return iter(self._held)


def pooled_tables(
    name: str, lone: Mapping[Glance, LoneRecord], options: ReadOptions
) -> tuple[list[Table], set[Glance]]:
    """The tables, and the files that went into them: JSON objects, and rows under the same header."""
    groups: dict[bytes | None, dict[Glance, Any]] = defaultdict(dict)
    for glance, (header, record) in lone.items():
        groups[header if isinstance(header, bytes) else None][glance] = record
    tables: list[Table] = []
    pooled: set[Glance] = set()
    for line, found in groups.items():
        if len(found) > 1 and (table := _table(name, line, list(found.values()), options)):
            tables.append(table)
            pooled |= found.keys()
    return tables, pooled


def _table(name: str, header: bytes | None, records: list[Any], options: ReadOptions) -> Table | None:
    if header is None:
        return _PooledRecords(name, records)
    table = Delimited(Input.of_bytes(name, b"\n".join((header, *records, b""))), options)
    table.unit = "joined one-row files, line"
    return table if is_header(table.header, options.columns) else None
