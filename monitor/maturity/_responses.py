"""How soon threads get an answer: CHAOSS's "Time to First Response"."""

from typing import NamedTuple

import numpy as np

from monitor._times import SECOND
from monitor.graph import NO_THREAD, Contributions, History


class Responses(NamedTuple):
    """Of so many `threads`, the share that is `unanswered` and the median wait of the others."""

    threads: int | None = None
    unanswered: float | None = None
    seconds: float | None = None


def responses(history: History[Contributions], end: int, length: int) -> Responses:
    """For the threads of one window's `length` that are at least a quarter of a window old at `end`.

    A response is a later post by someone else. All is None where no one opens threads.

    >>> day = 86_400 * SECOND
    >>> posts = [("ann", day, "", 1, True), ("bo", 2 * day, "", 1, False), ("cy", day, "", 2, True)]
    >>> responses(Contributions.from_rows(posts), end=28 * day, length=28 * day)
    Responses(threads=2, unanswered=0.5, seconds=86400.0)
    """
    latest = end - length // 4
    posts = history.between(latest - length, end)
    opening = posts.opens & (posts.thread != NO_THREAD) & (posts.time <= latest)
    threads, first = np.unique(posts.thread[opening], return_index=True)
    if not len(threads):
        return Responses()
    opener, opened = posts.member[opening][first], posts.time[opening][first]
    thread = threads.searchsorted(posts.thread).clip(max=len(threads) - 1)
    answers = (
        (threads[thread] == posts.thread) & (posts.member != opener[thread]) & (posts.time > opened[thread])
    )
    answered, earliest = np.unique(thread[answers], return_index=True)
    waits = posts.time[answers][earliest] - opened[answered]
    return Responses(
        len(threads),
        1 - len(answered) / len(threads),
        float(np.median(waits)) / SECOND if len(waits) else None,
    )
