"""A null graph by swapping the ends of pairs of ties. Right for any degrees, but slow beyond the cache."""

import math

import numpy as np
from numpy.typing import NDArray

from monitor._kernel import kernel, prefetch
from monitor.graph._arrays import Ids, Longs
from monitor.graph._graph import Graph

_SWAPS_PER_SLOT = 1.0  # a slot is half a tie; a swap moves two ties; so each tie moves about four times
_MOST_SWEEPS = 20
_SHORT_ROW = 32
_CACHED_SLOTS = 1 << 18  # up to here the graph stays in the cache, and looking ahead only costs


def swap_ends(graph: Graph, seed: int, slots: int | None = None) -> Graph:
    """Only the first `slots` entries of the rows trade places, if given. That keeps two sides apart."""
    state = np.uint64(seed % 2**64)
    indices = graph.indices.copy()
    mirror = _mirrors(graph.indptr, indices)
    hubs, table = _hub_table(graph)
    slots = slots or len(indices)
    # The first sweep shows how often a swap is refused, and that fixes the length of the rest. Stopping
    # at a count of successes instead would favour the graphs in which swaps succeed.
    swapped = _swap(graph.indptr, indices, mirror, hubs, table, state, slots, 0, slots)
    sweeps = min(_SWAPS_PER_SLOT * len(indices) / max(swapped, 1), _MOST_SWEEPS)
    _swap(graph.indptr, indices, mirror, hubs, table, state, slots, slots, slots + int((sweeps - 1) * slots))
    del mirror
    return Graph(graph.indptr, indices).take(np.arange(graph.members, dtype=np.int32))  # sorts the rows


def _hub_table(graph: Graph) -> tuple[Ids, NDArray[np.bool_]]:
    """Each member's place among the hubs, or 0, and which hubs are tied. Row and column 0 are scrap.

    With `2 * sqrt(ties)` hubs the table takes 4 bytes a tie, and no other row is longer than `sqrt(ties)`.
    """
    degrees = graph.degrees
    long = np.flatnonzero(degrees > _SHORT_ROW)
    if not len(long):
        return np.zeros(graph.members, np.int32), np.zeros((1, 1), np.bool_)
    chosen = long[np.argsort(-degrees[long])[: 2 * math.isqrt(graph.ties)]]
    hubs = np.zeros(graph.members, np.int32)
    hubs[chosen] = np.arange(1, len(chosen) + 1)
    table = np.zeros((len(chosen) + 1,) * 2, np.bool_)
    _fill(graph.indptr, graph.indices, hubs, table)
    return hubs, table


@kernel
def _fill(indptr: Longs, indices: Ids, hubs: Ids, table: NDArray[np.bool_]) -> None:
    for member, hub in enumerate(hubs):
        if hub:
            for slot in range(indptr[member], indptr[member + 1]):
                table[hub, hubs[indices[slot]]] = True


@kernel
def _mirrors(indptr: Longs, indices: Ids) -> NDArray[np.uint32]:
    """For each slot, the slot that holds the same tie in the other member's row."""
    mirror = np.empty(len(indices), np.uint32)
    cursor = indptr.copy()
    for slot, member in enumerate(indices):
        mirror[slot] = cursor[member]
        cursor[member] += 1
    return mirror


@kernel
def _tied(indptr: Longs, indices: Ids, u: int, v: int) -> bool:
    """Scans the shorter row whole: without a branch the loop vectorises, and it beats a hash set."""
    if indptr[u + 1] - indptr[u] > indptr[v + 1] - indptr[v]:
        u, v = v, u
    found = False
    for slot in range(indptr[u], indptr[u + 1]):
        found |= indices[np.uint64(slot)] == v
    return found


@kernel
def _draw(seed: np.uint64, turn: int, below: int) -> np.int64:
    """SplitMix64, whose numbers can be had in any order."""
    mixed = seed + np.uint64(turn + 1) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(((mixed >> np.uint64(32)) * np.uint64(below)) >> np.uint64(32))


@kernel
def _swap(
    indptr: Longs,
    indices: Ids,
    mirror: NDArray[np.uint32],
    hubs: Ids,
    table: NDArray[np.bool_],
    seed: np.uint64,
    slots: int,
    first: int,
    stop: int,
) -> int:
    """Offers each slot in turn a random partner: u-v and x-y become u-y and x-v. Returns the successes."""
    swapped, uv = 0, -1
    for turn in range(first, stop):
        uv = uv + 1 if uv + 1 < slots else 0
        if slots > _CACHED_SLOTS:  # a swap needs three loads in a row, so they are started four turns apart
            far = _draw(seed, turn + 12, slots)
            prefetch(mirror, far)
            prefetch(indices, far)
            for slot in (_draw(seed, turn + 8, slots), min(uv + 8, slots - 1)):
                prefetch(indices, mirror[slot])
            for slot in (_draw(seed, turn + 4, slots), min(uv + 4, slots - 1)):
                for member in (indices[slot], indices[mirror[slot]]):
                    prefetch(hubs, member)
                    prefetch(indptr, member)
        xy = np.uint64(_draw(seed, turn, slots))
        vu, yx = mirror[uv], mirror[xy]
        u, v, x, y = indices[vu], indices[uv], indices[yx], indices[xy]
        if u == y or x == v:
            continue
        hub_u, hub_v, hub_x, hub_y = hubs[u], hubs[v], hubs[x], hubs[y]
        if table[hub_u, hub_y] if hub_u and hub_y else _tied(indptr, indices, u, y):
            continue
        if table[hub_x, hub_v] if hub_x and hub_v else _tied(indptr, indices, x, v):
            continue
        table[hub_u, hub_v] = table[hub_v, hub_u] = table[hub_x, hub_y] = table[hub_y, hub_x] = False
        table[hub_u, hub_y] = table[hub_y, hub_u] = table[hub_x, hub_v] = table[hub_v, hub_x] = True
        indices[uv], indices[yx], indices[xy], indices[vu] = y, u, v, x
        mirror[uv], mirror[yx], mirror[xy], mirror[vu] = yx, uv, vu, xy
        swapped += 1
    return swapped
