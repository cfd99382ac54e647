"""The similarity-guided depth-first order of Shi et al., "Optimizing K² Trees"."""

import numpy as np

from monitor._kernel import kernel
from monitor.graph import Floats, Graph, Ids, Longs, common_neighbours

_RANK_MASK = 0x7FFFFFFF
_Index = int | np.int64


def jaccard(graph: Graph, common: Ids | None = None) -> Floats:
    """For each entry of `graph.indices`, the neighbours that both members have over those that either has.

    Pass `common` if `common_neighbours` has been computed already.
    """
    return _jaccard(graph.indptr, graph.indices, common_neighbours(graph) if common is None else common)


def dfs_order(graph: Graph, similarity: Floats | None = None) -> Ids:
    """The members as met by a depth-first walk that always steps to the most similar unvisited neighbour.

    `similarity` runs from 0 to 1 along `graph.indices`, and is `jaccard` if left out. The paper leaves two
    things open: we start each component at its lowest degree, and among equally similar neighbours take the
    lowest degree, then the lowest number.
    """
    by_degree = np.sort(graph.degrees << 32 | np.arange(graph.members)).astype(np.int32)
    return _walk(graph.indptr, graph.indices, jaccard(graph) if similarity is None else similarity, by_degree)


@kernel
def _jaccard(indptr: Longs, indices: Ids, common: Ids) -> Floats:
    similarity = np.zeros(len(indices))
    for u in range(len(indptr) - 1):
        for slot in range(indptr[u], indptr[u + 1]):
            if common[slot]:
                v = indices[slot]
                either = indptr[u + 1] - indptr[u] + indptr[v + 1] - indptr[v] - common[slot]
                similarity[slot] = common[slot] / either
    return similarity


@kernel
def _sift_down(heaps: Longs, base: _Index, size: _Index, node: _Index) -> None:
    key = heaps[base + node]
    while 2 * node + 1 < size:
        child = 2 * node + 1
        if child + 1 < size:
            child += heaps[base + child + 1] > heaps[base + child]
        if heaps[base + child] <= key:
            break
        heaps[base + node] = heaps[base + child]
        node = child
    heaps[base + node] = key


@kernel
def _walk(indptr: Longs, indices: Ids, similarity: Floats, by_degree: Ids) -> Ids:
    """Each member on the path keeps its unvisited neighbours in a max-heap; the heaps form one stack."""
    members = len(by_degree)
    preference = np.empty(members, np.int32)  # -1 once visited
    for rank, member in enumerate(by_degree):
        preference[member] = _RANK_MASK - rank
    waiting = np.ones(members, np.bool_)  # the same by rank, which spares two cache misses for each tie
    heaps = np.empty(len(indices) // 2 + 1, np.int64)
    bases = np.empty(members, np.int64)
    order = np.empty(members, np.int32)
    visited = depth = top = np.int64(0)  # a bare 0 is a type of its own, and would be compiled for
    for root in range(members):
        rank = root
        while waiting[rank]:
            member = order[visited] = by_degree[rank]
            preference[member], waiting[rank] = -1, False
            visited += 1
            base = bases[depth] = top
            depth += 1
            for slot in range(indptr[member], indptr[member + 1]):
                liking = preference[indices[slot]]
                heaps[top] = np.int64(similarity[slot] * 2**31) << 31 | liking
                top += liking >= 0
            for node in range((top - base) // 2 - 1, -1, -1):
                _sift_down(heaps, base, top - base, node)

            while depth and not waiting[rank]:
                base = bases[depth - 1]
                if top == base:
                    depth -= 1
                    continue
                rank = _RANK_MASK - (heaps[base] & _RANK_MASK)
                top -= 1
                heaps[base] = heaps[top]
                _sift_down(heaps, base, top - base, np.int64(0))
    return order
