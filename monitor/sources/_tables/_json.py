"""JSON Lines and JSON documents as tables. Nested keys become columns like `user.login`."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

import polars as pl

from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import EmptyError, Input
from monitor.sources._bytes._json import line_record, values
from monitor.sources._bytes._lines import Text
from monitor.sources._bytes._values import column_of
from monitor.sources._limits import MAX_NESTING, too_deep
from monitor.sources._records import skipped
from monitor.sources._tables._line_table import LineTable, SplitBlock
from monitor.sources._tables._roles import by_name, suffice
from monitor.sources._tables._table import SAMPLE_ROWS, Chunk, FrameTable, as_text, limit_columns
from monitor.sources._tally import Tally, quoted

_Path = tuple[str | int, ...]
_RECORDS = 20_000


class _Keys:
    """The columns that the first records have."""

    def __init__(self, name: str, records: Iterable[Any]) -> None:
        found: dict[_Path, None] = {}
        for record in records:
            if isinstance(record, list):
                found |= dict.fromkeys((index,) for index in range(min(len(record), 2_000)))
            elif isinstance(record, dict):
                found |= dict.fromkeys(_paths(name, record, ()))
            limit_columns(name, len(found))
        branches = {path[:end] for path in found for end in range(1, len(path))}
        self.paths = [
            path for path in found if path not in branches
        ]  # null in one record, an object in another
        named = any(isinstance(path[0], str) for path in self.paths)
        self.header = tuple(column_of("", [".".join(map(str, path)) for path in self.paths])) if named else ()

    def cells(self, records: Sequence[Any], lines: Sequence[int], columns: Iterable[int]) -> pl.DataFrame:
        series = (column_of(str(at), [_at(record, self.paths[at]) for record in records]) for at in columns)
        return pl.DataFrame([*series, pl.Series("line", lines, pl.Int64)])

    def sample(self, records: Sequence[Any]) -> pl.DataFrame:
        return as_text(self.cells(records, range(len(records)), range(len(self.paths))))


def _paths(name: str, record: dict[str, Any], above: _Path) -> Iterator[_Path]:
    if len(above) >= MAX_NESTING:
        raise too_deep(name)
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _paths(name, value, (*above, key))
        else:
            yield (*above, key)


def _at(value: Any, path: _Path) -> Any:
    try:
        for key in path:
            value = None if isinstance(value, str) else value[key]
    except (KeyError, IndexError, TypeError):
        return None
    return value


class JsonLines(LineTable):
    def __init__(self, file: Input, options: ReadOptions) -> None:
        super().__init__(file, options.encoding)
        lines = self.first_lines().decode().split("\n")[:SAMPLE_ROWS]
        records = [record for line in lines if (record := line_record(line, self.name)) is not None]
        if not any(map(str.strip, lines)):
            raise EmptyError(f"{self.name} is empty")
        self._keys = _Keys(self.name, records)
        self.header, self.sample = self._keys.header, self._keys.sample(records)

    def split(self, block: bytes, first: int, columns: Sequence[int], *, final: bool) -> SplitBlock:
        lines = block.decode().split("\n")[:-1]
        frames, faults = [], []
        for start in range(0, len(lines), _RECORDS):
            records, numbers = [], []
            for number, line in enumerate(lines[start : start + _RECORDS], first + start):
                if (record := line_record(line, self.name)) is not None:
                    records.append(record)
                    numbers.append(number)
                elif line.strip():
                    faults.append(number)
            frames.append(self._keys.cells(records, numbers, columns))
        lost = Tally()
        if faults:
            example = f"{self.name} line {faults[0]}: {quoted(lines[faults[0] - first])} is not a JSON record"
            lost = skipped("malformed", example, len(faults))
        return SplitBlock(Chunk(_stacked(frames), lost), len(lines))


def _stacked(frames: list[pl.DataFrame]) -> pl.DataFrame:
    lists = {column.name for frame in frames for column in frame if isinstance(column.dtype, pl.List)}
    return pl.concat(frame.with_columns(pl.concat_list(name) for name in lists) for frame in frames)


class JsonRecords(FrameTable):
    unit = "record"

    def __init__(self, name: str) -> None:
        self.name = name
        records = list(islice(self.records(), SAMPLE_ROWS // 5))
        if not records:
            raise EmptyError(f"{self.name} holds no records")
        self._keys = _Keys(self.name, records)
        self.header, self.sample = self._keys.header, self._keys.sample(records)

    @abstractmethod
    def records(self) -> Iterator[Any]:
        """All, from the first."""

    @property
    def notes(self) -> tuple[str, ...]:
        return ()

    def frames(self, columns: Sequence[int]) -> Iterator[Chunk]:
        records, first = self.records(), 1
        while some := list(islice(records, _RECORDS)):
            cells = self._keys.cells(some, range(first, first + len(some)), columns)
            yield Chunk(cells, Tally(notes=self.notes))
            first += len(some)


class JsonDocument(JsonRecords):
    """Arrays of records, or an object around one, as APIs and networkx write them."""

    def __init__(self, file: Input, options: ReadOptions) -> None:
        self._text = Text(file, options.encoding)
        super().__init__(file.name)

    @property
    def notes(self) -> tuple[str, ...]:
        return self._text.notes

    def records(self) -> Iterator[Any]:
        for value, inside in values(self._text):
            wrapped = None if inside else wrapped_records(value)
            if wrapped is not None and value.get("directed") is False:
                self.directed = False
            yield from [value] if wrapped is None else wrapped


def wrapped_records(value: Any, depth: int = 0) -> list[Any] | None:
    """The list of records in an object that is not a record itself."""
    if not isinstance(value, dict) or depth > 3:
        return None
    lists = {}
    for key, inner in value.items():
        if isinstance(inner, str):  # as most are
            continue
        records = inner if isinstance(inner, list) else wrapped_records(inner, depth + 1)
        if records is not None and all(isinstance(record, dict | list) for record in records[:1]):
            lists[key] = records
    if not lists or _is_record(tuple(key for key, inner in value.items() if not isinstance(inner, dict))):
        return None
    return lists[max(lists, key=lambda key: (key in ("interactions", "links", "edges"), len(lists[key])))]


@lru_cache(maxsize=16)
def _is_record(keys: tuple[str, ...]) -> bool:
    return suffice(by_name(keys))
