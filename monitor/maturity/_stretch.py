"""A stretch of 28 days, summed up. A year is put together from these, so its rows are read only once."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from monitor._times import DAY
from monitor.graph import (
    NO_AREA,
    Contributions,
    Ids,
    Interactions,
    Longs,
    Traces,
    member_keys,
    pack,
    run_starts,
    unpack,
)

STRETCH_DAYS = 28
STRETCH = STRETCH_DAYS * DAY
STRETCHES_A_YEAR = 13
YEAR = STRETCHES_A_YEAR * STRETCH
QUARTER, HALF_YEAR = 3, 6  # stretches

Keys: TypeAlias = NDArray[np.uint64]

_MOST_TIES = 50_000


@dataclass(frozen=True, eq=False)
class Stretch:
    """What happened in `(index * STRETCH, (index + 1) * STRETCH]`. This is also the stored form.

    Members are known by their `keys` alone. Bit `d` of `days` says that the member contributed on day `d`.
    A row of `ties` holds two members and their interactions; a row of `practice` holds a member, an area and
    the days that the one spent on the other. A very large stretch keeps only the ties whose `tie_keys` are
    at most `tie_limit`, which is a random sample, and the same one in every stretch.
    """

    index: int
    keys: Keys
    days: NDArray[np.uint32]
    ties: Ids
    tie_limit: int
    areas: tuple[str, ...]
    practice: Ids

    @classmethod
    def of(cls, traces: Traces, index: int) -> Self:
        start = index * STRETCH
        pairs = traces.interactions.between(start, start + STRETCH).compact()
        posts = traces.contributions.between(start, start + STRETCH).compact()
        keys, place = np.unique(member_keys([*pairs.names, *posts.names]), return_inverse=True)
        in_pairs, in_posts = np.split(place.astype(np.int32), [len(pairs.names)])
        source, target, poster = in_pairs[pairs.source], in_pairs[pairs.target], in_posts[posts.member]

        pair_day, post_day = ((rows.time - start - 1) // DAY for rows in (pairs, posts))
        doers = [(poster, post_day), (source, pair_day)]
        if not pairs.directed:
            plain = ~_come_from_posts(pairs, source, target, posts, poster)
            doers[1:] = [(end[plain], pair_day[plain]) for end in (source, target)]
        days = np.zeros(len(keys), np.uint32)
        for member, day in doers:
            np.bitwise_or.at(days, member, (1 << day).astype(np.uint32))

        ties, tie_limit = _sampled(_counted(np.minimum(source, target), np.maximum(source, target)), keys)
        placed = (posts.areas != NO_AREA)[posts.area]
        member_day, area = unpack(np.unique(pack(poster * STRETCH_DAYS + post_day, posts.area)[placed]))
        practice = _counted(member_day // STRETCH_DAYS, area)
        return cls(index, keys, days, ties, tie_limit, tuple(posts.areas), practice)

    def renamed(self, new_keys: Mapping[int, int]) -> Self:
        """With other keys for the members. Those who get none are left out."""
        keys = np.array([new_keys.get(key, 0) for key in self.keys.tolist()], np.uint64)
        stays = keys != 0
        return replace(
            self,
            keys=keys,
            days=self.days * stays,
            ties=self.ties[stays[self.ties[:, 0]] & stays[self.ties[:, 1]]],
            practice=self.practice[stays[self.practice[:, 0]]],
        )


def tie_keys(keys: Keys, ties: Ids) -> Keys:
    """A fixed pseudo-random number for each tie."""
    return keys[ties[:, 0]] + keys[ties[:, 1]]


def _come_from_posts(
    pairs: Interactions, source: Ids, target: Ids, posts: Contributions, poster: Ids
) -> NDArray[np.bool_]:
    """Whether one end of the interaction posted at that moment. The other was then merely answered."""
    if not len(posts):
        return np.zeros(len(pairs), np.bool_)
    moment = posts.time.searchsorted(pairs.time)
    posted = pack(posts.time.searchsorted(posts.time), poster)
    by_either = np.isin(pack(moment, source), posted) | np.isin(pack(moment, target), posted)
    return np.asarray(by_either & (posts.time.take(moment, mode="clip") == pairs.time))


def _counted(one: Ids, other: Ids) -> Ids:
    """Each distinct pair, and how often it occurs."""
    pairs: Longs = np.sort(pack(one, other))
    starts = np.flatnonzero(run_starts(pairs))
    counts = np.diff(starts, append=len(pairs)).astype(np.int32)
    return np.column_stack((*unpack(pairs[starts]), counts))


def _sampled(ties: Ids, keys: Keys) -> tuple[Ids, int]:
    if len(ties) <= _MOST_TIES:
        return ties, 2**64 - 1
    drawn = tie_keys(keys, ties)
    limit = np.partition(drawn, _MOST_TIES)[_MOST_TIES]
    return ties[drawn <= limit], int(limit)
