"""Going on from a reading of posts, without reading them again.

New posts are linked together with the earlier ones that bear on them. What that gives beyond the earlier ones
alone is new. If it gives less, a new post has changed what old ones mean, and everything is read again.
"""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import polars as pl

from monitor.graph import Contributions, Interactions, Longs
from monitor.sources._digest import hashes
from monitor.sources._identities import Identities
from monitor.sources._linking._log_builder import LogBuilder
from monitor.sources._linking._posts import link
from monitor.sources._linking._related import HeldPosts
from monitor.sources._log import Log
from monitor.sources._members._identity import Identity
from monitor.sources._records import Records, RereadError
from monitor.sources._tally import Tally, unreadable


class Gain(NamedTuple):
    """What a source has gained, and those times of its posts that no earlier post has."""

    log: Log
    new_times: Longs


class Continuation:
    """`more` gives the posts that the source has gained since it was last called."""

    def __init__(
        self, log: Log, posts: pl.DataFrame, identity: Identity, more: Callable[[], Records | None]
    ) -> None:
        self._name, self._directed = log.name, log.interactions.directed
        self._held, self._identity, self._more = HeldPosts(posts), identity, more
        self._times = np.unique(_times(posts))

    def gain(self) -> Gain | None:
        """None if there is no new post. Raises `RereadError`, and is of no use after any error."""
        posts = self._more()
        if posts is None or not posts.tally.rows:
            return None
        related = self._held.related_to(posts.frame)
        after = self._linked(Records.concat([Records(related, Tally(len(related))), posts]))
        nothing = Log(self._name, after.interactions[:0], Tally())
        before = self._linked(Records(related, Tally(len(related)))) if len(related) else nothing
        tally = _difference(after.tally, before.tally)
        if unreadable(tally):  # only a whole reading knows their lines
            raise RereadError
        self._held.add(posts.frame)
        times = np.unique(_times(posts.frame))
        places = self._times.searchsorted(times)
        is_new = places == self._times.searchsorted(times, "right")
        self._times = np.insert(self._times, places[is_new], times[is_new])
        members = {*after.interactions.names, *after.contributions.names}
        log = Log(
            self._name,
            after.interactions[_are_new(after.interactions, before.interactions)],
            tally,
            contributions=after.contributions[_are_new(after.contributions, before.contributions)],
            identities=Identities(
                tuple(each for each in self._identity.other_names if each.member in members)
            ),
        )
        return Gain(log, times[is_new])

    def _linked(self, posts: Records) -> Log:
        builder = LogBuilder(self._identity)
        builder.add_posts(*link(posts, self._identity))
        interactions = builder.interactions(directed=self._directed)
        return Log(self._name, interactions, builder.tally, contributions=builder.contributions())


def _are_new(
    after: Interactions | Contributions, before: Interactions | Contributions
) -> np.typing.NDArray[np.bool_]:
    now, then = hashes(after), hashes(before)
    if not np.isin(then, now).all():
        raise RereadError
    return ~np.isin(now, then)


def _difference(after: Tally, before: Tally) -> Tally:
    if Counter(before.skipped) - Counter(after.skipped):
        raise RereadError
    return Tally(
        rows=after.rows - before.rows,
        candidates=after.candidates - before.candidates,
        skipped=dict(Counter(after.skipped) - Counter(before.skipped)),
        extra=after.extra - before.extra,
    )


def _times(posts: pl.DataFrame) -> Longs:
    return posts["time"].drop_nulls().to_numpy()
