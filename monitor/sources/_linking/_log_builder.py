"""From written names to members: pairs become interactions, and posts contributions."""

import numpy as np
import polars as pl
import xxhash
from numpy.typing import NDArray

from monitor.graph import NO_AREA, NO_THREAD, Contributions, Ids, Interactions
from monitor.sources._linking._numbering import Numbering
from monitor.sources._members._identity import Identity
from monitor.sources._records import OPENER, Records, Row
from monitor.sources._tally import Tally, quoted

_NOBODY, _BOT = -1, -2


class LogBuilder:
    """Gathers records. Each distinct name is looked at once, however often it is written."""

    def __init__(self, identity: Identity) -> None:
        self.tally = Tally()
        self._identity = identity
        self._members: dict[str, int] = {}
        self._written = Numbering()
        self._member_of = np.array([_NOBODY], np.int32)
        self._columns = bytearray(), bytearray(), bytearray()  # they grow in place, unlike arrays
        self._contributions: list[pl.DataFrame] = []

    def add(self, pairs: Records, *, directed: bool) -> Tally:
        """Returns the account of these records alone.

        A pair is also kept as a contribution where its interaction would not tell all: when it has an area,
        or when its source reaches no one.
        """
        frame = pairs.frame
        one, other = self._numbers(frame["source"]), self._numbers(frame["target"])
        readable = other != _NOBODY
        if "opener" in frame.columns:
            readable |= frame["opener"].to_numpy()
        if "area" in frame.columns:
            self._contribute(frame, one, readable)
            if not directed:
                self._contribute(frame, other, one != _NOBODY)
        elif directed:
            self._contribute(frame, one, readable & ((other < 0) | (one == other)))
        return self._interact(pairs, one, other)

    def add_posts(self, pairs: Records, contributions: pl.DataFrame) -> None:
        """Takes what `link` makes of posts."""
        self._interact(pairs, self._numbers(pairs.frame["source"]), self._numbers(pairs.frame["target"]))
        self._contribute(contributions, self._numbers(contributions["source"]))

    def contributions(self) -> Contributions:
        """All that was added."""
        if not self._contributions:
            return Contributions.none()
        frame = pl.concat(self._contributions)
        area, areas = Numbering().number(frame["area"])
        thread, threads = Numbering().number(frame["thread"])
        return Contributions.from_columns(
            list(self._members),
            areas.to_list(),
            member=frame["member"],
            area=area - 1,
            thread=np.fromiter(map(_thread_key, threads), np.int64, len(threads))[thread - 1],
            opens=frame["opens"],
            time=frame["time"],
        )

    def interactions(self, *, directed: bool) -> Interactions:
        """All that was added. The builder is spent afterwards."""
        columns = map(np.frombuffer, self._columns, (np.int32, np.int32, np.int64))
        return Interactions.from_columns(list(self._members), *columns, directed=directed)

    def _interact(self, records: Records, one: Ids, other: Ids) -> Tally:
        time = records.frame["time"].to_numpy()
        lower = np.minimum(one, other)
        kept = (lower >= 0) & (one != other)
        if not kept.all():
            lost = np.flatnonzero(~kept)
            records = Records(records.frame[lost].with_columns(lower=pl.Series(lower[lost])), records.tally)
            if "opener" in records.frame.columns:
                records = records.skip("opener", records.frame["opener"], lambda _: OPENER)
            records = records.skip("bot", records.frame["lower"] == _BOT, self._name_the_bot)
            records = records.skip("missing_member", records.frame["lower"] == _NOBODY, _name_the_gap)
            records = records.skip("self", records.frame["lower"] >= 0, _name_the_member)
            one, other, time = one[kept], other[kept], time[kept]
        for column, more in zip(self._columns, (one, other, time), strict=True):
            column.extend(more.data)
        tally = records.tally + Tally(candidates=len(time))
        self.tally += tally
        return tally

    def _contribute(self, frame: pl.DataFrame, members: Ids, which: NDArray[np.bool_] | bool = True) -> None:
        rows = np.flatnonzero(which & (members >= 0))
        if not len(rows):
            return
        defaults = {"area": pl.lit(NO_AREA), "thread": pl.lit(""), "opens": pl.lit(False)}
        absent = {name: default for name, default in defaults.items() if name not in frame.columns}
        found = frame[rows].with_columns(**absent).select("time", *defaults, member=pl.Series(members[rows]))
        if isinstance(found.schema["area"], pl.List):
            found = found.explode("area", empty_as_null=True)
        area = pl.col("area").cast(pl.String).str.strip_chars().fill_null(NO_AREA)
        self._contributions.append(found.with_columns(area, pl.col("thread").fill_null("")))

    def _numbers(self, names: pl.Series) -> Ids:
        written, new = self._written.number(names.fill_null(""))
        if len(new):
            members = np.fromiter(map(self._number, new.to_list()), np.int32, len(new))
            self._member_of = np.concatenate((self._member_of, members))
        return self._member_of.take(written)

    def _number(self, written: str) -> int:
        member = self._identity.member(written)
        if not member:
            return _BOT if member is None else _NOBODY
        return self._members.setdefault(member, len(self._members))

    def _name_the_bot(self, row: Row) -> str:
        source = row["source"] or ""
        return f"{quoted(source if self._identity.member(source) is None else row['target'])} is a bot"


def _thread_key(name: str) -> int:
    """The same in every run and release, since it is stored."""
    return xxhash.xxh3_64_intdigest(name.encode()) >> 1 if name else NO_THREAD


def _name_the_gap(row: Row) -> str:
    return f"the {'target' if (row['source'] or '').strip() else 'source'} is empty"


def _name_the_member(row: Row) -> str:
    return f"{quoted(row['source'])} is both source and target"
