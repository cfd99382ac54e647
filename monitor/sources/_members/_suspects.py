"""Members that behave like bots. They are pointed out and kept, since a person may do any of this."""

import re

import numpy as np
import polars as pl
from numpy.typing import NDArray

from monitor._times import HOUR, MINUTE, SECOND
from monitor.graph import NO_THREAD, Contributions, Ids, Interactions, Longs, Names

_MOST_ROWS = 200_000
_NAME = re.compile(r"(?:[a-z0-9]Bot|\b(?i:bot|robot|jenkins|automation))(?:@.*)?$")
_NIGHT_HOURS = 6


def suspects(interactions: Interactions, contributions: Contributions) -> dict[str, str]:
    """Each with the reason. A long log is sampled."""
    if len(contributions):
        names, member, time = contributions.names, contributions.member, contributions.time
    elif interactions.directed:
        names, member, time = interactions.names, interactions.source, interactions.time
    else:
        return {}
    step = len(time) // _MOST_ROWS + 1
    posts = pl.DataFrame({"member": member[::step], "time": time[::step]}).unique()
    member, time = posts["member"].to_numpy(), posts["time"].to_numpy()
    found = dict.fromkeys(_named_like_bots(names, member), "has a name like a bot's")
    found |= dict.fromkeys(names[_sleepless(member, time)], "is active at all hours")
    found |= dict.fromkeys(
        names[_punctual(member, time)], "nearly always posts at the same minute of the hour"
    )
    found |= dict.fromkeys(names[_instant(contributions)], "answers new threads within seconds")
    return found


def _named_like_bots(names: Names, member: Ids) -> list[str]:
    return [name for name in names[np.flatnonzero(np.bincount(member) >= 10)] if _NAME.search(name)]


def _sleepless(member: Ids, time: Longs) -> Longs:
    """Over a sixth of 200 posts or more fall in the quietest quarter of the day, unlike those of the rest."""
    busy, own, others = _counts(member, time // HOUR % 24, 24, at_least=200)
    return busy[(_night_share(own) > 1 / 6) & (_night_share(others) < 0.21)]


def _night_share(hours: Longs) -> NDArray[np.float64]:
    nights = np.sum([np.roll(hours, shift, axis=1) for shift in range(_NIGHT_HOURS)], axis=0)
    return nights.min(axis=1) / np.maximum(hours.sum(axis=1), 1)  # type: ignore[no-any-return]


def _punctual(member: Ids, time: Longs) -> Longs:
    """Nine in ten of 30 posts or more, at a minute that is nothing special for the rest."""
    busy, own, others = _counts(member, time // MINUTE % 60, 60, at_least=30)
    usual = np.arange(len(busy)), own.argmax(axis=1)
    return busy.compress((own[usual] >= 0.9 * own.sum(axis=1)) & (others[usual] < 0.2 * others.sum(axis=1)))


def _counts(member: Ids, slot: Longs, slots: int, at_least: int) -> tuple[Longs, Longs, Longs]:
    """The members with enough posts, and for each of them their own and everyone else's posts by slot."""
    busy = np.flatnonzero(np.bincount(member) >= at_least)
    theirs = np.isin(member, busy)
    cells = np.searchsorted(busy, member[theirs]) * slots + slot[theirs]
    own = np.bincount(cells, minlength=len(busy) * slots).reshape(-1, slots)
    return busy, own, np.bincount(slot, minlength=slots) - own


def _instant(contributions: Contributions) -> Longs:
    """Within a minute, in four of five of the ten or more threads that they joined, unlike the rest."""
    recent = contributions[-_MOST_ROWS:]
    posts = pl.DataFrame({name: getattr(recent, name) for name in ("member", "thread", "opens", "time")})
    openers = posts.filter("opens", pl.col("thread") != NO_THREAD).unique("thread", keep="first")
    waits = (
        posts.join(openers, on="thread", suffix="_opener")
        .filter(pl.col("member") != pl.col("member_opener"))
        .group_by("member", "thread")
        .agg(quick=(pl.col("time") - pl.col("time_opener")).min().is_between(1, 60 * SECOND))
    )
    own = waits.group_by("member").agg(pl.col("quick").sum(), threads=pl.len())
    quick, threads = pl.col("quick"), pl.col("threads")
    unlike = quick.sum() - quick <= 0.2 * (threads.sum() - threads)
    return own.filter(threads >= 10, quick >= 0.8 * threads, unlike)["member"].to_numpy()
