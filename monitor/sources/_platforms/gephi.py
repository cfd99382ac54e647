"""Gephi's table of nodes, together with its tables of edges. Those are read like any table of pairs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._platforms._fields import text
from monitor.sources._platforms._platform import Columns, Platform, headers
from monitor.sources._records import Content
from monitor.sources._tables._delimited import Delimited
from monitor.sources._tables._layout import Layout, SchemaHint
from monitor.sources._tables._roles import by_name

_NODES = Columns(("Id", "Label"))
_EDGES = Columns(("Source", "Target"))


def claims(glance: Glance) -> bool:
    header = next((header for header in headers(glance) if header >= {"id", "label"}), None)
    return header is not None and "source" not in by_name(sorted(header))


def read(source: str, files: Sequence[Glance], options: ReadOptions) -> Iterator[Content]:
    """Labels name the members if they tell all nodes apart, and ids if not."""
    edges = [glance for glance in files if _EDGES.fit(glance)]
    if not edges:
        raise InputError(f"{source} holds a table of nodes but none of edges; give the folder with both")
    labels = {
        node: label or node for glance in files if glance not in edges for node, label in _nodes(glance)
    }
    notes: tuple[str, ...] = ()
    if len(set(labels.values())) < len(labels):
        labels, notes = {}, ("some nodes share a label, so members are named by their ids",)
    for glance in edges:
        table = Delimited(glance.file, options)
        content = Layout.infer(table, options, SchemaHint()).content(table)
        named = (records.renamed(labels, "source", "target").noting(*notes) for records in content.records)
        yield replace(content, records=named)


def _nodes(glance: Glance) -> Iterator[tuple[str, str]]:
    for _, row in _NODES.rows(glance):
        if isinstance(row, dict) and (node := text(row, "Id")):
            yield node, text(row, "Label") or ""


PLATFORM = Platform("gephi", "Gephi", claims, read, needs=_EDGES.fit)
