"""The exact search for the cheapest self-adaptive k²-tree.

As printed, Algorithm 2 of Shi et al., "Optimizing K² Trees", solves the same block again for every way of
reaching it. We solve each non-empty block once, in one pass down the rows of the upper triangle. Every grid
keeps running sums for its current row of blocks only; when that row is complete, its blocks are priced and
added to their parents on the coarser grids. Memory is linear in the members.

In a sparse graph most blocks hold one tie, and all of those on a grid cost the same. So the sums hold only
what a block costs beyond having each of its ties alone, and a block with one tie is merely counted.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from monitor._kernel import kernel, prefetch
from monitor.compression._bits import index_bits
from monitor.compression._grids import DEFAULT_KS, Grids, Objective, Split, check_ks, grids_for
from monitor.graph import Graph, Ids, Longs

_AHEAD = 8  # blocks whose sums are on their way into the cache


@dataclass(frozen=True, eq=False)
class TreePlan:
    """The cheapest tree's cost and root, and for each block the lane that its children take.

    Only choices other than lane 0 are listed: `keys` are sorted, and `choices` holds three bits a lane.
    """

    cost: int
    root: Split
    grids: Grids
    first_keys: Longs
    keys: Longs
    choices: Longs

    def choices_at(self, split: Split, rows: Longs, columns: Longs, members: int) -> Longs:
        """The choice of each block that `split` cuts, given by its row and column on the split's grid."""
        if not len(self.keys):
            return np.zeros(len(rows), np.int64)
        grid = int(self.grids.sides.searchsorted(split.side))
        wanted = self.first_keys[grid] + rows * -(-members // split.side) + columns
        found = np.minimum(self.keys.searchsorted(wanted), len(self.keys) - 1)
        packed = np.where(self.keys[found] == wanted, self.choices[found], 0)
        return packed >> 3 * self.grids.lanes[grid].index(split) & 7


def tree_bits(graph: Graph, ks: tuple[int, ...] = DEFAULT_KS) -> int:
    """The size of the smallest tree, K choices and rank index included, without building it."""
    tables = _tables(graph.members, ks, "bits")
    tops, _ = _swept(graph, tables, record=False)
    payload = int(tops.take(tables.roots).min())
    return payload + index_bits(payload)


def search(graph: Graph, ks: tuple[int, ...], objective: Objective, *, record: bool) -> TreePlan:
    """Find the cheapest tree over all paddings and choices of K. With `record`, keep the choices."""
    tables = _tables(graph.members, ks, objective)
    tops, noted = _swept(graph, tables, record=record)
    grid, lane = divmod(int(tables.roots[tops.take(tables.roots).argmin()]), tops.shape[1])
    keys, choices = noted[np.argsort(noted[:, 0])].T
    root = tables.grids.lanes[grid][lane]
    return TreePlan(int(tops[grid, lane]), root, tables.grids, tables.first_keys, keys.copy(), choices)


class _SweepTables(NamedTuple):
    """Where each grid's sums and keys begin, and the possible `roots` as `grid * lanes + lane`."""

    grids: Grids
    offsets: Longs
    first_keys: Longs
    roots: Longs
    most_for_a_tie: int


@lru_cache(maxsize=64)  # a window and its null graphs have the same
def _tables(members: int, ks: tuple[int, ...], objective: Objective) -> _SweepTables:
    ks = check_ks(ks)
    grids = grids_for(members, ks, objective)
    widths = -(-members // grids.sides)
    widths[0] = 0
    return _SweepTables(
        grids,
        offsets=np.concatenate(([0], np.cumsum(widths + 1))),  # with a spare place to write before looking
        first_keys=np.concatenate(([0], np.cumsum(widths * widths))),
        roots=np.flatnonzero((grids.sides >= max(members, 2))[:, None] & (grids.prices[:, :, 0] >= 0)),
        most_for_a_tie=(ks[-1] ** 2 + grids.prices.shape[1]) * int(grids.sides[-1]).bit_length(),
    )


def _swept(graph: Graph, tables: _SweepTables, *, record: bool) -> tuple[Longs, Longs]:
    grids, blocks, lanes = tables.grids, tables.offsets[-1], tables.grids.prices.shape[1]
    kind = np.int32 if graph.ties * tables.most_for_a_tie < 2**31 else np.int64
    return _sweep(
        graph.indptr,
        graph.indices,
        (grids.sides, grids.starts, grids.feeds, grids.prices, grids.full_prices),
        tables.offsets,
        tables.first_keys,
        np.zeros((blocks, lanes * lanes), kind),
        np.zeros(blocks, kind),
        tuple(range(lanes)),
        record,
    )


@kernel
def _lone_costs(starts: Longs, feeds: Longs, prices: Longs) -> tuple[Longs, Longs]:
    """For a block with one tie: its cost by grid and lane, and that of its child by grid, lane and choice."""
    own, below = np.zeros(prices.shape[:2], np.int64), np.zeros(prices.shape, np.int64)
    for grid in range(len(prices)):
        for lane in range(prices.shape[1] if grid else 0):
            own[grid, lane] = prices[grid, lane, 0] + below[grid, lane, 0]
            for choice in range(1, prices.shape[1]):
                if prices[grid, lane, choice] >= 0:
                    own[grid, lane] = min(
                        own[grid, lane], prices[grid, lane, choice] + below[grid, lane, choice]
                    )
        for feed in range(starts[grid], starts[grid + 1]):
            for choice in range(prices.shape[1]):
                below[feeds[feed, 0], feeds[feed, 1], choice] = own[grid, choice]
    return own, below


@kernel
def _sweep(
    indptr: Longs,
    indices: Ids,
    tables: tuple[Longs, Longs, Longs, Longs, Longs],
    offsets: Longs,
    first_keys: Longs,
    sums: NDArray[Any],
    counts: NDArray[Any],
    every_lane: tuple[int, ...],
    record: bool,
) -> tuple[Longs, Longs]:
    """Returns the cost by lane of each grid's last block, and the noted `(key, choices)` rows.

    A row of `sums` is one block, whose ties are in `counts`: at `lane * lanes + choice` the extra cost of its
    children if it is cut by `lane` and they by `choice`. The length of `every_lane` is part of its type, so
    the loops over lanes unroll.
    """
    sides, starts, feeds, prices, full_prices = tables
    members, lanes = len(indptr) - 1, len(every_lane)
    lone, lone_below = _lone_costs(starts, feeds, prices)
    open_columns = np.empty(len(sums), np.uint32)  # of each grid's non-empty blocks in the current row
    opened, closes_after = offsets.copy(), sides.copy()
    columns, block_ties = np.empty(members, np.uint32), np.empty(members, sums.dtype)
    priced, extras = np.empty(members + 1, np.uint32), np.zeros((members, lanes), sums.dtype)
    tops, noted, notes = lone.copy(), np.empty((0, 2), np.int64), 0

    for row in range(members):
        for grid in range(len(sides)):
            if row + 1 < closes_after[grid] and row + 1 < members:
                continue
            side, base = sides[grid], offsets[grid]
            closes_after[grid] += side
            blocks, opened[grid], crowded = opened[grid] - base, base, 0
            for block in range(blocks):
                column = columns[block] = open_columns[np.uint64(base + block)]
                block_ties[block], counts[np.uint64(base + column)] = counts[np.uint64(base + column)], 0
                priced[np.uint64(crowded)] = block
                crowded += (block_ties[block] > 1) | record
            for slot in range(indptr[row], indptr[row + 1] if grid == 0 else 0):
                if indices[slot] > row:
                    columns[blocks], block_ties[blocks] = indices[slot], 1
                    blocks += 1

            if record and notes + crowded > len(noted):
                noted = np.concatenate((noted, np.empty((len(noted) + crowded, 2), np.int64)))
            for place in range(crowded):
                soon = columns[priced[min(place + _AHEAD, crowded - 1)]]
                prefetch(sums, (base + soon) * lanes * lanes)
                column, ties, choices = columns[priced[place]], block_ties[priced[place]], 0
                cell = np.uint64(base + column)
                for lane in range(lanes):
                    best = chosen = 0
                    for choice in range(lanes):
                        price = prices[grid, lane, choice]
                        cost = (
                            price + ties * lone_below[grid, lane, choice] + sums[cell, lane * lanes + choice]
                        )
                        sums[cell, lane * lanes + choice] = 0
                        if (choice == 0) | (price >= 0) & (cost < best):
                            best, chosen = cost, choice
                    if ties == side * side:
                        best, chosen = full_prices[grid, lane], 0
                    tops[grid, lane], extras[place, lane] = best, best - ties * lone[grid, lane]
                    choices |= chosen << 3 * lane
                if record and choices:
                    noted[notes, 0] = first_keys[grid] + row // side * (offsets[grid + 1] - base - 1) + column
                    noted[notes, 1] = choices
                    notes += 1

            for feed in range(starts[grid], starts[grid + 1] if blocks else 0):
                parent, lane, k = feeds[feed, 0], feeds[feed, 1], np.uint32(feeds[feed, 2])
                base, top = offsets[parent], opened[parent]
                for place in range(crowded):
                    soon = columns[priced[min(place + _AHEAD, crowded - 1)]]
                    prefetch(sums, ((base + np.uint32(soon // k)) * lanes + lane) * lanes)
                    cell = np.uint64(base + np.uint32(columns[priced[place]] // k))
                    for choice in range(lanes):
                        sums[cell, np.uint64(lane * lanes + choice)] += extras[place, choice]
                # A parent has a feeder for each lane, and counts its ties from the first.
                for block in range(blocks if lane == 0 or prices[parent, lane - 1, 0] < 0 else 0):
                    column = open_columns[np.uint64(top)] = np.uint32(columns[block] // k)
                    top += counts[np.uint64(base + column)] == 0
                    counts[np.uint64(base + column)] += block_ties[block]
                opened[parent] = top
    return tops * (len(indices) > 0), noted[:notes]
