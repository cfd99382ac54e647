"""How a column of times is written."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Self

import numpy as np
import polars as pl

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor._times import DAY, SECOND, from_datetime
from monitor.sources._tally import quoted
from monitor.sources._times._dates import parse_date
from monitor.sources._times._plausible import RECENT

_MICROSECONDS = {"s": SECOND, "ms": 1_000, "us": 1, "d": DAY}
_EPOCH_UNITS = (("s", 1e11), ("ms", 1e14), ("us", 1e17), ("ns", np.inf))
_SPREADSHEET_1970 = 25_569
_FAR = 1 << 62
_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ])\d\d:\d\d:\d\d(\.\d+)?(?:(Z| UTC|\+00:00)|( ?[-+]\d\d(?::?\d\d)?))?")
_ISO_FORMS = 6
_DAY_AND_MONTH = r"^\D*(\d\d?)([-/.]) ?(\d\d?)[-/.] ?\d\d"
_COMPACT_DATE = r"^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{6})?$"
_ZONELESS = re.compile(r"(?<![-+\d:])\d\d?(:\d\d){1,2}([.,]\d+)?( ?[ap]m)?$", re.IGNORECASE)


class OpenOrderError(InputError):
    """No date tells whether the day or the month comes first."""


@dataclass(frozen=True)
class TimeFormat:
    """How to read a column of times."""

    unit: str | None = None
    """Of numbers. None tells seconds, ms, µs and ns apart by their size."""
    pattern: str | None = None
    day_first: bool | None = None
    digits_are_dates: bool = False
    notes: tuple[str, ...] = field(default=(), repr=False)

    @classmethod
    def infer(
        cls, sample: pl.Series, options: ReadOptions, where: str, rest: Iterable[pl.Series] = ()
    ) -> Self:
        """From the first values. Only when they leave day and month open is the `rest` looked at."""
        if options.time_format:
            return cls(pattern=options.time_format)
        values = sample.cast(pl.String).str.strip_chars().replace("", None).drop_nulls()
        numbers = _numbers(values).drop_nulls()
        if 2 * len(numbers) <= len(values):
            day_first = options.day_first
            zoneless = any(map(_ZONELESS.search, values.head(1)))
            return cls(
                options.time_unit,
                day_first=_day_comes_first(values, rest, where) if day_first is None else day_first,
                notes=("times without an offset were taken as UTC",) if zoneless else (),
            )
        if options.time_unit:
            return cls(options.time_unit)
        if _mostly(values.str.contains(_COMPACT_DATE)):
            return cls(digits_are_dates=True)
        if sample.name.lower() == "year":
            return cls(pattern="%Y")
        if 4 * (numbers.is_between(1900, 2100) & (numbers == numbers.floor())).sum() > 3 * len(numbers):
            return cls(pattern="%Y", notes=("times were read as years; see --time-unit",))
        if _mostly(numbers.is_between(30_000, 60_000)):
            if (numbers == numbers.floor()).all() and not re.search("date|day", sample.name.lower()):
                raise InputError(
                    f"{where}: {quoted(values[0])} may be a spreadsheet date or a count of seconds; "
                    "say which with --time-unit spreadsheet or --time-unit s"
                )
            return cls("spreadsheet", notes=("times were read as spreadsheet dates; see --time-unit",))
        if _mostly(numbers < 1e8):
            return cls(notes=("times were read as seconds from 1970-01-01; see --time-unit",))
        return cls()

    def read(self, column: pl.Series) -> pl.Series:
        """Microseconds, or null for what is not a time."""
        if column.dtype in (pl.Datetime, pl.Date):
            return column.dt.epoch("us")
        if column.dtype == pl.Int64 and not (self.pattern or self.digits_are_dates):
            return self._scale(column)
        text = column.cast(pl.String)
        if self.pattern or self.digits_are_dates:
            return self._one_by_one(text)
        steps = [self._integers] if str(text.first()).isdigit() else []
        steps += [*[_iso_dates] * _ISO_FORMS, self._fractions, self._one_by_one]
        times = steps[0](text)
        if not times.has_nulls():
            return times
        left = times.is_null().arg_true()
        text = text.gather(left).str.strip_chars()
        for step in steps[1:]:  # each takes what those before it could not read
            found = step(text)
            if found.count():
                times.scatter(left, found)
                left, text = left.filter(found.is_null()), text.filter(found.is_null())
        return times

    def _integers(self, text: pl.Series) -> pl.Series:
        return self._scale(text.cast(pl.Int64, strict=False))

    def _fractions(self, text: pl.Series) -> pl.Series:
        return self._integers(text).fill_null(self._scale(_numbers(text)))

    def _scale(self, numbers: pl.Series) -> pl.Series:
        if numbers.null_count() == len(numbers):
            return numbers.cast(pl.Int64)
        if self.unit:
            return _in_unit(numbers, self.unit)
        low, high = (_unit_of(float(value)) for value in (numbers.min(), numbers.max()))  # type: ignore[arg-type]
        if low == high:
            return _in_unit(numbers, low)
        times = _in_unit(numbers, "ns")
        for unit, below in reversed(_EPOCH_UNITS[:-1]):
            times = _in_unit(numbers, unit).zip_with((numbers < below).fill_null(False), times)
        return times

    def _one_by_one(self, text: pl.Series) -> pl.Series:
        known = {value: self._date(value) for value in text.drop_nulls().unique()}
        return pl.Series([known.get(value) for value in text], dtype=pl.Int64)

    def _date(self, text: str) -> int | None:
        if not self.pattern:
            return parse_date(text, day_first=bool(self.day_first))
        text = text.strip().removesuffix(".0") if self.pattern == "%Y" else text.strip()
        try:
            return from_datetime(datetime.strptime(text, self.pattern))  # noqa: DTZ007
        except (ValueError, OverflowError, re.error):
            return None


def _unit_of(number: float) -> str:
    return next(unit for unit, below in _EPOCH_UNITS if number < below)


def _in_unit(numbers: pl.Series, unit: str) -> pl.Series:
    if unit == "spreadsheet":  # its fractions of a day are seldom written finer than a second
        return _in_unit(((numbers.cast(pl.Float64) - _SPREADSHEET_1970) * 86_400).round(), "s")
    if unit == "ns":
        return _in_unit(numbers // 1_000, "us")
    factor = _MICROSECONDS[unit]
    scaled = numbers.clip(-_FAR // factor, _FAR // factor) * factor
    return scaled if scaled.dtype == pl.Int64 else scaled.round().cast(pl.Int64)


def _numbers(text: pl.Series) -> pl.Series:
    """Finite numbers, also with a decimal comma or with their thousands marked."""
    numbers = text.cast(pl.Float64, strict=False)
    if numbers.null_count() > text.null_count():
        cell = pl.first()
        plain = (
            pl.when(cell.str.contains(r"^\d{1,3}([,.'’\s]\d{3}){2,}$"))  # noqa: RUF001
            .then(cell.str.replace_all(r"\D", ""))
            .when(cell.str.contains(r"^\d{1,3}(,\d{3})+\.\d+$"))
            .then(cell.str.replace_all(",", ""))
            .otherwise(cell.str.replace(",", "."))
        )
        numbers = text.to_frame().select(plain.cast(pl.Float64, strict=False)).to_series()
    return numbers.set(~numbers.is_finite().fill_null(True), None)


def _iso_dates(text: pl.Series) -> pl.Series:
    """The fast way, for the one form of ISO 8601 that comes first."""
    found = next(filter(None, map(_ISO.fullmatch, text.head(20).drop_nulls())), None)
    if not found:
        return pl.repeat(None, len(text), dtype=pl.Int64, eager=True)
    gap, fraction, utc, offset = found.groups("")
    form = f"%Y-%m-%d{gap}%H:%M:%S{fraction and '%.f'}{utc}{offset and '%#z'}"
    return text.str.to_datetime(form, time_unit="us", strict=False, cache=False).dt.epoch("us")


def _mostly(flags: pl.Series) -> bool:
    return bool(flags.sum() > 0.9 * len(flags))


def _day_comes_first(sample: pl.Series, rest: Iterable[pl.Series], where: str) -> bool | None:
    """Whether 01/02/2024 is in February, as told by dates that can be read in one way only."""
    dates = sample.filter(sample.str.contains(_DAY_AND_MONTH))
    if dates.is_empty():
        return None
    for values in (part for parts in ([dates], rest) for part in parts):
        first, mark, second = values.cast(pl.String).str.extract_groups(_DAY_AND_MONTH).struct.unnest()
        one, other = first.cast(pl.Int8, strict=False), second.cast(pl.Int8, strict=False)
        days, months = ((one > 12) & (other <= 12)).sum(), ((other > 12) & (one <= 12)).sum()
        if days > 20 * months or (not months and (mark == ".").any()):
            return True
        if months > 20 * days:
            return False
        if days:
            raise InputError(
                f"{where}: some dates have the day first and some the month; "
                "say which are right with --day-first or --month-first"
            )
    raise OpenOrderError(
        f"{where}: {quoted(dates[0])} may have the day or the month first; "
        "say which with --day-first or --month-first"
    )


def looks_like_time(sample: pl.Series) -> bool:
    """Whether most values are dates, or numbers that count from the Unix epoch to 1980 or later."""
    values = sample.drop_nulls().str.strip_chars()
    values = values.gather_every(len(values) // 50 + 1)
    if not values.str.contains(r"\d").any():
        return False
    compact = _mostly(values.str.contains(_COMPACT_DATE))
    times = (
        TimeFormat(digits_are_dates=compact).read(values).fill_null(TimeFormat(day_first=True).read(values))
    )
    dated = _numbers(values).is_null() & times.is_not_null()
    return bool(2 * (dated | times.is_between(*RECENT)).sum() > len(values))
