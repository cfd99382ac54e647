"""Giving records their times, and setting aside those whose time cannot be used."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import polars as pl

from monitor._options import ReadOptions
from monitor._times import now
from monitor.sources._records import Records
from monitor.sources._tally import quoted
from monitor.sources._times._plausible import PlausibleRange
from monitor.sources._times._time_format import TimeFormat


@dataclass(frozen=True)
class Timing:
    time_format: TimeFormat
    plausible: PlausibleRange

    @classmethod
    def infer(
        cls, sample: pl.Series, options: ReadOptions, where: str, rest: Iterable[pl.Series] = ()
    ) -> Self:
        time_format = TimeFormat.infer(sample, options, where, rest)
        return cls(time_format, PlausibleRange.infer(time_format.read(sample), options, now()))

    def apply(self, records: Records, column: str = "", reach: int = 0) -> Records:
        """With a `time` in place of what is `written`. A `column` is named in examples."""
        where = f" in column {column}" if column else ""
        frame = records.frame.with_columns(time=self.time_format.read(records.frame["written"]))
        records = Records(frame, records.tally).skip(
            "bad_time", frame["time"].is_null(), lambda row: f"{quoted(row['written'])}{where} is not a date"
        )
        records = records.skip(
            "absurd_time",
            pl.Series(self.plausible.absurd(records.frame["time"].to_numpy(), max(reach, now()))),
            lambda row: f"{quoted(row['written'])}{where} is too far in the past or the future",
        )
        kept = records.frame
        if "id" in frame.columns and len(kept) < len(frame):  # they stay, without a time, to be answered
            lost = frame.filter(~pl.col("time").is_in(kept["time"].implode()).fill_null(False))
            kept = pl.concat([kept, lost.with_columns(time=pl.lit(None, pl.Int64))])
        return Records(kept.drop("written"), records.tally).noting(*self.time_format.notes)


def timing_of(
    records: Records, options: ReadOptions, where: str, time_format: TimeFormat | None = None
) -> Timing:
    """For records that are all at hand. A file format that says how it writes times passes that."""
    written = records.frame["written"]
    sample = written.gather_every(len(written) // 10_000 + 1)
    if time_format is None:
        return Timing.infer(sample, options, where, [written])
    return Timing(time_format, PlausibleRange.infer(time_format.read(sample), options, now()))


def timed(
    records: Records, options: ReadOptions, where: str, time_format: TimeFormat | None = None
) -> Records:
    return timing_of(records, options, where, time_format).apply(records)
