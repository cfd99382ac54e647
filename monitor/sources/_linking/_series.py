"""Graphs without times that have a date in their file's name, and so make a series of snapshots."""

import re
from itertools import pairwise
from pathlib import PurePath

from monitor._times import DAY
from monitor.sources._times._dates import parse_date

_DATE = re.compile(r"(?<![0-9])((?:19|20)[0-9]{2})(?:[-_.]?(0[1-9]|1[0-2])(?:[-_.]?([0-3][0-9]))?)?(?![0-9])")


class Series:
    def __init__(self) -> None:
        self._spans: dict[int, int] = {}

    def add(self, name: str) -> int | None:
        """The start of the day, month or year in the file's name."""
        found = max(_DATE.finditer(PurePath(name).name), key=lambda date: len(date[0]), default=None)
        if not found:
            return None
        year, month, day = found.groups()
        if (date := parse_date(f"{year}-{month or '01'}-{day or '01'}")) is not None:
            self._spans[date] = DAY * (1 if day else 28 if month else 365)
        return date

    @property
    def window(self) -> int | None:
        """The longest window that never holds two graphs. It stays put as months and years are added."""
        gaps = [later - date for date, later in pairwise(sorted(self._spans))]
        shortest = min(gaps or self._spans.values(), default=None)
        for usual, longest in ((28 * DAY, 31 * DAY), (365 * DAY, 366 * DAY)):
            if shortest and usual <= shortest <= longest:
                return usual
        return shortest

    @property
    def closed_until(self) -> int | None:
        window = self.window
        return -(-max(self._spans) // window) * window if window else None
