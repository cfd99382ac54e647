"""What a year's closed stretches show of structure: whether the core's ties last, and who works on what."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from monitor.compression import dfs_order, tree_bits
from monitor.graph import Graph, Ids, Longs, null_two_mode_graph, pack, renumber, unpack
from monitor.maturity._behaviour import effective_count, share_of
from monitor.maturity._people import Register
from monitor.maturity._signals import Estimate
from monitor.maturity._stretch import STRETCHES_A_YEAR, tie_keys

_THIS_YEAR = range(1, STRETCHES_A_YEAR + 1)  # places in a register, whose first stretch is still open
_LAST_YEAR = range(STRETCHES_A_YEAR + 1, 2 * STRETCHES_A_YEAR + 1)
_FEWEST_OF_A_SIDE = 3
_FEWEST_TIES = 15
_DRAWS = 2
_MAIN_FROM = 0.2
_FEWEST_MAIN_DAYS = 26
_MOST_MAIN_AREAS = 10


def lasting_ties(register: Register, core: NDArray[np.bool_]) -> Estimate | None:
    """Of this year's interactions within the core, the share on ties that were there the year before."""
    limit = min(each.tie_limit for each in register.stretches[1:])

    def within_core(ages: range) -> tuple[NDArray[np.uint64], Ids]:
        keys, counts = [], []
        for age in ages:
            stretch, inside = register.stretches[age], core[register.numbers[age]]
            ties = stretch.ties[inside[stretch.ties[:, 0]] & inside[stretch.ties[:, 1]]]
            keys.append(tie_keys(stretch.keys, ties))
            counts.append(ties[:, 2])
        return np.concatenate(keys), np.concatenate(counts)

    keys, counts = within_core(_THIS_YEAR)
    ties, tie = np.unique(keys[keys <= limit], return_inverse=True)
    if not len(ties):
        return None
    interactions = np.bincount(tie, counts[keys <= limit]).astype(np.float64)
    lasting = np.isin(ties, within_core(_LAST_YEAR)[0])
    return share_of(interactions[lasting].sum() / interactions.sum(), effective_count(interactions))


class MainArea(NamedTuple):
    """`top_share` of the member-days on it are one member's."""

    name: str
    top_share: float


@dataclass(frozen=True, eq=False)
class Practice:
    """Who worked on what in the closed year: on `days[i]` days, `member[i]` worked on `areas[area[i]]`.

    Each pair has one row, and the rows are sorted by area.
    """

    areas: Sequence[str]
    area: Ids
    member: Ids
    days: Longs

    @classmethod
    def of(cls, register: Register) -> Self:
        areas = sorted({area for age in _THIS_YEAR for area in register.stretches[age].areas})
        number = {area: place for place, area in enumerate(areas)}
        pairs, days = [], []
        for age in _THIS_YEAR:
            stretch = register.stretches[age]
            places = np.array([number[name] for name in stretch.areas], np.int32)
            member, area, count = stretch.practice.T
            pairs.append(pack(places[area], register.numbers[age][member]))
            days.append(count)
        distinct, row = np.unique(np.concatenate(pairs), return_inverse=True)
        return cls(areas, *unpack(distinct), np.bincount(row, np.concatenate(days)).astype(np.int64))

    @property
    def totals(self) -> Longs:
        """Each area's member-days."""
        return np.bincount(self.area, self.days, len(self.areas)).astype(np.int64)

    @property
    def tops(self) -> Longs:
        """The days of each area's busiest member."""
        tops = np.zeros(len(self.areas), np.int64)
        np.maximum.at(tops, self.area, self.days)
        return tops

    def members_of(self, area: int) -> list[int]:
        """The busiest first."""
        rows = slice(*self.area.searchsorted([area, area + 1]))
        members: list[int] = self.member[rows][np.argsort(-self.days[rows], kind="stable")].tolist()
        return members

    def main_areas(self, activity: int) -> tuple[MainArea, ...]:
        """The largest of those that were worked on in a fifth of the year's member-days."""
        totals, tops = self.totals, self.tops
        return tuple(
            MainArea(self.areas[area], float(tops[area] / totals[area]))
            for area in np.argsort(-totals, kind="stable")[:_MOST_MAIN_AREAS]
            if totals[area] >= max(_MAIN_FROM * activity, _FEWEST_MAIN_DAYS)
        )


def practice_gain(member: Ids, area: Ids, seed: int) -> Estimate | None:
    """The structure gain of the graph that ties each `member[i]` to `area[i]`.

    That is `1 - bits(graph) / bits(null graphs)`, in the order and the tree of Shi et al., "Optimizing K²
    Trees". The null graphs keep how many areas each member has, and how many members each area. With no
    triangles the order is decided by degrees and chance, so each draw numbers both sides anew. The error is
    how much one null graph differs from another. None for a graph too small to have a shape.

    Sixty members in ten teams, each of which keeps to six areas:

    >>> member, place = np.divmod(np.arange(360, dtype=np.int32), 6)
    >>> practice_gain(member, member // 6 * 6 + place, seed=0).value > 0.3
    True
    """
    if len(member) < _FEWEST_TIES:
        return None
    members, member, _ = renumber(int(member.max()) + 1, member, member)
    areas, area, _ = renumber(int(area.max()) + 1, area, area)
    left, right = len(members), len(areas)
    chance, real, null = np.random.default_rng(seed % 2**64), [], []
    for _ in range(_DRAWS):
        graph = Graph.from_ties(
            left + right, chance.permutation(left)[member], left + chance.permutation(right)[area]
        )
        if min(left, right) < _FEWEST_OF_A_SIDE or graph.ties < _FEWEST_TIES:
            return None
        real.append(_bits(graph))
        null.append(_bits(null_two_mode_graph(graph, left, seed=int(chance.integers(2**63)))))
    mean = statistics.fmean(null)
    return Estimate(1 - statistics.fmean(real) / mean, float(np.std(null, ddof=1)) / mean)


def pooled(gains: Sequence[Estimate]) -> Estimate:
    """Successive years share most of their rows, so pooling steadies the error but does not shrink it."""
    error = math.sqrt(statistics.fmean(each.error**2 for each in gains))
    return Estimate(statistics.fmean(each.value for each in gains), error * math.sqrt(1 + 1 / len(gains)))


def _bits(graph: Graph) -> int:
    return tree_bits(graph.take(dfs_order(graph)))
