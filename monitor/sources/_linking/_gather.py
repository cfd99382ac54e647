"""From all that a source holds to its log."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.graph import Longs
from monitor.sources._identities import Identities
from monitor.sources._linking._continuation import Continuation
from monitor.sources._linking._log_builder import LogBuilder
from monitor.sources._linking._posts import link
from monitor.sources._linking._series import Series
from monitor.sources._linking._stated import are_stated
from monitor.sources._log import Log
from monitor.sources._members._identity import Identity
from monitor.sources._members._suspects import suspects
from monitor.sources._records import Content, Records
from monitor.sources._tally import Tally, require_mostly_readable

_SUSPECTS = "members that may be bots, and were kept: {:,}; `nop-monitor members` lists them"


@dataclass
class Gathering:
    """Pairs are taken as they come. Posts wait for the end, since a parent may come after its reply."""

    name: str
    options: ReadOptions
    several: bool = False
    """The source is a folder, a pattern or an archive, where a graph may have its date in its name."""
    watched: bool = False
    more: Callable[[], Records | None] | None = None
    """An origin that is `watched` sets this if it can give the posts that it gains, and only those."""
    post_times: Longs = field(init=False)
    whole_since: dict[str, int] = field(default_factory=dict)
    """The first time of each source that shows all its history, so that a record gone was withdrawn."""

    def __post_init__(self) -> None:
        self.post_times = np.empty(0, np.int64)
        self._identity = Identity(self.options)
        self._builder = LogBuilder(self._identity)
        self._series = Series()
        self._posts: list[Records] = []
        self._listed: dict[str, None] = {}
        self._directed = not self.options.undirected
        self._timed: dict[bool, str] = {}

    def log(self, contents: Iterable[Content]) -> Log:
        for content in contents:
            self._add(content)
        if self._posts:
            self._posts = [Records.concat(self._posts)]
            self._link(self._posts[0])
        require_mostly_readable(self._builder.tally)
        log = Log(self.name, self._builder.interactions(directed=self._directed), self._builder.tally)
        if False in self._timed:
            members = dict.fromkeys(map(self._identity.member, self._listed))
            return replace(
                log, timed=False, listed=tuple(filter(None, members)), identities=self._identities({})
            )
        contributions = self._builder.contributions()
        doubted = suspects(log.interactions, contributions)
        return replace(
            log,
            tally=log.tally + Tally(notes=(_SUSPECTS.format(len(doubted)),) if doubted else ()),
            window=self._series.window,
            closed_until=self._series.closed_until,
            contributions=contributions,
            identities=self._identities(doubted),
        )

    def continuation(self, log: Log) -> Continuation | None:
        if not (self.more and self._posts):
            return None
        return Continuation(log, self._posts[0].frame, self._identity, self.more)

    def perishable_times(self, log: Log) -> Longs:
        """Of the records that may leave the source though they were right, as when a file is rotated."""
        return self.post_times if len(self.post_times) or self.whole_since else log.interactions.time

    def _identities(self, doubted: dict[str, str]) -> Identities:
        return Identities(self._identity.other_names, self._identity.bots, doubted)

    def _link(self, posts: Records) -> None:
        self.post_times = np.append(self.post_times, posts.frame["time"].drop_nulls().to_numpy())
        self._builder.add_posts(*link(posts, self._identity))

    def _add(self, content: Content) -> None:
        date = self._series.add(content.name) if self.several and not content.timed else None
        timed = content.timed or date is not None
        self._timed.setdefault(timed, content.name)
        if len(self._timed) > 1:
            raise InputError(
                f"{self._timed[True]} has times but {self._timed[False]} has none; "
                "choose the files with a pattern, or give each graph a date in its name"
            )
        self._directed &= content.directed
        self._identity.introduce(content.other_names)
        self._listed |= dict.fromkeys(content.listed or ())
        with closing(_ahead(content.records)) as coming:
            for records in coming:
                if date is not None:
                    records = replace(records, frame=records.frame.with_columns(time=pl.lit(date, pl.Int64)))
                if are_stated(records):  # they are all of their platform's, and their ids are its own
                    self._link(records)
                elif records.are_posts:
                    self._posts.append(records)
                else:
                    self._builder.add(records, directed=content.directed and not self.options.undirected)
                if not timed and content.listed is None:
                    self._listed |= dict.fromkeys(_in_order_of_appearance(records.frame))


def _ahead(records: Iterable[Records]) -> Generator[Records, None, None]:
    """Unpacks and parses the next records while the caller works on the last."""
    rest = iter(records)
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, rest, None)
        while ready := coming.result():
            coming = reader.submit(next, rest, None)
            yield ready


def _in_order_of_appearance(pairs: pl.DataFrame) -> list[str]:
    names = pairs.select(pl.concat_arr("source", "target").arr.explode()).to_series()
    return names.drop_nulls().unique(maintain_order=True).to_list()
