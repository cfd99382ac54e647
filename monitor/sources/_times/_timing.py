"""Giving records their times, and setting aside those whose time cannot be used."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import polars as pl

from monitor._options import ReadOptions
from monitor._times import now
from monitor.sources._records import Records
from monitor.sources._tally import quoted
from monitor.sources._times._clock import Clock
from monitor.sources._times._era import Era


@dataclass(frozen=True)
class Timing:
    clock: Clock
    era: Era

    @classmethod
    def infer(
        cls, sample: pl.Series, options: ReadOptions, where: str, rest: Iterable[pl.Series] = ()
    ) -> Self:
        clock = Clock.infer(sample, options, where, rest)
        return cls(clock, Era.infer(clock.read(sample), options, now()))

    def apply(self, records: Records, column: str = "", reach: int = 0) -> Records:
        """With a `time` in place of what is `written`. A `column` is named in examples."""
        where = f" in column {column}" if column else ""
        frame = records.frame.with_columns(time=self.clock.read(records.frame["written"]))
        records = Records(frame, records.tally).skip(
            "bad_time", frame["time"].is_null(), lambda row: f"{quoted(row['written'])}{where} is not a date"
        )
        records = records.skip(
            "absurd_time",
            pl.Series(self.era.absurd(records.frame["time"].to_numpy(), max(reach, now()))),
            lambda row: f"{quoted(row['written'])}{where} is too far in the past or the future",
        )
        kept = records.frame
        if "id" in frame.columns and len(kept) < len(frame):  # they stay, without a time, to be answered
            lost = frame.filter(~pl.col("time").is_in(kept["time"].implode()).fill_null(False))
            kept = pl.concat([kept, lost.with_columns(time=pl.lit(None, pl.Int64))])
        return Records(kept.drop("written"), records.tally).noting(*self.clock.notes)


def timing_of(records: Records, options: ReadOptions, where: str, clock: Clock | None = None) -> Timing:
    """For records that are all at hand. A format that says how it writes its times passes its `clock`."""
    written = records.frame["written"]
    sample = written.gather_every(len(written) // 10_000 + 1)
    if clock is None:
        return Timing.infer(sample, options, where, [written])
    return Timing(clock, Era.infer(clock.read(sample), options, now()))


def timed(records: Records, options: ReadOptions, where: str, clock: Clock | None = None) -> Records:
    return timing_of(records, options, where, clock).apply(records)
