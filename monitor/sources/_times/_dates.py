"""One date as people and programs write it."""

import re
from datetime import datetime

from monitor._times import HOUR, MINUTE, SECOND, from_datetime

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {
    name[:length]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for length in (3, 4, 9)
}
_ZONE_HOURS: dict[str, float] = {
    **dict.fromkeys(("z", "ut", "utc", "gmt", "wet"), 0),
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"west": 1, "bst": 1, "cet": 1, "met": 1, "cest": 2, "mest": 2, "eet": 2, "eest": 3, "msk": 3},
    **{"jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
    **{
        "ist": 5.5,
        "hkt": 8,
        "sgt": 8,
        "awst": 8,
        "acst": 9.5,
        "sast": 2,
        "brt": -3,
        "hst": -10,
        "mez": 1,
        "mesz": 2,
    },
}
_CLOCK = re.compile(
    r"(?:t|(?<=/\d{4}):|(?<![\d:+]))(?P<hour>\d\d?):(?P<minute>\d\d?)"
    r"(?::(?P<second>\d\d?)(?:[.,](?P<fraction>\d+))?)?\s*(?:(?P<half>[ap])\.?m\b\.?)?"
    r"\s*(?:(?:utc|gmt)?\s*(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?!\d)(?:\s*[a-z]{1,5}\b)?"
    r"|(?P<zone>[a-z]{1,5})\b(?P<summer> dst\b)?)?",
    re.ASCII,
)
_FILLER = re.compile(
    r"\(.*\)|\[.*\]|\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|\b(?:at|of)\b|(?<=\d)(?:st|nd|rd|th)\b"
)
_YEAR_BEFORE_OFFSET = re.compile(r"( \d\d?:\d\d:\d\d)( \d{4})(?= [-+a-z])")  # as git log has it
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)", re.ASCII)


def parse_date(text: str, *, day_first: bool = False) -> int | None:
    """Read ISO 8601, mail, log and spreadsheet dates. Without an offset, a time is taken as UTC.

    Year, month and day must all be there: nothing is filled in from today's date.
    """
    if len(text) > 100:
        return None
    text = " ".join(text.split())
    try:
        if compact := _COMPACT.fullmatch(text):
            return from_datetime(datetime.fromisoformat("{}-{}-{}T{}:{}:{}".format(*compact.groups())))
        if not text.isdigit() or len(text) == 8:
            return from_datetime(datetime.fromisoformat(text))
    except (ValueError, OverflowError):
        pass
    text = _YEAR_BEFORE_OFFSET.sub(r"\2\1", _FILLER.sub(" ", text.lower()))
    time_format = _CLOCK.search(text)
    rest = f"{text[: time_format.start()]} {text[time_format.end() :]}" if time_format else text
    day, since_midnight = _midnight(rest, day_first), _since_midnight(time_format) if time_format else 0
    return None if day is None or since_midnight is None else day + since_midnight


def _midnight(text: str, day_first: bool) -> int | None:
    parts = re.findall(r"[0-9]+|[^\W\d]+", text)
    if len(parts) != 3 or ":" in text:
        return None
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif second in _MONTHS or (day_first and first not in _MONTHS):
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    try:
        century = {2: 1900 if int(year) >= 69 else 2000, 3: 1900, 4: 0}[len(year)]  # as RFC 5322 has it
        return from_datetime(datetime(century + int(year), _MONTHS.get(month) or int(month), int(day)))  # noqa: DTZ001
    except (ValueError, KeyError, OverflowError):
        return None


def _since_midnight(time_format: re.Match[str]) -> int | None:
    hour, minute, second = (
        int(time_format["hour"]),
        int(time_format["minute"]),
        int(time_format["second"] or 0),
    )
    if time_format["half"]:
        hour = hour % 12 + (12 if time_format["half"] == "p" else 0) if hour <= 12 else 99
    if (hour, minute, second) > (24, 0, 0) or minute > 59 or second > 60:
        return None
    if time_format["sign"]:
        offset = int(time_format["sign"] + "1") * (
            int(time_format["hours"]) * HOUR + int(time_format["minutes"] or 0) * MINUTE
        )
    elif (time_format["zone"] or "z") in _ZONE_HOURS:
        offset = int((_ZONE_HOURS[time_format["zone"] or "z"] + bool(time_format["summer"])) * HOUR)
    else:
        return None
    fraction = int((time_format["fraction"] or "").ljust(6, "0")[:6])
    return hour * HOUR + minute * MINUTE + second * SECOND + fraction - offset
