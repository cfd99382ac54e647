"""The k²-tree of a graph's upper triangle, as one bit vector.

Blocks that are cut the same way form a *pool*. Pools are stored from the largest side down, and by lane
within a side. A pool holds its blocks' choices, one unary digit of all of them at a time, and then for each
choice the K² child bits of the blocks that made it. The children that are set join the pool of the chosen
split, in that order. Every step down is therefore a rank query, whatever K the neighbours took.
"""

import operator
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from monitor._errors import InputError
from monitor.compression._bits import BitVector
from monitor.compression._grids import DEFAULT_KS, Objective, Split, check_ks, child_splits, pools
from monitor.compression._queries import count_cells, directory, find_cells
from monitor.compression._search import TreePlan, search
from monitor.graph import Graph, Ids, Longs


@dataclass(frozen=True, eq=False)
class K2Tree:
    """A graph in the order it was given, as a self-adaptive k²-tree.

    `nodes` counts as the paper does: every node but the root, with all-zero and all-one blocks as leaves.
    """

    members: int
    ties: int
    ks: tuple[int, ...]
    root: Split
    vector: BitVector
    nodes: int

    @classmethod
    def build(cls, graph: Graph, ks: tuple[int, ...] = DEFAULT_KS, objective: Objective = "bits") -> Self:
        """The tree with the fewest bits, or with the fewest nodes as in the paper. Siblings share one K.

        Where no choice of K repays its bits, the tree takes one K throughout, and its `ks` is that one.
        """
        ks = check_ks(ks)
        plan = search(graph, ks, objective, record=True)
        for k in ks[1:]:  # the search has tried the lowest K alone
            if (fixed := search(graph, (k,), objective, record=True)).cost < plan.cost:
                ks, plan = (k,), fixed
        pieces, nodes = _write(graph, ks, plan)
        return cls(graph.members, graph.ties, ks, plan.root, BitVector.of(np.concatenate(pieces)), nodes)

    @property
    def bits(self) -> int:
        """The size with K choices and rank index."""
        return self.vector.size

    def has_tie(self, one: int, other: int) -> bool:
        low, high = sorted((self._check(one), self._check(other)))
        return bool(count_cells(self.vector, self._directory, range(low, low + 1), range(high, high + 1)))

    def neighbours(self, member: int) -> Ids:
        """In rising order."""
        column, row = (find_cells(self.vector, self._directory, *line) for line in self._lines(member))
        return np.concatenate((column[:, 0], row[:, 1]))

    def degree(self, member: int) -> int:
        return sum(count_cells(self.vector, self._directory, *line) for line in self._lines(member))

    def ties_within(self, members: range, others: range | None = None) -> tuple[Ids, Ids]:
        """The ties among `members`, or between them and `others`: each once, as `low < high`, sorted."""
        one = self._check_range(members)
        other = one if others is None else self._check_range(others)
        rectangles = {(one, other), (other, one)}
        cells = np.concatenate([find_cells(self.vector, self._directory, *sides) for sides in rectangles])
        pairs = np.unique(cells[:, 0].astype(np.int64) << 32 | cells[:, 1])
        return (pairs >> 32).astype(np.int32), pairs.astype(np.int32)

    def to_graph(self) -> Graph:
        everyone = range(self.members)
        return Graph.from_ties(self.members, *find_cells(self.vector, self._directory, everyone, everyone).T)

    @cached_property
    def _directory(self) -> Longs:
        return directory(self.vector, self.root, self.ks)

    def _lines(self, member: int) -> tuple[tuple[range, range], tuple[range, range]]:
        """The member's column down to the diagonal, and its row from there on."""
        member = self._check(member)
        itself = range(member, member + 1)
        return (range(member), itself), (itself, range(member + 1, self.members))

    def _check(self, member: int) -> int:
        if not 0 <= member < self.members:
            raise InputError(f"there is no member {member}: the tree has {self.members}, numbered from 0")
        return operator.index(member)

    def _check_range(self, members: range) -> range:
        if members.step != 1 or (members and not 0 <= members.start < members.stop <= self.members):
            raise InputError(f"{members} must run in steps of 1 within the tree's {range(self.members)}")
        return members


class _Blocks(NamedTuple):
    """Blocks by their place on their grid, and the ties inside them with the index of their block."""

    places: Longs
    ties: Ids
    homes: Longs


def _children(places: Longs, bits: NDArray[np.bool_], k: int) -> Longs:
    """The places of the children whose bits are set."""
    block, child = np.divmod(np.flatnonzero(bits), k * k)
    return np.asarray(places[block] * k + np.column_stack(np.divmod(child, k)))


def _write(graph: Graph, ks: tuple[int, ...], plan: TreePlan) -> tuple[list[NDArray[np.bool_]], int]:
    pieces, nodes = [np.empty(0, np.bool_)], 0
    waiting: defaultdict[Split, list[_Blocks]] = defaultdict(list)
    if graph.ties:
        ties = np.column_stack(graph.pairs())
        waiting[plan.root].append(_Blocks(np.zeros((1, 2), np.int64), ties, np.zeros(len(ties), np.int64)))
    for split in pools(plan.root, ks):
        if split not in waiting:
            continue
        places, ties, homes = map(np.concatenate, zip(*waiting.pop(split), strict=True))
        k, below = split.k, child_splits(split, ks)
        choices = plan.choices_at(split, places[:, 0], places[:, 1], graph.members)
        pieces += [choices[choices >= digit] > digit for digit in range(len(below) - 1)]
        mixed = np.bincount(homes) < split.side**2
        nodes += k * k * int(mixed.sum())
        for choice in range(max(len(below), 1)):
            chose = choices == choice
            inside = (chose & mixed)[homes]
            child = ties[inside] // (split.side // k) % k
            positions = (np.cumsum(chose) - 1)[homes[inside]] * k * k + child[:, 0] * k + child[:, 1]
            bits = np.zeros(int(chose.sum()) * k * k, np.bool_)
            bits[positions] = True
            pieces.append(bits)
            if below and len(positions):
                pool = waiting[below[choice]]
                indexes = np.cumsum(bits)[positions] - 1 + sum(len(part.places) for part in pool)
                pool.append(_Blocks(_children(places[chose], bits, k), ties[inside], indexes))
    return pieces, nodes
