"""Files that hold one record each, as one table. One record is too little to choose the columns from."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._inputs import Input
from monitor.sources._tables._delimited import Delimited
from monitor.sources._tables._json import JsonRecords, wrapped_records
from monitor.sources._tables._roles import is_header
from monitor.sources._tables._table import Table


class _Records(JsonRecords):
    unit = "one-record file"

    def __init__(self, name: str, records: Sequence[Any]) -> None:
        self._held = records
        super().__init__(name)

    def records(self) -> Iterator[Any]:
        return iter(self._held)


def pooled_tables(
    name: str, formats: Mapping[Glance, str], options: ReadOptions
) -> tuple[list[Table], set[Glance]]:
    """The tables, and the files that went into them: JSON objects, and rows under the same header."""
    objects: dict[Glance, Any] = {}
    rows: dict[bytes, dict[Glance, bytes]] = defaultdict(dict)
    for glance, kind in formats.items():
        if glance.document and len(glance.document) == 1 and kind in ("json", "jsonl"):
            if isinstance(record := glance.document[0], dict) and wrapped_records(record) is None:
                objects[glance] = record
        elif kind == "csv" and len(lines := (glance.file.content or b"").splitlines()) == 2:
            rows[lines[0]][glance] = lines[1]
    tables: list[Table] = []
    pooled: set[Glance] = set()
    if len(objects) > 1:
        tables.append(_Records(name, list(objects.values())))
        pooled |= objects.keys()
    for header, found in rows.items():
        if len(found) > 1 and b"\0" not in header:
            table = Delimited(Input.of_bytes(name, b"\n".join((header, *found.values(), b""))), options)
            if is_header(table.header, options.columns):
                table.unit = "joined one-row files, line"
                tables.append(table)
                pooled |= found.keys()
    return tables, pooled
