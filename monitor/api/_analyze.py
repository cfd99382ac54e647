"""From a source and options, as a person would write them, to an analysis."""

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from typing import Any

from monitor import report, sources
from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor._times import now, parse_duration, parse_time
from monitor.api._analysis import Analysis
from monitor.api._frames import is_frame, read_frame
from monitor.maturity import Extras, Thresholds
from monitor.workers import Workers


def analyze(
    source: Any,
    *,
    window: str | timedelta | None = None,
    step: str | timedelta | None = None,
    until: str | date | None = None,
    thresholds: Mapping[str, float | str] | Iterable[str] = (),
    redundancy: bool = False,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    **reading: Any,
) -> Analysis:
    """The history of the community in `source`: whatever the command takes, or a Polars or pandas frame.

    A list of sources is one community. The options are those of the command, and `reading` takes the reading
    options of a config's `source`. `progress` hears how many windows are done, and of how many. Raises
    `InputError` for bad input.
    """
    length, stride, end = _duration(window), _duration(step), _moment(until)
    options, limits = ReadOptions.from_written(reading), _thresholds(thresholds)
    several = source if isinstance(source, list | tuple) else [source]
    if not (is_frame(source) or all(isinstance(each, str | os.PathLike) for each in several)):
        raise InputError(f"a source is a path or a Polars or pandas frame, not {type(source).__name__}")
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    with Workers(workers, cluster) as working, working.pool() as pool:
        log = (
            read_frame(source, options)
            if is_frame(source)
            else sources.read([*map(os.fspath, several)], options)
        )
        found = report.analyze(
            log,
            pool,
            window=length,
            step=stride,
            until=end,
            thresholds=limits,
            extras=Extras(redundancy=redundancy),
            progress=progress,
        )
    return Analysis(found, log if end is None else log.until(end))


def _duration(given: str | timedelta | None) -> int | None:
    if isinstance(given, timedelta):
        return parse_duration(f"{given.total_seconds():f}s")
    return None if given is None else parse_duration(str(given))


def _moment(given: str | date | None) -> int | None:
    if given is None:
        return None
    text = given.isoformat() if isinstance(given, date) else str(given)
    return now() if text.strip().lower() == "now" else parse_time(text)


def _thresholds(given: Mapping[str, float | str] | Iterable[str]) -> Thresholds | None:
    settings = (
        [f"{name}={value}" for name, value in given.items()] if isinstance(given, Mapping) else [*given]
    )
    if not settings:
        return None
    from monitor.config import parse_thresholds  # Pydantic is slow to load

    return parse_thresholds(settings)
