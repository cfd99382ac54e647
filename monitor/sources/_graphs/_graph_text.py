"""Graph formats that number their nodes from 1: Pajek, METIS and Matrix Market."""

import re
from collections.abc import Iterator

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input, UnfinishedError
from monitor.sources._bytes._lines import Text
from monitor.sources._graphs._drawing import Drawing
from monitor.sources._records import Content
from monitor.sources._tally import quoted

_VERTEX = re.compile(r'\s*(\S+)\s*(?:"([^"]*)"|(\S+))?')
_COUNT = re.compile("[0-9]{1,18}")


def read_pajek(file: Input, options: ReadOptions) -> Content:
    """The first network in the file."""
    drawing = Drawing(file, options)
    section, count, row = "", 0, 0
    for number, line in _lines(file, options):
        if not (fields := line.split()):
            continue
        if line.lstrip().startswith("*"):
            section, row = fields[0].lower(), 0
            if section == "*vertices" and count:
                break
            if section == "*vertices":
                count = _counts(file, number, fields[1:2], 1, "the number of vertices")[0]
        elif section == "*vertices" and (vertex := _VERTEX.match(line)) and _node(vertex[1], count):
            drawing.labels[str(int(vertex[1]))] = vertex[2] or vertex[3]
        elif section in ("*arcs", "*edges", "*arcslist", "*edgeslist"):
            drawing.directed &= section.startswith("*arcs")
            fields = fields[1:] if fields[0].endswith(":") else fields  # the number of a relation
            for other in fields[1:] if section.endswith("list") else fields[1:2] or [""]:
                _edge(
                    drawing, number, _node("".join(fields[:1]), count), _node(other.lstrip("-"), count), line
                )
        elif section == "*matrix":
            row += 1
            for column, value in enumerate(fields, count - len(fields) + 1):  # two-mode rows are shorter
                if not _is_zero(value):
                    _edge(drawing, number, _node(str(row), count), _node(str(column), count), line)
    return drawing.content(numbered=True)


def read_metis(file: Input, options: ReadOptions) -> Content:
    """Line i lists the neighbours of node i, so every tie is written twice."""
    drawing, lines = Drawing(file, options), _lines(file, options)
    drawing.directed = False
    number, header = _first(lines)
    nodes, edges, *rest = _counts(
        file, number, header, 2, "a METIS header (for an edge list, give --format csv)"
    )
    sized, weighted, edge_weights = (digit == "1" for digit in f"{rest[0] if rest else 0:03}"[-3:])
    first = sized + weighted * (rest[1] if len(rest) > 1 else 1)
    entries = 0
    for node, (number, line) in enumerate(lines, 1):
        for other in line.split()[first :: 1 + edge_weights]:
            _edge(drawing, number, _node(str(node), nodes), _node(other, nodes), line)
            entries += 1
    if entries not in (edges, 2 * edges):
        raise UnfinishedError(
            f"{file.name} promises {edges:,} edges, but lists {entries:,} neighbours; "
            "if it is an edge list and not METIS, give --format csv"
        )
    return drawing.content(numbered=True)


def read_matrix_market(file: Input, options: ReadOptions) -> Content:
    drawing, lines = Drawing(file, options), _lines(file, options)
    banner = Text(file, options.encoding).head.lstrip().partition("\n")[0].lower()
    if "array" in banner:
        raise InputError(f"{file.name} is a dense matrix; write it in Matrix Market's coordinate form")
    drawing.directed = not re.search("symmetric|hermitian", banner)
    rows, columns, promised, *_ = _counts(file, *_first(lines), 3, "the numbers of rows, columns and entries")
    entries = 0
    for number, line in lines:
        if not (fields := line.split()):
            continue
        entries += 1
        row, column = _node(fields[0], rows), _node("".join(fields[1:2]), columns)
        if fields[2:] and all(map(_is_zero, fields[2:])):
            drawing.skip(number, "zero", "the entry is 0")
        else:
            _edge(drawing, number, row, column and (column if rows == columns else f"right {column}"), line)
    if entries < promised:
        raise UnfinishedError(f"{file.name} promises {promised:,} entries, but holds {entries:,}")
    return drawing.content(numbered=True)


def _lines(file: Input, options: ReadOptions) -> Iterator[tuple[int, str]]:
    return (line for line in Text(file, options.encoding).lines() if not line[1].lstrip().startswith("%"))


def _first(lines: Iterator[tuple[int, str]]) -> tuple[int, list[str]]:
    return next(((number, line.split()) for number, line in lines if line.strip()), (1, []))


def _counts(file: Input, number: int, fields: list[str], least: int, meaning: str) -> list[int]:
    if len(fields) < least or not all(map(_COUNT.fullmatch, fields)):
        raise InputError(f"{file.name} line {number}: {quoted(' '.join(fields))} is not {meaning}")
    return list(map(int, fields))


def _node(written: str, count: int) -> str | None:
    return str(int(written)) if _COUNT.fullmatch(written) and 1 <= int(written) <= count else None


def _edge(drawing: Drawing, number: int, source: str | None, target: str | None, line: str) -> None:
    if source and target:
        drawing.edge(number, source, target)
    else:
        drawing.skip(number, "malformed", f"{quoted(line[:100])} names a node that the graph does not have")


def _is_zero(value: str) -> bool:
    return not value.lower().partition("e")[0].strip("+-0.")
