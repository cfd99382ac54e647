"""Interactions and contributions as arrays, windows over them, the CSR graph and its null graphs."""

from monitor.graph._arrays import Floats, Ids, Longs, Names, pack, renumber, run_starts, unpack
from monitor.graph._contributions import NO_AREA, NO_THREAD, Contributions
from monitor.graph._graph import Graph, NamedGraph
from monitor.graph._interactions import Interactions, member_keys
from monitor.graph._null import null_graph, null_two_mode_graph
from monitor.graph._operations import (
    Bounds,
    CoCited,
    Filtered,
    Shrunk,
    View,
    WeightedGraph,
    arc_matrix,
    tie_matrix,
)
from monitor.graph._rank import betweenness, hits, pagerank
from monitor.graph._traces import History, Traces
from monitor.graph._triangles import common_neighbours, transitivity
from monitor.graph._windows import Windows

__all__ = [
    "NO_AREA",
    "NO_THREAD",
    "Bounds",
    "CoCited",
    "Contributions",
    "Filtered",
    "Floats",
    "Graph",
    "History",
    "Ids",
    "Interactions",
    "Longs",
    "NamedGraph",
    "Names",
    "Shrunk",
    "Traces",
    "View",
    "WeightedGraph",
    "Windows",
    "arc_matrix",
    "betweenness",
    "common_neighbours",
    "hits",
    "member_keys",
    "null_graph",
    "null_two_mode_graph",
    "pack",
    "pagerank",
    "renumber",
    "run_starts",
    "tie_matrix",
    "transitivity",
    "unpack",
]
