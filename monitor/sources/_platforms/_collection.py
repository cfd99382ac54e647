"""From the entries that a platform makes of its records to the content of a source."""

from collections.abc import Iterable

import polars as pl

from monitor._options import ReadOptions
from monitor.sources._platforms._accounts import name_members
from monitor.sources._platforms._post import Account, Entry, Named, Post, Skip
from monitor.sources._records import NAMES, Collector, Content, Records
from monitor.sources._tally import Tally
from monitor.sources._times._time_format import TimeFormat
from monitor.sources._times._timing import timed

_SCHEMA = {
    **dict.fromkeys(("source", "written", "id", "parent", "addressee", "thread"), pl.String),
    **{"opens": pl.Boolean, "follows": pl.Boolean, "channel": pl.String, "to": NAMES, "area": NAMES},
}


class Collection:
    """All posts of one platform. They hold numbers for their accounts until every name is known."""

    def __init__(self) -> None:
        self.lost = Tally()
        """Records that could not be handed over, and notes on them."""
        self._posts = Collector(_SCHEMA)
        self._numbers: dict[Named, str] = {}

    def add(self, place: str, number: int, entries: Iterable[Entry], *, counting: bool = False) -> int:
        """The entries of one record, at a place like "log.json line". Returns the number that follows.

        If `counting`, each post has a number of its own.
        """
        start, used = number, False
        for entry in entries:
            if isinstance(entry, Account):
                self._number(entry)
                continue
            if isinstance(entry, Post):
                self._posts.add(place, number, self._row(entry))
            else:
                self._posts.skip(entry.reason, f"{place} {number}: {entry.why}")
            number, used = number + counting, True
        if not used:
            self.add(place, number, [Skip()])
        return max(number, start + 1)

    def meet(self, account: Account) -> None:
        """An account that is no record of its own."""
        self._number(account)

    def content(self, name: str, options: ReadOptions, time_format: TimeFormat | None = None) -> Content:
        records = self._posts.records()
        records = timed(Records(records.frame, records.tally + self.lost), options, name, time_format)
        last_use = dict(
            records.frame.drop_nulls("time").group_by("source").agg(pl.col("time").max()).iter_rows()
        )
        met = sorted(self._numbers, key=lambda each: last_use.get(self._numbers[each], 0))
        members, other_names = name_members(met)
        names = {number: members[each] for each, number in self._numbers.items()}
        return Content(name, [records.renamed(names, "source", "addressee", "to")], other_names=other_names)

    def _row(self, post: Post) -> tuple[object, ...]:
        return (
            *(self._number(post.author), post.time, post.id, post.parent, self._number(post.addressee)),
            *(post.thread, post.opens, post.follows, post.channel),
            [self._number(each) for each in post.to] or None,
            [area for area in post.areas if area] or None,
        )

    def _number(self, named: Named | None) -> str | None:
        if named is None:
            return None
        return self._numbers.get(named) or self._numbers.setdefault(named, str(len(self._numbers)))
