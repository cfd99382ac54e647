"""How members behave: whether they answer, return, and keep to the same ties."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from monitor._kernel import kernel
from monitor.graph import Graph, Ids, Longs
from monitor.maturity._signals import Estimate

_AUDIENCE = 5


@dataclass(frozen=True, eq=False)
class Traffic:
    """For each slot of a graph, the interactions that the row's member `sent` along it and `received`."""

    graph: Graph
    sent: Ids
    received: Ids

    @classmethod
    def of(cls, graph: Graph, source: Ids, target: Ids) -> "Traffic":
        sent = _count_sent(graph.indptr, graph.indices, source, target)
        return cls(graph, sent, _mirror(graph.indptr, graph.indices, sent))

    @classmethod
    def of_pairs(cls, pairs: list[tuple[int, int]]) -> "Traffic":
        """From `(sender, recipient)` numbers without gaps, as in the examples below."""
        source, target = np.array(pairs, np.int32).T.copy()
        return cls.of(Graph.from_ties(int(np.max(pairs)) + 1, source, target), source, target)

    def by_member(self, per_slot: NDArray[np.int32 | np.bool_]) -> Longs:
        """Sums along the rows, none of which is empty."""
        return np.add.reduceat(per_slot, self.graph.indptr[:-1], dtype=np.int64)


def reciprocity(traffic: Traffic) -> Estimate:
    """Of the ordered pairs that interacted, the share whose reverse did too: `mutual arcs / arcs`.

    Newman, Forrest and Balthrop, "Email networks and the spread of computer viruses".

    >>> reciprocity(Traffic.of_pairs([(0, 1), (1, 0), (0, 2), (0, 3)])).value
    0.5
    """
    arcs = np.count_nonzero(traffic.sent)
    return share_of(2 * (arcs - traffic.graph.ties) / arcs, traffic.graph.ties / 2)


def broadcast_share(traffic: Traffic) -> float:
    """The share of interactions that went one way only, from members with five or more such recipients.

    The measure is this project's own. Here one member writes to six, of whom one writes back:

    >>> round(broadcast_share(Traffic.of_pairs([(1, 0), *((0, other) for other in range(1, 7))])), 2)
    0.71
    """
    unanswered = traffic.received == 0
    broadcasters = traffic.by_member(unanswered) >= _AUDIENCE
    return float(traffic.by_member(traffic.sent * unanswered)[broadcasters].sum() / traffic.sent.sum())


def retention(traffic: Traffic, known: NDArray[np.bool_]) -> Estimate:
    """The share of activity, at either end of an interaction, that is by `known` members.

    It is `sum(activity[known]) / sum(activity)`: a cohort's retention, weighed by what its members do.

    >>> retention(Traffic.of_pairs([(0, 1), (0, 2)]), known=np.array([True, True, False])).value
    0.75
    """
    activity = traffic.by_member(traffic.sent + traffic.received).astype(np.float64)
    return share_of(activity[known].sum() / activity.sum(), effective_count(activity))


def persistence(traffic: Traffic, past_source: Ids, past_target: Ids, *, directed: bool) -> Estimate | None:
    """The share of interactions on ties of the past, rescaled so that shuffled targets give 0.

    That is `(kept - chance) / (1 - chance)`, as in Cohen, "A Coefficient of Agreement for Nominal Scales".
    `chance` is the share that would be kept if senders and recipients were paired at random.

    The past is in the window's numbering, with -1 for members who are absent now. None when nearly everyone
    had met everyone, so that any choice of targets would look persistent.

    >>> now = Traffic.of_pairs([(0, 1), (2, 3)])
    >>> persistence(now, np.array([0, 2]), np.array([1, 3]), directed=True).value
    1.0
    >>> persistence(now, np.array([0]), np.array([1]), directed=True).value  # a quarter is chance
    0.333...
    """
    graph = traffic.graph
    both = traffic.sent + traffic.received
    sends, receives = (traffic.sent, traffic.received) if directed else (both, both)
    out, into = traffic.by_member(sends).astype(np.float64), traffic.by_member(receives).astype(np.float64)
    present = (past_source >= 0) & (past_target >= 0)
    past = Graph.from_ties(graph.members, past_source[present], past_target[present])
    kept, weight = _overlap(graph.indptr, graph.indices, traffic.sent, past.indptr, past.indices, out, into)
    chance = weight / (out.sum() * into.sum() - (out * into).sum())
    if chance > 0.95:
        return None
    seen = share_of(kept / traffic.sent.sum(), effective_count(both.astype(np.float64)) / 2)
    return Estimate(float((seen.value - chance) / (1 - chance)), float(seen.error / (1 - chance)))


def effective_count(weights: NDArray[np.float64]) -> float:
    """How many equal observations would be as informative as these weighted ones: `sum(w)² / sum(w²)`.

    Kish, "Survey Sampling".

    >>> effective_count(np.array([1.0, 1.0, 4.0]))
    2.0
    """
    return float(weights.sum() ** 2 / np.square(weights).sum())


def share_of(value: float, observations: float) -> Estimate:
    """With the error of Agresti and Coull, which does not vanish at 0 and 1."""
    eased = (value * observations + 1) / (observations + 2)
    return Estimate(float(value), math.sqrt(eased * (1 - eased) / (observations + 2)))


@kernel
def _count_sent(indptr: Longs, indices: Ids, source: Ids, target: Ids) -> Ids:
    sent = np.zeros(len(indices), np.int32)
    for row in range(len(source)):
        slot = indptr[source[row]]
        span = indptr[source[row] + 1] - slot
        while span > 1:  # binary search for a neighbour that is known to be there
            half = span // 2
            slot += half * (indices[slot + half] <= target[row])
            span -= half
        sent[slot] += 1
    return sent


@kernel
def _mirror(indptr: Longs, indices: Ids, values: Ids) -> Ids:
    """Each slot gets the value of the same tie's slot in the other member's row."""
    mirrored = np.empty(len(values), np.int32)
    cursor = indptr.copy()
    for slot, member in enumerate(indices):
        mirrored[slot] = values[cursor[member]]
        cursor[member] += 1
    return mirrored


@kernel
def _overlap(
    indptr: Longs,
    indices: Ids,
    sent: Ids,
    past_indptr: Longs,
    past_indices: Ids,
    out: NDArray[np.float64],
    into: NDArray[np.float64],
) -> tuple[int, float]:
    """The interactions that are on past ties, and the sum of `out[u] * into[v]` over those ties."""
    knows = np.full(len(out), -1, np.int32)
    kept, weight = 0, 0.0
    for u in range(len(out)):
        for slot in range(past_indptr[u], past_indptr[u + 1]):
            knows[past_indices[slot]] = u
            weight += out[u] * into[past_indices[slot]]
        for slot in range(indptr[u], indptr[u + 1]):
            kept += sent[slot] * (knows[indices[slot]] == u)
    return kept, weight
