"""Calls that load, or on a first run compile, every kernel that measuring may need.

They have few kernels in common and take about equally long, so that two processes can share them out.
"""

import numpy as np

from monitor.community import detect_communities
from monitor.compression import dfs_order, tree_bits
from monitor.graph import Graph, Interactions, null_graph
from monitor.maturity._behaviour import Traffic, persistence
from monitor.maturity._structure import Structure, fit


def _trees() -> None:
    triangle = Graph(np.array([0, 2, 4, 6], np.int64), np.array([1, 2, 0, 2, 0, 1], np.int32))
    tree_bits(triangle)
    tree_bits(triangle, (2,))
    dfs_order(triangle)


def _windows() -> None:
    one = np.arange(25_000, dtype=np.int32)  # so many that its null graph is made by pairing
    null_graph(Graph.from_ties(len(one), one, np.roll(one, 1)), seed=0)
    source, target = one[1:41], np.minimum(one[:40], 3)  # with a hub
    window = Structure.of(Interactions(np.full(41, "", object), source, target, np.zeros(40, np.int64)))
    assert window
    detect_communities(window.graph)
    null_graph(window.graph, seed=0)
    fit(window, window)
    persistence(Traffic.of(window.graph, source, target), source, target, directed=True)


WARM_UPS = (_trees, _windows)
