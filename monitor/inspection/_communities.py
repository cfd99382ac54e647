"""`inspect communities`: the quotient graph, and each community's own figures."""

from pathlib import Path

import numpy as np

from monitor.community import modularity, quotient
from monitor.compression import dfs_order, jaccard, redundancy_ratio, tree_bits
from monitor.graph import Graph, common_neighbours
from monitor.inspection._answer import Inspection, Listing, Row, counted, rows_of
from monitor.inspection._changes import changes_since
from monitor.inspection._group_files import write_groups
from monitor.inspection._groups import Groups, groups_of
from monitor.inspection._subject import Subject

_LEADERS = 3


def communities(subject: Subject, file: Path | None, since: str | None, output: Path | None) -> Inspection:
    graph, groups = subject.graph, groups_of(subject, file)
    summary = quotient(graph, groups.labels)
    corrections = summary.corrections(graph)
    changes = changes_since(subject, groups, file, since)
    rows = rows_of(
        name=groups.names,
        size=summary.sizes,
        within=summary.within,
        leaving=summary.leaving,
        conductance=summary.conductance,
    )
    for row, own, past in zip(rows, _own_figures(subject, groups), changes.pasts, strict=True):
        row.update(past, **own)
    between = np.flatnonzero(summary.low != summary.high)
    links = rows_of(
        between[np.argsort(-summary.ties[between], kind="stable")],
        one=groups.names[summary.low],
        other=groups.names[summary.high],
        ties=summary.ties,
    )
    if output:
        write_groups(output, ((member, row["name"]) for row in rows for member in row["members"]))

    within, score = int(summary.within.sum()), modularity(graph, groups.labels)
    sizes = "size was before" if changes.since else "size"
    return Inspection(
        {
            "modularity": score,
            "within": within,
            "between": graph.ties - within,
            "since": changes.since,
            "corrections": subject.names[np.column_stack(corrections.pairs())].tolist(),
        },
        [
            f"{counted(len(rows), 'community')} with {counted(within, 'tie')} within and "
            f"{graph.ties - within:,} between; modularity {score:.2f}.",
            f"The quotient's {counted(len(summary.ties), 'count')} and "
            f"{counted(corrections.ties, 'correction')} restore the graph exactly.",
            *changes.summary,
        ],
        [
            Listing(
                "communities", rows, "Communities", f"name {sizes} within leaving conductance compression"
            ),
            Listing("communities", rows, "Whom to talk to", "name leaders"),
            Listing("links", links, "Ties between communities", "one other ties"),
            Listing("changes", changes.rows, f"Changes since {changes.since}", "change"),
        ],
        groups.notes,
    )


def _own_figures(subject: Subject, groups: Groups) -> list[Row]:
    """Each community's members, most connected first, and how it compresses as a graph of its own."""
    graph, members = subject.graph, groups.members()
    grouped = graph.take(np.concatenate(members))
    low, high = grouped.pairs()
    figures, start = [], 0
    for own in members:
        stop = start + len(own)
        ties = np.arange(*low.searchsorted(np.array([start, stop], np.int32)))
        ties = ties[high[ties] < stop]
        inner = Graph.from_ties(len(own), low[ties] - start, high[ties] - start)
        names = subject.names[own[np.argsort(graph.indptr[own] - graph.indptr[own + 1], kind="stable")]]
        figures.append(
            {
                "compression": _compression_ratio(inner),
                "redundancy": redundancy_ratio(inner),
                "leaders": names[:_LEADERS].tolist(),
                "members": names.tolist(),
            }
        )
        start = stop
    return figures


def _compression_ratio(graph: Graph) -> float | None:
    if not graph.ties:
        return None
    order = dfs_order(graph, jaccard(graph, common_neighbours(graph)))
    return tree_bits(graph.take(order)) / (graph.ties * 2 * (graph.members - 1).bit_length())
