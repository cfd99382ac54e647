"""Null graphs: the same degrees, and nothing else in common."""

import numpy as np

from monitor._kernel import kernel
from monitor.graph._arrays import Longs
from monitor.graph._graph import Graph
from monitor.graph._pairing import pair_ends
from monitor.graph._swaps import swap_ends


def null_graph(graph: Graph, *, seed: int) -> Graph | None:
    """A random graph in which every member keeps its degree.

    None when the degrees leave nothing to shuffle, as in a star or a clique.
    """
    if _is_rigid(np.sort(graph.degrees)):
        return None
    return pair_ends(graph, seed) or swap_ends(graph, seed)


def null_two_mode_graph(graph: Graph, left: int, *, seed: int) -> Graph:
    """The same for a graph whose ties all run between its first `left` members and the rest. So do its."""
    return swap_ends(graph, seed, slots=int(graph.indptr[left]))


@kernel
def _is_rigid(degrees: Longs) -> bool:
    """Whether only one graph has these sorted degrees.

    That is so when members can be peeled off one by one, each tied to all of the rest or to none.
    """
    low, high, peeled_hubs = 0, len(degrees) - 1, 0
    while low < high:
        if degrees[low] == peeled_hubs:
            low += 1
        elif degrees[high] - peeled_hubs == high - low:
            high -= 1
            peeled_hubs += 1
        else:
            return False
    return True
