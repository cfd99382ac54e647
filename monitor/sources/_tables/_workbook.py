"""Excel workbooks."""

import warnings
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from itertools import chain, islice
from typing import Any

from monitor._errors import InputError, did_you_mean
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import EmptyError, Input, open_zip
from monitor.sources._limits import MAX_WORKBOOK_BYTES, size
from monitor.sources._tables._header import filled, find_heading
from monitor.sources._tables._table import SAMPLE_ROWS, Chunk, FrameTable, as_text, cells_of, limit_columns
from monitor.sources._tally import Tally, quoted

_LAST_ROW = 1 << 20
_Row = tuple[int, list[str]]


class Workbook(FrameTable):
    """The sheet that was asked for, else the first with a known header, else the first with a table."""

    def __init__(self, file: Input, options: ReadOptions) -> None:
        import openpyxl  # slow to import

        self.name, self._chunks = file.name, list[Chunk]()
        with file.on_disk() as path, path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            if (
                sum(member.file_size for member in open_zip(self.name, stream).infolist())
                > MAX_WORKBOOK_BYTES
            ):
                raise InputError(
                    f"{self.name} unpacks beyond the limit of {size(MAX_WORKBOOK_BYTES)}; save it as CSV"
                )
            try:
                book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
                self._load({sheet.title: sheet for sheet in book.worksheets}, options)
            except InputError:
                raise
            except Exception as error:  # openpyxl lets through whatever a damaged file causes
                raise InputError(
                    f"{self.name} cannot be read as a workbook: {error.__cause__ or error}"
                ) from None
        self.sample = as_text(self._chunks[0].cells)

    def frames(self, columns: Sequence[int]) -> Iterator[Chunk]:
        return iter(self._chunks)

    def _load(self, sheets: dict[str, Any], options: ReadOptions) -> None:
        if options.sheet and options.sheet not in sheets:
            raise InputError(
                f"{self.name} has no sheet {quoted(options.sheet)}{did_you_mean(options.sheet, sheets)}"
            )
        headings = {
            title: find_heading(top, options.columns)
            for title in ([options.sheet] if options.sheet else sheets)
            if (top := [cells for _, cells in islice(self._rows(sheets[title]), 100)])
        }
        if not headings:
            raise EmptyError(f"{self.name} is empty")
        title = max(headings, key=lambda title: (headings[title].known, headings[title].width > 1))
        heading = headings[title]
        notes = heading.notes + (("only one sheet was read; see --sheet",) if len(headings) > 1 else ())
        self.header, width = heading.header, heading.width
        rows = islice(self._rows(sheets[title]), heading.first, None)
        for some in chain(
            [list(islice(rows, SAMPLE_ROWS))], iter(lambda: list(islice(rows, SAMPLE_ROWS)), [])
        ):
            cells = cells_of(
                [(row + [""] * width)[:width] for _, row in some], [at for at, _ in some], range(width)
            )
            self._chunks.append(Chunk(cells, Tally(notes=notes)))

    def _rows(self, sheet: Any) -> Iterator[_Row]:
        sheet.reset_dimensions()  # many writers state them wrongly
        for number, row in enumerate(islice(sheet.iter_rows(values_only=True), _LAST_ROW), 1):
            if row.count(None) < len(row):
                cells = list(map(_text, row))
                limit_columns(self.name, width := filled(cells))
                if width:
                    yield number, cells[:width]


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return (value.date() if value.time() == time() else value).isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip()
