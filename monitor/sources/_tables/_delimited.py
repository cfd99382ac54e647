"""CSV, TSV and columns between spaces."""

import re
from collections.abc import Iterator, Sequence

import polars as pl

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import EmptyError, Input
from monitor.sources._limits import CHUNK_ROWS
from monitor.sources._records import skipped
from monitor.sources._tables._dialect import sniff
from monitor.sources._tables._doubts import require_columns
from monitor.sources._tables._header import has_time
from monitor.sources._tables._line_table import LineTable, SplitBlock
from monitor.sources._tables._splitting import COMMENT, RowSplitter, count_lines, single_spaced, split_regular
from monitor.sources._tables._table import Chunk, as_text, cells_of, numbered
from monitor.sources._tally import Tally, quoted

_SAMPLE_CELLS = 300_000
_ADJACENCY_LIST = re.compile(rb"#.*\n# GMT \w{3} \w{3} ")  # as networkx stamps one


class Delimited(LineTable):
    def __init__(self, file: Input, options: ReadOptions) -> None:
        super().__init__(file, options.encoding)
        head = self.first_lines()
        if head.count(b"\0") > len(head) / 10:
            raise InputError(f"{self.name} is not text, or of any other format that can be read")
        if _ADJACENCY_LIST.match(head) and not options.columns:
            raise InputError(f"{self.name} is an adjacency list; write one tie on each line, or GraphML")
        if (dialect := sniff(self.name, head.decode(), options)) is None:
            raise EmptyError(f"{self.name} is empty")
        if dialect.separator == " " and not (options.columns or dialect.heading.known):
            require_columns(self.name, head[: 1 << 16].decode(errors="replace").split("\n")[dialect.skip :])
        self._dialect, self._width = dialect, dialect.heading.width
        self.header, self.remarks = dialect.heading.header, dialect.remarks
        if count_lines(head) > (most := dialect.skip + _SAMPLE_CELLS // self._width):
            head = head[: len(head) - len(head.split(b"\n", most)[-1])]
        self.sample = as_text(self.split(head, 1, range(self._width), final=True).chunk.cells)

    def split(self, block: bytes, first: int, columns: Sequence[int], *, final: bool) -> SplitBlock:
        above = 0
        if first <= self._dialect.skip:
            *heading, block = block.split(b"\n", self._dialect.skip - first + 1)
            above, first = len(heading), first + len(heading)
        notes = Tally(notes=self._dialect.heading.notes)
        spaced = self._dialect.separator == " "
        cells = None if spaced and (b"\t" in block or b"{" in block) else self._regular(block)
        if spaced and (cells is None or any(column.has_nulls() for column in cells)):
            block = single_spaced(block)
            cells = self._regular(block)
        if cells is not None:
            return SplitBlock(Chunk(_without_blank_rows(numbered(cells, first)), notes), above + len(cells))
        lines = block.decode().split("\n")[:-1]
        splitter = RowSplitter(self.name, lines, self._dialect.separator, first)
        frames, lost = [cells_of([], [], columns)], [notes]
        rows = splitter.rows(self._width, final=final)
        while len(frame := self._gather(rows, columns, lines, first, lost)):
            frames.append(frame)
        return SplitBlock(
            Chunk(pl.concat(frames), sum(lost, Tally())), above + splitter.done, len(lines) - splitter.done
        )

    def _regular(self, block: bytes) -> pl.DataFrame | None:
        schema: dict[str, pl.DataType] = {str(index): pl.String() for index in range(self._width)}
        lines = count_lines(block)
        if lines * self._width > 2 * len(block):  # short lines under a wide header would fill the memory
            return None
        cells = None
        if self.whole_numbers is not None:
            cells = split_regular(
                block, self._dialect.separator, schema | {str(self.whole_numbers): pl.Int64()}
            )
        if cells is None:
            cells = split_regular(block, self._dialect.separator, schema)
        return cells if cells is not None and len(cells) == lines else None

    def _gather(
        self,
        rows: Iterator[tuple[int, list[str] | None]],
        columns: Sequence[int],
        lines: list[str],
        first: int,
        lost: list[Tally],
    ) -> pl.DataFrame:
        """The next rows that fit the table. The others are added to `lost`."""
        kept, numbers, width = [], [], self._width
        faults: dict[str, tuple[int, str]] = {}
        for index, cells in rows:
            line = lines[index]
            if cells is not None and not "".join(cells).strip():
                continue
            if COMMENT.match(line) and not self._is_row(cells):
                reason, fault = "comment", "is a comment"
            elif cells is None:
                reason, fault = "malformed", "has a quote that is not closed"
            elif len(cells) < 2 or "".join(cells[width:]).strip():
                reason, fault = "malformed", f"does not have {width} fields"
            else:
                kept.append([cells[at] if at < len(cells) else "" for at in columns])
                numbers.append(first + index)
                if len(kept) == CHUNK_ROWS:
                    break
                continue
            count, example = faults.get(reason) or (0, f"line {first + index}: {quoted(line)} {fault}")
            faults[reason] = count + 1, example
        lost += [skipped(reason, f"{self.name} {text}", count) for reason, (count, text) in faults.items()]
        return cells_of(kept, numbers, columns)

    def _is_row(self, cells: list[str] | None) -> bool:
        """Whether what begins like a comment is a row whose first name is like "# 1 fan"."""
        if cells is None or len(cells) != self._width or self._dialect.separator == " ":
            return False
        return self._dialect.separator != "\t" or has_time([cell.strip() for cell in cells])


def _without_blank_rows(cells: pl.DataFrame) -> pl.DataFrame:
    second = cells.to_series(min(1, cells.width - 2))
    if not second.has_nulls() and (second.dtype != pl.String or not (second == "").any()):
        return cells
    return cells.filter(pl.any_horizontal(pl.exclude("line").cast(pl.String).str.strip_chars() != ""))
