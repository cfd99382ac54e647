"""The ways in which a matrix can be cut into blocks, and what each way costs.

The matrix is padded to a side that is a product of the allowed K, so every block's side is such a product
too and every block lies on the grid of its side. There are only O(log² n) grids for K in 2..4.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from monitor._errors import InputError
from monitor.graph import Longs

Objective: TypeAlias = Literal["bits", "nodes"]

DEFAULT_KS = (2, 3, 4)
_KS = range(2, 8)
_KS_IN_WORDS = "one or more whole numbers from 2 to 7, as in 2,3,4"


class Split(NamedTuple):
    """Cut a block of `side` into `k` by `k` children.

    Below a `plain` split every block is cut by the same `k`, so none of them stores a choice. That lets
    sparse regions, where no choice repays its bit, opt out.
    """

    side: int
    k: int
    plain: bool


def check_ks(ks: tuple[int, ...]) -> tuple[int, ...]:
    """The allowed values of K, distinct and rising."""
    if not ks or not all(k in _KS for k in ks):
        raise InputError(f"K must be {_KS_IN_WORDS}")
    return tuple(k for k in _KS if k in ks)


def parse_ks(text: str) -> tuple[int, ...]:
    try:
        return check_ks(tuple(map(int, text.split(","))))
    except ValueError:
        raise InputError(f'"{text}" is not a choice of K; give {_KS_IN_WORDS}') from None


@lru_cache(maxsize=4096)
def splits(side: int, ks: tuple[int, ...]) -> tuple[Split, ...]:
    """The ways to cut a block of `side` down to single cells, the plain one first."""
    found = []
    for k in ks:
        below = splits(side // k, ks) if side % k == 0 else ()
        if k == ks[0] and (side == k or (below and below[0].plain)):
            found.append(Split(side, k, True))
            below = below[1:]  # cutting by k with nothing else to choose below is the plain split again
        if below or side == k != ks[0]:
            found.append(Split(side, k, False))
    return tuple(found)


def child_splits(split: Split, ks: tuple[int, ...]) -> tuple[Split, ...]:
    """What a block may choose for all of its children. Empty when they are single cells."""
    below = splits(split.side // split.k, ks)
    return below[:1] if split.plain else below


def choice_bits(choice: int, options: int) -> int:
    """Choices are stored in unary, less the last option's stop bit: 0, 10, 11. A lone option is free."""
    return min(choice + 1, options - 1)


def sides_below(limit: int, ks: tuple[int, ...]) -> list[int]:
    """The products of allowed K that are below `limit`, from 1 up."""
    sides = {1}
    for k in ks:
        sides = {side * k**power for side in sides for power in range(limit.bit_length())}
        sides = {side for side in sides if side < limit}
    return sorted(sides)


def pools(root: Split, ks: tuple[int, ...]) -> Iterator[Split]:
    """Every split that a tree under `root` may use, in the order in which the tree stores their blocks."""
    for side in reversed(sides_below(root.side + 1, ks)):
        yield from splits(side, ks)


@dataclass(frozen=True, eq=False)
class Grids:
    """All splits for one size of matrix, as tables for the search. Grid 0 is that of single cells.

    A *lane* is a split's place among the splits of its side. `feeds[starts[g]:starts[g + 1]]` lists as
    `(grid, lane, k)` the splits whose children lie on grid `g`. `prices[grid, lane, choice]` is the cost of
    one such block whose children all take the lane `choice`, or -1 where they may not.
    """

    sides: Longs
    starts: Longs
    feeds: Longs
    prices: Longs
    full_prices: Longs
    lanes: tuple[tuple[Split, ...], ...]


def grids_for(members: int, ks: tuple[int, ...], objective: Objective) -> Grids:
    """The grids of every padding with no wasted level: the root's children are smaller than the matrix."""
    return _grids(_largest_child(max(members, 2), ks), ks, objective)


@lru_cache(maxsize=4096)
def _largest_child(members: int, ks: tuple[int, ...]) -> int:
    return sides_below(members, ks)[-1]


@lru_cache(maxsize=256)
def _grids(largest_child: int, ks: tuple[int, ...], objective: Objective) -> Grids:
    children = sides_below(largest_child + 1, ks)
    sides = sorted({1, *(side * k for side in children for k in ks)})
    lanes = tuple(splits(side, ks) for side in sides)
    width = max(len(ks), *map(len, lanes))  # the search is compiled for each width, so tiny graphs are padded
    prices = np.full((len(sides), width, width), -1, np.int64)
    full_prices = np.zeros((len(sides), width), np.int64)
    feeds: dict[int, list[tuple[int, int, int]]] = {side: [] for side in sides}
    for grid, options in enumerate(lanes):
        for lane, split in enumerate(options):
            if split.side // split.k > largest_child:
                continue
            feeds[split.side // split.k].append((grid, lane, split.k))
            count = max(len(child_splits(split, ks)), 1)
            for choice in range(count):
                extra = choice_bits(choice, count) if objective == "bits" else 0
                prices[grid, lane, choice] = split.k**2 + extra
            # An all-one block is a leaf. In bits its mark is the one pattern no other block has: all zero.
            full_prices[grid, lane] = prices[grid, lane, 0] if objective == "bits" else 0
    return Grids(
        sides=np.array(sides, np.int64),
        starts=np.cumsum([0, *(len(feeds[side]) for side in sides)], dtype=np.int64),
        feeds=np.array([feed for side in sides for feed in feeds[side]], np.int64),
        prices=prices,
        full_prices=full_prices,
        lanes=lanes,
    )
