"""Interactions in the one form that does not depend on the order they were read in."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, starmap
from typing import Self

import numpy as np
import xxhash
from numpy.typing import ArrayLike, NDArray

from monitor._kernel import kernel
from monitor.graph._arrays import Ids, Longs, Names, pack, renumber, run_starts, unpack
from monitor.graph._graph import Graph, NamedGraph
from monitor.graph._timed_rows import TimedRows

_SORTED_AT_ONCE = 1 << 17  # rows, which then stay in the cache and need little room


def member_keys(names: Iterable[str]) -> NDArray[np.uint64]:
    """A fixed pseudo-random number for each name.

    Members are numbered by it. Numbering them by name or by arrival would smuggle structure (classes,
    joining dates) into every tie-break of the ordering, which null graphs could not match.
    """
    digest = xxhash.xxh3_64_intdigest
    return np.fromiter((digest(name.encode("utf-8", "surrogatepass")) for name in names), np.uint64)


@dataclass(frozen=True, eq=False)
class Interactions(TimedRows):
    """Distinct interactions between different members, sorted by time, source and target.

    `source` and `target` index `names`, which is sorted by `member_keys`. When not `directed`, the source
    is the lower of the two. A slice shares the names of the whole; `compact` drops the unused ones.
    """

    names: Names
    source: Ids
    target: Ids
    time: Longs
    directed: bool = True

    @classmethod
    def from_columns(
        cls,
        names: Sequence[str] | Names,
        source: ArrayLike,
        target: ArrayLike,
        time: ArrayLike,
        *,
        directed: bool = True,
    ) -> Self:
        """From columns in any order, less repeats and self-interactions. Equal names are one member."""
        members, number = number_names(np.asarray(names, object))
        one, other, times = np.array(source, np.int32), np.array(target, np.int32), np.asarray(time, np.int64)
        active, loops = _relabel(one, other, number, len(members), directed)
        if loops:
            apart = one != other
            one, other, times = one[apart], other[apart], times[apart]
        made = cls(members, *_sort_distinct(len(members), one, other, times), directed)
        return made if active.all() else made.compact()

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[str, str, int]], *, directed: bool = True) -> Self:
        """From `(source, target, microseconds)` rows."""
        ids: dict[str, int] = {}
        coded = [(ids.setdefault(a, len(ids)), ids.setdefault(b, len(ids)), time) for a, b, time in rows]
        return cls.from_columns(list(ids), *np.array(coded, np.int64).reshape(-1, 3).T, directed=directed)

    @classmethod
    def merge(cls, parts: Sequence["Interactions"]) -> "Interactions":
        """The union of one or more parts, directed if all of them are."""
        if len(parts) == 1:
            return parts[0]
        offsets = np.cumsum([0, *(len(part.names) for part in parts)]).tolist()
        return cls.from_columns(
            np.concatenate([part.names for part in parts]),
            np.concatenate([part.source + offset for part, offset in zip(parts, offsets, strict=False)]),
            np.concatenate([part.target + offset for part, offset in zip(parts, offsets, strict=False)]),
            np.concatenate([part.time for part in parts]),
            directed=all(part.directed for part in parts),
        )

    def __getitem__(self, rows: slice | NDArray[np.bool_]) -> Self:
        return replace(self, source=self.source[rows], target=self.target[rows], time=self.time[rows])

    def rows(self) -> list[tuple[str, str, int]]:
        return list(zip(self.names[self.source], self.names[self.target], self.time.tolist(), strict=True))

    def compact(self) -> Self:
        """The same interactions, with only the names that occur in them."""
        used, source, target = renumber(len(self.names), self.source, self.target)
        return replace(self, names=self.names[used], source=source, target=target)

    def graph(self) -> NamedGraph:
        """Who interacted with whom."""
        own = self.compact()
        return NamedGraph(Graph.from_ties(len(own.names), own.source, own.target), own.names)


def number_names(names: Names) -> tuple[Names, Ids]:
    """The distinct names in key order, and each given name's place among them."""
    keys = member_keys(names)
    order = np.argsort(keys)
    starts = run_starts(keys[order])
    again = np.flatnonzero(~starts)
    if (names[order[again]] != names[order[again - 1]]).any():  # two names with one key
        order = np.array(sorted(range(len(names)), key=lambda i: (keys[i], names[i])))
        starts = run_starts(names[order])
    number = np.empty(len(names), np.int32)
    number[order] = np.cumsum(starts) - 1
    return names[order[starts]], number


@kernel
def _relabel(
    one: Ids, other: Ids, number: Ids, members: int, directed: bool
) -> tuple[NDArray[np.bool_], int]:
    """In place. Returns who interacts with someone else, and the count of self-interactions."""
    active, loops = np.zeros(members, np.bool_), 0
    for row in range(len(one)):
        a, b = number[one[row]], number[other[row]]
        one[row], other[row] = (a, b) if directed or a < b else (b, a)
        if a == b:
            loops += 1
        else:
            active[a] = active[b] = True
    return active, loops


def _by_time(time: Longs) -> tuple[Longs, Longs]:
    """The order that sorts the times, and the sorted times.

    Sorting the leading bits of each time with its row number behind them is many times faster than argsort.
    """
    earliest, width = int(time.min()), len(time).bit_length()
    order = time - earliest
    order >>= max((int(time.max()) - earliest).bit_length() + width - 63, 0)
    order <<= width
    order |= np.arange(len(time))
    order.sort()
    order &= (1 << width) - 1
    time = time.take(order)
    if (time[1:] < time[:-1]).any():  # nearly sorted by now, which suits the stable sort
        finer = np.argsort(time, kind="stable")
        order, time = order[finer], time[finer]
    return order, time


def _sort_distinct(members: int, source: Ids, target: Ids, time: Longs) -> tuple[Ids, Ids, Longs]:
    """Sorts by time, then only the rows that share a time by their members. May overwrite its columns."""
    if (time[1:] < time[:-1]).any():
        order, time = _by_time(time)
        source, target = unpack(pack(source, target).take(order))
    borders = [*dict.fromkeys(time.searchsorted(time[::_SORTED_AT_ONCE]).tolist()), len(time)]
    distinct = np.ones(len(time), np.bool_)
    for rows in starmap(slice, pairwise(borders)):
        distinct[rows] = _sort_moments(members, source[rows], target[rows], time[rows])
    return (source, target, time) if distinct.all() else (source[distinct], target[distinct], time[distinct])


def _sort_moments(members: int, source: Ids, target: Ids, time: Longs) -> NDArray[np.bool_]:
    """In place. Returns which rows differ from the one before."""
    first = run_starts(time)
    shared = np.flatnonzero(~(first & np.append(first[1:], True)))
    if not len(shared):
        return first
    moment = np.cumsum(first[shared]) - 1
    width = members.bit_length()
    pairs = source[shared].astype(np.int64) << width | target[shared]
    if int(moment[-1]).bit_length() + 2 * width < 64:  # one plain sort is many times faster than lexsort
        pairs |= moment << 2 * width
        pairs.sort()
    else:
        pairs = pairs[np.lexsort((pairs, moment))]
    mask = (1 << width) - 1
    source[shared], target[shared] = pairs >> width & mask, pairs & mask
    first[shared] |= run_starts(pairs)
    return first
