"""`inspect filter`, `shrink` and `cocitation`: a new graph from the old, as a copy or through a view."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from monitor._errors import InputError
from monitor.graph import (
    Bounds,
    CoCited,
    Filtered,
    Ids,
    Longs,
    NamedGraph,
    Names,
    Shrunk,
    View,
    arc_matrix,
    tie_matrix,
)
from monitor.inspection._answer import Inspection, Listing, counted, rows_of
from monitor.inspection._groups import groups_of
from monitor.inspection._subject import Subject
from monitor.report import write_graph

_HEAVIEST = 1000


def filtered(
    subject: Subject, degrees: Bounds, weights: Bounds, member: str | None, output: Path | None
) -> Inspection:
    for what, (least, most) in {"degree": degrees, "weight": weights}.items():
        if most is not None and most < least:
            raise InputError(f"--min-{what} {least} is above --max-{what} {most}, so nothing would be left")
    view = Filtered(tie_matrix(subject.interactions), degrees=degrees, weights=weights)
    return _show(view, subject.names, None if member is None else subject.find(member), output)


def shrunk(
    subject: Subject, file: Path | None, keep: list[str], member: str | None, output: Path | None
) -> Inspection:
    """The members of the groups in `keep` stay themselves, which shows those groups in their context."""
    groups = groups_of(subject, file)
    kept = np.isin(groups.labels, [groups.find(name) for name in keep])
    labels = np.where(kept, len(groups.names) + np.cumsum(kept) - 1, groups.labels).astype(np.int32)
    prefix = "group "
    while any(name.startswith(prefix) for name in subject.names[kept]):  # no two nodes may share a name
        prefix = "+" + prefix
    names = np.append(prefix + groups.names, subject.names[kept])
    node = None if member is None else int(labels[subject.find(member)])
    answer = _show(Shrunk(tie_matrix(subject.interactions), labels), names, node, output)
    return replace(answer, notes=groups.notes)


def cocited(subject: Subject, min_weight: int, member: str | None, output: Path | None) -> Inspection:
    """The whole can be far larger than the graph, so it is worked out only for a file."""
    view = CoCited(arc_matrix(subject.interactions), min_weight=min_weight)
    if member is not None or output:
        return _show(view, subject.names, None if member is None else subject.find(member), output)
    table = _ties("Most often addressed by the same members", subject.names, *view.heaviest(_HEAVIEST))
    if len(table.rows) < _HEAVIEST:
        return Inspection({"result": None}, [f"The result has {counted(len(table.rows), 'tie')}."], [table])
    return Inspection(
        {"result": None}, [], [table], [f"these are the {_HEAVIEST:,} heaviest ties; --output writes all"]
    )


def _show(view: View, names: Names, node: int | None, output: Path | None) -> Inspection:
    if node is not None:
        if output:
            raise InputError("--member shows one member's ties and --output writes all; give one of them")
        neighbours, weights = view.ties_of(node)
        table = _ties("Heaviest first", names, np.full(len(neighbours), node, np.int32), neighbours, weights)
        return Inspection(
            {"result": None}, [f"{names[node]} has {counted(len(neighbours), 'tie')}."], [table]
        )
    copy = view.copy()
    nodes, ties = int(np.count_nonzero(copy.graph.degrees)), copy.graph.ties
    facts = {"result": {"nodes": nodes, "ties": ties}}
    summary = f"The result has {counted(ties, 'tie')} among {counted(nodes, 'node')}"
    if output is None:
        return Inspection(
            facts, [f"{summary}."], [_ties("Heaviest first", names, *copy.graph.pairs(), copy.weights)]
        )
    tied = np.flatnonzero(copy.graph.degrees).astype(np.int32)
    named = NamedGraph(copy.graph.take(tied), names[tied])
    write_graph(named, output, None, exact=False, weights=copy.weights)
    return Inspection(facts, [f"{summary}, and is in {output}."])


def _ties(title: str, names: Names, one: Ids, other: Ids, weights: Longs) -> Listing:
    rows = rows_of(np.argsort(-weights, kind="stable"), one=names[one], other=names[other], weight=weights)
    return Listing("ties", rows, title, "one other weight")
