"""How a delimited file is written: its separator, and what stands above its rows."""

import re
from dataclasses import dataclass, replace
from itertools import islice

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._tables._header import Heading, filled, find_heading, has_time
from monitor.sources._tables._roles import is_header
from monitor.sources._tables._splitting import COMMENT, RowSplitter, single_spaced
from monitor.sources._tables._table import limit_columns

_SEPARATORS = "\t;|, "
_ROWS = 100


@dataclass(frozen=True)
class Dialect:
    separator: str
    heading: Heading
    skip: int
    """The number of lines above the data."""
    remarks: str


def sniff(name: str, head: str, options: ReadOptions) -> Dialect | None:
    """From the first whole lines. None when they hold only comments."""
    lines = head.removesuffix("\n").split("\n")
    separators = options.separator or _SEPARATORS
    if declared := re.fullmatch(r'"?sep=([\t -!#-~])"?\s*', lines[0]):  # Excel's hint
        separators, lines[0] = options.separator or declared[1], ""
    top = next((index for index, line in enumerate(lines) if not _is_remark(line)), len(lines))
    remarks, body = lines[:top], lines[top : top + 10 * _ROWS]
    present = [mark for mark in separators if any(mark in line for line in body)] or [separators[-1]]
    found = [each for mark in present if (each := _try(name, remarks, body, mark, options))]
    return max(found, key=lambda each: each[0])[1] if found else None


def _is_remark(line: str) -> bool:
    """A name may begin with # too, so without a space after it the line must not look like a row."""
    line = line.strip()
    if not line or COMMENT.match(line):
        return True
    cells = re.split(f"[{_SEPARATORS}]+", line)
    return line[0] in "#%" and (line[0] == "%" or len(cells) == 1) and not has_time(cells[1:])


def _try(
    name: str, remarks: list[str], body: list[str], separator: str, options: ReadOptions
) -> tuple[tuple[bool, ...], Dialect] | None:
    """The dialect if this is the separator, and what speaks for it, weightiest first."""
    try:
        split = _split(name, body, separator)
    except InputError:
        split = [(index, line.split(separator)) for index, line in enumerate(body[:_ROWS])]
    if not split:
        return None
    rows = [cells for _, cells in split]
    heading = find_heading([cells[:2_000] for cells in rows], options.columns)
    limit_columns(name, heading.width)
    data = rows[heading.first :][:20]
    skip = split[heading.first - 1][0] + 1 if heading.first else 0
    if heading.header:
        skip += sum(cell.count("\n") for cell in heading.header)
    else:
        heading = _commented_header(name, remarks, separator, heading, options)
    splits = 2 * sum(filled(row) > 1 for row in data) > len(data)
    dated = 2 * sum(filled(row) > 2 and has_time(row) for row in data) > len(data)
    dialect = Dialect(separator, heading, len(remarks) + skip, "\n".join(remarks))
    return (heading.known and (splits or not data), dated, splits), dialect


def _split(name: str, lines: list[str], separator: str) -> list[tuple[int, list[str]]]:
    if separator == " ":
        lines = single_spaced("\n".join(lines).encode()).decode().split("\n")
    rows = RowSplitter(name, lines, separator, 1).rows()
    stripped = (
        (index, [cell.strip() for cell in cells or lines[index].split(separator)])
        for index, cells in rows
        if index == 0 or not COMMENT.match(lines[index])
    )
    return list(islice((row for row in stripped if any(row[1])), _ROWS))


def _commented_header(
    name: str, remarks: list[str], separator: str, heading: Heading, options: ReadOptions
) -> Heading:
    """As in `# FromNodeId ToNodeId`."""
    for _, cells in _split(name, [line.lstrip("#% \t") for line in remarks[-3:]], separator):
        if len(cells) == heading.width and is_header(cells, options.columns):
            return replace(heading, header=tuple(cells), known=True)
    return heading
