"""One snapshot from close by: its matrix, its communities and whom to talk to. This holds members' names."""

from typing import Any

import numpy as np

from monitor.community import activity_levels, detect_communities, member_strength
from monitor.compression import dfs_order, encode_redundancy
from monitor.graph import Ids, Interactions, NamedGraph
from monitor.maturity import Snapshot, Thresholds, Watchlist
from monitor.report._matrix import matrix_picture

_PALETTE = (
    "#8792a2",  # between communities
    *("#3b82f6", "#f97316", "#10b981", "#e11d74", "#8b5cf6", "#d4a506"),
    *("#06b6d4", "#ef4444", "#65a30d", "#d946ef", "#b4693c", "#6366f1"),
)
_SIDE = 320  # pixels
_LISTED = 6
_MOST_TIES_FOR_PEOPLE = 100_000  # beyond this a page would be kept waiting; `inspect` has no limit


def closeup(
    snapshot: Snapshot,
    window: Interactions,
    *,
    people: bool = True,
    watched: Watchlist | None = None,
) -> dict[str, Any]:
    named = window.graph()
    graph = named.graph
    colours, clustered = _colours(snapshot), _beats_chance(snapshot)
    document: dict[str, Any] = {
        "communities": [
            {**vars(each), "colour": _PALETTE[colour]}
            for each, colour in zip(snapshot.communities, colours, strict=True)
        ],
        "links": snapshot.links,
        "matrix": None,
        "people": None,
        "clustered": clustered,
    }
    if graph.ties:
        labels, order = detect_communities(graph), dfs_order(graph)
        by_member = np.array([*colours, 0], np.int32)[np.minimum(labels, len(colours))] * clustered
        document["matrix"] = matrix_picture(graph.take(order), by_member[order], _PALETTE, _SIDE)
        if people and graph.ties <= _MOST_TIES_FOR_PEOPLE:
            document["people"] = _people(named, window, labels, watched or Watchlist())
    return document


def _beats_chance(snapshot: Snapshot) -> bool:
    """Detection parts any graph into communities. They mean something only if the graph has a gain."""
    gain, error = snapshot.signals.structure_gain, snapshot.signals.structure_gain_error
    return gain is not None and gain >= max(Thresholds.structure_gain.leave, 2 * (error or 0))


def _colours(snapshot: Snapshot) -> list[int]:
    """A community's colour follows from its id, so that it lasts, unless a larger one has taken it."""
    count, colours = len(_PALETTE) - 1, list[int]()
    for community in snapshot.communities:
        choices = [1 + (community.id + step) % count for step in range(count)]
        colours.append(min(choices, key=colours.count))
    return colours


def _people(named: NamedGraph, window: Interactions, labels: Ids, watched: Watchlist) -> dict[str, Any]:
    """At risk are the regulars who are fading, with their ties in this window."""
    degrees, names = named.graph.degrees, named.names
    strength = member_strength(named.graph, activity_levels(window).sum(axis=1), groups=labels)
    by_value = np.argsort(-strength.values, kind="stable")
    ties = dict(zip(names.tolist(), degrees.tolist(), strict=True))
    code = encode_redundancy(named.graph)
    steps = np.argsort(-code.savings, kind="stable")
    copies = steps[(code.models != code.removed)[steps]][:_LISTED]

    def listed(members: np.typing.NDArray[np.intp]) -> list[dict[str, Any]]:
        return [{"name": names[member], "ties": int(degrees[member])} for member in members[:_LISTED]]

    return {
        "core": listed(by_value[strength.strong[by_value]]),
        "at_risk": [
            {"name": each.name, "ties": ties.get(each.name, 0)} for each in watched.fading if each.name
        ],
        "stand_ins": [[names[code.models[step]], names[code.removed[step]]] for step in copies],
    }
