"""A window's graph with its order and communities, and how two of them compare."""

import math
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Self, TypeVar

import numpy as np
import xxhash
from cachetools import LRUCache, cached

from monitor._kernel import kernel
from monitor.community import Matching, detect_communities, match_communities
from monitor.compression import dfs_order, jaccard, tree_bits
from monitor.graph import Graph, Ids, Interactions, Longs, common_neighbours, renumber, transitivity
from monitor.maturity._signals import Estimate

_FEWEST_SHARED_TIES = 5
_WORTH_REMEMBERING = 50_000  # ties
_REMEMBERED_MEMBERS = 5_000_000  # in all graphs together; each takes four bytes
_Value = TypeVar("_Value")


class _Remembered(Generic[_Value]):
    """`functools.cached_property`, without the lock that all instances share before Python 3.12."""

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute

    def __get__(self, instance: object, _: type) -> _Value:
        vars(instance)[self._compute.__name__] = value = self._compute(instance)
        return value


class Ordering(NamedTuple):
    order: Ids
    clustering: float


@dataclass(frozen=True, eq=False)
class Structure:
    """A window, numbered from 0. `members` gives, rising, each one's number in the wider history.

    What is costly is worked out on first use, so that threads can share out the parts of one large window.
    """

    members: Ids
    source: Ids
    target: Ids
    graph: Graph

    @classmethod
    def of(cls, window: Interactions) -> Self | None:
        if not len(window):
            return None
        members, source, target = renumber(len(window.names), window.source, window.target)
        return cls(members, source, target, Graph.from_ties(len(members), source, target))

    @_Remembered
    def labels(self) -> Ids:
        return _communities(self.graph)

    @_Remembered
    def ordering(self) -> Ordering:
        return _ordering(self.graph)


def _across_steps(compute: Callable[[Graph], _Value]) -> Callable[[Graph], _Value]:
    """Remembers results for large graphs, as each of the service's steps looks back on earlier windows.

    They are found by the graph's content, so rows that arrive late cannot make one stale.
    """
    cache: LRUCache[Hashable, Any] = LRUCache(_REMEMBERED_MEMBERS, getsizeof=lambda entry: entry[0])

    @cached(cache, key=_digest, lock=threading.Lock())
    def remembered(graph: Graph) -> tuple[int, _Value]:
        return graph.members, compute(graph)

    return lambda graph: remembered(graph)[1] if graph.ties >= _WORTH_REMEMBERING else compute(graph)


def _digest(graph: Graph) -> Hashable:
    return xxhash.xxh3_128_digest(graph.indptr.data), xxhash.xxh3_128_digest(graph.indices.data)


_communities = _across_steps(detect_communities)


@_across_steps
def _ordering(graph: Graph) -> Ordering:
    common = common_neighbours(graph)  # one count of triangles serves both
    return Ordering(dfs_order(graph, jaccard(graph, common)), transitivity(graph, common))


def _places(members: Ids, among: Ids) -> Ids:
    """Where each of `members` stands in the rising `among`, or -1."""
    places = np.minimum(among.searchsorted(members), len(among) - 1)
    return np.where(among[places] == members, places, -1).astype(np.int32)


def labels_from(other: Structure, own: Structure) -> Ids:
    """For each member of `own`, its community in `other`, or -1."""
    return np.append(other.labels, np.int32(-1))[_places(own.members, other.members)]


def match(before: Structure, after: Structure) -> Matching:
    gone = before.labels[_places(before.members, after.members) < 0]
    return match_communities(
        np.concatenate((labels_from(before, after), gone)),
        np.concatenate((after.labels, np.full(len(gone), -1, np.int32))),
    )


def continuity(other: Structure, own: Structure) -> Estimate | None:
    """How far the ties of `own` stay inside the communities of `other`: 1 if all do, 0 as by chance.

    This is `(inside - chance) / (1 - chance)` among the members of both windows: the assortativity of Newman,
    "Mixing patterns in networks". Unlike modularity it cannot be had from noise, since the communities were
    found on other interactions.

    >>> triangles = [(a, b, 0) for a, b in ("ab", "bc", "ca", "xy", "yz", "zx")]
    >>> window = Structure.of(Interactions.from_rows(triangles))
    >>> continuity(window, window).value
    1.0
    """
    return _assortativity(labels_from(other, own), *own.graph.pairs(), own.graph.ties)


def fit(before: Structure, after: Structure) -> Estimate | None:
    """How well each window's communities hold the other's interactions; a split shows only backward.

    Interactions count here, not ties. A busier window repeats its ties within communities and adds new ones
    between them, so by ties a mere rise in volume would look like a shift.
    """
    forward, backward = (
        _assortativity(labels_from(other, own), own.source, own.target, own.graph.ties)
        for other, own in ((before, after), (after, before))
    )
    return Estimate((forward.value + backward.value) / 2, forward.error) if forward and backward else None


def _assortativity(labels: Ids, one: Ids, other: Ids, all_ties: int) -> Estimate | None:
    inside, ends = _tally(labels, one, other)
    pairs = int(ends.sum()) // 2
    ties = all_ties * pairs / len(one)
    if ties < _FEWEST_SHARED_TIES:
        return None
    share, chance = inside / pairs, float(np.square(ends / (2 * pairs)).sum())
    if chance > 0.95:
        return None
    error = math.sqrt((share * (1 - share) + 1 / ties) / ties)
    return Estimate((share - chance) / (1 - chance), error / (1 - chance))


@kernel
def _tally(labels: Ids, one: Ids, other: Ids) -> tuple[int, Longs]:
    """Of the pairs with both ends labelled: how many lie within a label, and how many ends each label has."""
    inside, ends = 0, np.zeros(labels.max() + 1, np.int64)
    for pair in range(len(one)):
        a, b = labels[one[pair]], labels[other[pair]]
        if a >= 0 and b >= 0:
            inside += a == b
            ends[a] += 1
            ends[b] += 1
    return inside, ends


def order_carryover(before: Structure, after: Structure) -> float | None:
    """Of the bits that this window's own order saves against none, the share that the earlier order saves.

    On the members of both windows, with K fixed at 2. None when the own order saves next to nothing.
    """
    inherited = _places(before.members, after.members)[before.ordering.order]
    inherited = inherited[inherited >= 0]
    shared = np.zeros(after.graph.members, np.bool_)
    shared[inherited] = True
    orders = (np.sort(inherited), inherited, after.ordering.order[shared[after.ordering.order]])
    unordered, earlier, own = (tree_bits(after.graph.take(order), (2,)) for order in orders)
    return (unordered - earlier) / (unordered - own) if own < 0.95 * unordered else None
