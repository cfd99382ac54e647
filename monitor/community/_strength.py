"""Strong and weak clusters, after Arora, "Graph Clustering using Treaps and Deaps"."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from monitor.community._existence import MODERATE
from monitor.community._nearby import nearby_factors, two_hop_totals
from monitor.graph import Floats, Graph, Ids, Longs


@dataclass(frozen=True, eq=False)
class Strength:
    """The thesis's figures. `thresholds` is indexed by group, and the others by member.

    `groups` are the NearByFactors less one, and `reach` is the size of the two-hop set. `multiplication` is
    the degree over the most it could be. `values` are the total values: the sum of that factor over the
    two-hop set, times `existence`. A member is `strong` when its value reaches its group's threshold.
    """

    groups: Ids
    reach: Longs
    multiplication: Floats
    existence: Longs
    values: Floats
    thresholds: Floats
    strong: NDArray[np.bool_]


def member_strength(graph: Graph, existence: Longs | None = None, *, groups: Ids | None = None) -> Strength:
    """Part each group into its strong members, the core, and its weak ones.

    `existence` runs from 0 to 18; left out, it is 12 for all, as in the thesis. `groups` are found by
    NearByFactor unless given. A threshold is the mean value of the group, of which the thesis takes a sample.
    """
    existence = np.full(graph.members, MODERATE) if existence is None else existence
    groups = nearby_groups(graph) if groups is None else groups
    others = max(graph.members - 1, 1)
    reach, degree_sums = two_hop_totals(graph)
    whole = degree_sums * existence  # kept as integers, so that rounding cannot put equals below their mean
    sizes = np.bincount(groups)
    totals = np.zeros(len(sizes), np.int64)
    np.add.at(totals, groups, whole)
    thresholds = totals / (np.maximum(sizes, 1) * others)
    strong = whole * sizes[groups] >= totals[groups]
    return Strength(groups, reach, graph.degrees / others, existence, whole / others, thresholds, strong)


def nearby_groups(graph: Graph) -> Ids:
    """Each member's NearByFactor, less one.

    The thesis leaves the order of the members open. We go by component, largest first, and in each by falling
    degree. So the first group forms around the centre, and no group spans two components.
    """
    from scipy.sparse import csgraph, csr_array

    matrix = csr_array((np.ones(len(graph.indices)), graph.indices, graph.indptr), shape=(graph.members,) * 2)
    _, component = csgraph.connected_components(matrix, directed=False)
    order = np.lexsort((-graph.degrees, component, -np.bincount(component)[component])).astype(np.int32)
    groups = np.empty(graph.members, np.int32)
    groups[order] = nearby_factors(graph.take(order)) - 1
    return groups
