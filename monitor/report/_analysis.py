"""A whole log at once."""

import os
import re
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from monitor._errors import InputError
from monitor._times import format_time, now
from monitor.maturity import (
    STRETCH,
    YEARS_LOOK_BACK,
    Extras,
    Method,
    Pool,
    Stretch,
    Thresholds,
    check_window_count,
    describe,
    ends_due,
    follow,
    watchlist,
    windows_for,
)
from monitor.report._report import InputSummary, Report
from monitor.sources import Log


def analyze(
    log: Log,
    pool: Pool,
    *,
    window: int | None = None,
    step: int | None = None,
    until: int | None = None,
    thresholds: Thresholds | None = None,
    extras: Extras | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Report:
    """The snapshots that a service would have made, with `clock: data`.

    With `until`, those that it would have made by then with `clock: wall`.
    """
    extras, later = extras or Extras(), 0
    if until is not None:
        _check_until(log, until)
        later = len(log.interactions) - log.interactions.count_until(until)
        log = log.until(until)
    name, traces, directed = _name_of(log), log.traces, log.interactions.directed
    read = InputSummary.of(log.tally, traces, len(log.interactions.names), {"later": later})
    if not len(traces):
        return Report(name, directed, read, None, False, [])
    if not log.timed:
        snapshot = describe(log.interactions, extras, pool.size)
        return Report(name, directed, replace(read, first=None, last=None), None, False, [snapshot])

    chosen = window is None and log.window is None
    windows = windows_for(log.span, window, step, log.window)
    method = Method(windows, directed, thresholds or Thresholds(), extras)
    closed = windows.ends(traces.first, log.closed_before)
    check_window_count(closed)
    ends = ends_due(traces, windows, closed, log.window)
    snapshots, stretches = [], deque[Stretch](maxlen=YEARS_LOOK_BACK // STRETCH)
    progress(0, len(ends))
    for made in follow(traces, method, ends, pool):
        snapshots.append(made.snapshot)
        stretches += made.stretches
        progress(len(snapshots), len(ends))
    people = watchlist(traces, ends[-1], {each.index: each for each in stretches}.get) if ends else None
    made_at = now() if until is None else None
    return Report(name, directed, read, method, chosen, snapshots, made_at=made_at, people=people)


def _check_until(log: Log, until: int) -> None:
    if not log.timed:
        raise InputError(f"{log.name} has no times, so --until does not apply")
    if until < log.traces.first:
        raise InputError(
            f"--until {format_time(until)} is before {log.name} begins, at {format_time(log.traces.first)}"
        )


def _name_of(log: Log) -> str:
    """`forum` for forum.csv.gz, and the folder's own name for `.`."""
    name = Path(os.path.abspath(log.name)).name  # noqa: PTH100 (`resolve` would follow links)
    return re.sub(r"(?<=.)(\.[a-z]\w{0,6}){1,2}$", "", name) or log.name
