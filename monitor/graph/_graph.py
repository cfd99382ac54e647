"""The undirected graph, as compressed sparse rows."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from monitor._errors import InputError
from monitor._kernel import kernel, prefetch
from monitor.graph._arrays import Ids, Longs, Names, pack, run_starts


@dataclass(frozen=True, eq=False)
class Graph:
    """A simple undirected graph on the members `0 .. members - 1`.

    The neighbours of `v` are `indices[indptr[v]:indptr[v + 1]]`, in rising order. Every tie is in two rows.
    """

    indptr: Longs
    indices: Ids

    @classmethod
    def from_ties(cls, members: int, one: ArrayLike, other: ArrayLike) -> Self:
        """The graph with a tie for each `one[i], other[i]`. Repeats count once and loops not at all."""
        a, b = np.asarray(one), np.asarray(other)
        if a.ndim != 1 or a.shape != b.shape:
            raise InputError("the two ends of the ties must be lists of one length")
        if members < 0:
            raise InputError(f"a graph cannot have {members} members")
        if not len(a):
            return cls(np.zeros(members + 1, np.int64), np.empty(0, np.int32))
        low, high = np.minimum(a, b), np.maximum(a, b)
        if low.dtype.kind not in "iu" or low.min() < 0 or high.max() >= members:
            raise InputError(f"the ends of a tie must be whole numbers from 0 to {members - 1}")
        pairs = pack(low, high.astype(np.int32, copy=False))
        del low, high
        pairs.sort()
        pairs = pairs[run_starts(pairs)]
        return cls(*_rows(members, pairs))

    @property
    def members(self) -> int:
        return len(self.indptr) - 1

    @property
    def ties(self) -> int:
        return len(self.indices) // 2

    @property
    def degrees(self) -> Longs:
        return self.indptr[1:] - self.indptr[:-1]

    def neighbours(self, member: int) -> Ids:
        if not 0 <= member < self.members:
            raise InputError(f"no member {member} in a graph of {self.members}")
        return self.indices[self.indptr[member] : self.indptr[member + 1]]

    def owners(self) -> Ids:
        """For each entry of `indices`, the member whose row it is in."""
        return np.repeat(np.arange(self.members, dtype=np.int32), self.degrees)

    def pairs(self) -> tuple[Ids, Ids]:
        """Each tie once, as `low < high`, sorted."""
        owners = self.owners()
        upper = owners < self.indices
        return owners[upper], self.indices[upper]

    def take(self, order: Ids) -> "Graph":
        """The graph in which member `i` is this one's `order[i]`. Members not listed go, with their ties."""
        position = np.full(self.members, -1, np.int32)
        position[order] = np.arange(len(order), dtype=np.int32)
        return Graph(*_take(self.indptr, self.indices, order.astype(np.int32, copy=False), position))


@dataclass(frozen=True, eq=False)
class NamedGraph:
    """A graph whose member `i` is called `names[i]`."""

    graph: Graph
    names: Names


@kernel
def _rows(members: int, pairs: Longs) -> tuple[Longs, Ids]:
    """Rows from distinct, sorted, packed pairs. Each row fills in rising order by itself."""
    indptr = np.zeros(members + 1, np.int64)
    for pair in pairs:
        low, high = pair >> 32, pair & 0xFFFFFFFF
        if low != high:
            indptr[low + 1] += 1
            indptr[high + 1] += 1
    for member in range(members):
        indptr[member + 1] += indptr[member]
    free = indptr.copy()
    indices = np.empty(indptr[members], np.int32)
    for pair in pairs:
        low, high = pair >> 32, pair & 0xFFFFFFFF
        if low != high:
            indices[free[low]] = high
            indices[free[high]] = low
            free[low] += 1
            free[high] += 1
    return indptr, indices


@kernel
def _take(indptr: Longs, indices: Ids, order: Ids, position: Ids) -> tuple[Longs, Ids]:
    """Transposes while renumbering, which sorts the rows of a symmetric matrix in linear time."""
    starts = np.zeros(len(order) + 1, np.int64)
    for new, old in enumerate(order):
        degree = indptr[old + 1] - indptr[old]
        if len(order) < len(position):
            for slot in range(indptr[old], indptr[old + 1]):
                degree -= position[indices[slot]] < 0
        starts[new + 1] = starts[new] + degree
    free = starts.copy()
    taken = np.empty(starts[len(order)], np.int32)
    last = len(order) - 1
    for new, old in enumerate(order):
        prefetch(indptr, order[min(new + 8, last)])
        prefetch(indices, indptr[order[min(new + 4, last)]])
        soon = order[min(new + 1, last)]
        for slot in range(indptr[soon], indptr[soon + 1]):
            prefetch(taken, free[position[indices[slot]]])
        for slot in range(indptr[old], indptr[old + 1]):
            row = position[indices[slot]]
            if row >= 0:
                taken[free[row]] = new
                free[row] += 1
    return starts, taken
