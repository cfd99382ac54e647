"""Graphs as files for other tools: CSV and GraphML."""

import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TextIO
from xml.sax.saxutils import escape

import numpy as np

from monitor._errors import InputError
from monitor._text import printable
from monitor._writing import text_to
from monitor.graph import Graph, Longs, NamedGraph

_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])")  # the last four are full-width
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^[\s#%]|\s$|^$')
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BATCH = 65_536
_OTHER_FORMATS = r"\.(gml|gexf|net|mtx|dot|jsonl?|parquet|xlsx|tsv|gz|zip)"


def spreadsheet_text(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would take it for a formula.

    Text that already looks escaped gains one more, so different names stay different.
    """
    return "'" + text if _FORMULA.match(text) else text


def write_csv(named: NamedGraph, out: TextIO, *, exact: bool = False, weights: Longs | None = None) -> None:
    """One row for each tie. Unless `exact`, names go through `spreadsheet_text`.

    `weights` runs along `graph.pairs()`. `out` must not translate line ends.
    """
    cells = [_cell(name if exact else spreadsheet_text(name)) for name in named.names.tolist()]
    out.write("source,target\n" if weights is None else "source,target,weight\n")
    for batch in _batches(named.graph, weights):
        if weights is None:
            out.write("".join([f"{cells[one]},{cells[other]}\n" for one, other in batch]))
        else:
            out.write("".join([f"{cells[one]},{cells[other]},{weight}\n" for one, other, weight in batch]))


def write_graphml(named: NamedGraph, out: TextIO, *, weights: Longs | None = None) -> None:
    """Names go in `label`, which Gephi shows. Characters that XML cannot hold are spelled out."""
    out.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '<key id="label" for="node" attr.name="label" attr.type="string"/>\n'
    )
    if weights is not None:
        out.write('<key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n')
    out.write('<graph edgedefault="undirected">\n')
    for member, name in enumerate(named.names.tolist()):
        label = escape(_NOT_XML.sub(lambda found: printable(found[0]), name), {"\r": "&#13;"})
        out.write(f'<node id="n{member}"><data key="label">{label}</data></node>\n')
    for batch in _batches(named.graph, weights):
        for one, other, *weight in batch:
            data = f'<data key="weight">{weight[0]}</data>' if weight else ""
            out.write(f'<edge source="n{one}" target="n{other}">{data}</edge>\n')
    out.write("</graph>\n</graphml>\n")


def _cell(text: str) -> str:
    """Quotes more than the csv module would: also what some readers trim, split on, or take for a comment."""
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _batches(graph: Graph, weights: Longs | None) -> Iterator[list[list[int]]]:
    columns = graph.pairs() if weights is None else (*graph.pairs(), weights)
    for start in range(0, graph.ties, _BATCH):
        yield np.column_stack([column[start : start + _BATCH] for column in columns]).tolist()


def _wants_graphml(output: Path) -> bool:
    """Else CSV, unless the name promises a format that we do not write."""
    if re.fullmatch(_OTHER_FORMATS, output.suffix.lower()):
        raise InputError(f"--output {output}: graphs are written as .csv or .graphml")
    return output.suffix.lower() == ".graphml"


def write_graph(
    named: NamedGraph,
    output: Path | None,
    format: str | None,
    *,
    exact: bool,
    weights: Longs | None = None,
) -> None:
    """In UTF-8, whatever the locale. Only a terminal gets control characters spelled out."""
    graphml = format == "graphml" if format else output is not None and _wants_graphml(output)
    if output is None and sys.stdout.isatty():
        named = replace(named, names=np.array([printable(name) for name in named.names.tolist()], object))
    with text_to(output) as out:
        if graphml:
            write_graphml(named, out, weights=weights)
        else:
            write_csv(named, out, exact=exact, weights=weights)
