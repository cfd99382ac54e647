"""GML, after Himsolt, "GML: A portable Graph File Format"."""

import html
import re
from collections.abc import Iterator

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input, UnfinishedError
from monitor.sources._bytes._lines import Text
from monitor.sources._graphs._drawing import Drawing
from monitor.sources._limits import MAX_LINE_BYTES, MAX_NESTING, size, too_deep
from monitor.sources._records import Content

_TOKEN = re.compile(r'"[^"]*"?|#[^\r\n]*|[\[\]\n]|[^\s\[\]"]+')


def read_gml(file: Input, options: ReadOptions) -> Content:
    drawing = Drawing(file, options)
    drawing.directed = False
    opened: list[tuple[str, int, dict[str, str]]] = [("", 0, {})]
    key = None
    for line, token in _tokens(Text(file, options.encoding)):
        if token == "[":
            opened.append((key or "", line, {}))
            if len(opened) > MAX_NESTING:
                raise too_deep(f"{file.name} line {line}")
        elif token == "]":
            if len(opened) == 1:
                raise InputError(f'{file.name} line {line}: "]" closes nothing')
            kind, start, values = opened.pop()
            if kind == "graph" and len(opened) == 1:
                drawing.directed = values.get("directed") == "1"
            elif kind == "node" and opened[-1][0] == "graph" and "id" in values:
                drawing.labels[values["id"]] = values.get("label") or values.get("name")
            elif kind == "edge" and opened[-1][0] == "graph":
                drawing.edge(start, values.get("source"), values.get("target"), drawing.time_among(values))
        elif key is None:
            key = token.lower()
            continue
        else:
            opened[-1][2][key] = html.unescape(token.strip('"'))
        key = None
    if len(opened) > 1:
        raise UnfinishedError(f'{file.name} line {opened[-1][1]}: "[" is never closed')
    return drawing.content()


def _tokens(text: Text) -> Iterator[tuple[int, str]]:
    line, rest, pieces = 1, "", text.pieces()
    while (piece := next(pieces, None)) is not None or rest:
        held, rest = rest + (piece or ""), ""
        tokens = _TOKEN.findall(held)
        if piece is not None and tokens and held.endswith(tokens[-1]):  # it may go on in the next piece
            rest = tokens.pop()
            if len(rest) > MAX_LINE_BYTES:
                raise InputError(
                    f"{text.file.name} has a value longer than the limit of {size(MAX_LINE_BYTES)}"
                )
        for token in tokens:
            if token[0] not in "#\n":
                yield line, token
            line += token.count("\n")
