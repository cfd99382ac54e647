"""A series of snapshots, whether the service stored it or it is worked out from a log."""

from bisect import bisect_right
from typing import Protocol

from monitor._errors import InputError
from monitor._times import format_duration, format_time, parse_time
from monitor.graph import Interactions, Windows
from monitor.maturity import Snapshot, ends_due
from monitor.report import analyze
from monitor.sources import Log
from monitor.workers import Workers


class Timeline(Protocol):
    windows: Windows

    def end_at(self, at: str | None) -> int:
        """The end of the last snapshot up to `at`."""

    def interactions(self, end: int) -> Interactions: ...

    def snapshots(self) -> list[Snapshot]:
        """At least those up to the one inspected."""


class LogTimeline:
    """The snapshots that `analyze` makes of a log, up to `at`. They are measured only if asked for."""

    def __init__(self, log: Log, windows: Windows, at: str | None) -> None:
        self.windows, self._log = windows, log
        first, last = log.traces.first, log.traces.last
        closed = windows.ends(first, log.closed_before)
        self._ends = ends_due(log.traces, windows, closed, log.window)
        if not self._ends:
            raise InputError(
                f"{log.name} ends at {format_time(last)}, before its first window of "
                f"{format_duration(windows.length)} closes; leave out --window and --at to inspect all of it"
            )
        self._ends = self._ends[: self._ends.index(self.end_at(at)) + 1]
        self._snapshots: list[Snapshot] = []

    def end_at(self, at: str | None) -> int:
        ends = self._ends
        until = ends[-1] if at is None else min(parse_time(at), ends[-1])
        if until < ends[0]:
            raise InputError(
                f"the first snapshot of {self._log.name} ends at {format_time(ends[0])}, after {at}"
            )
        return ends[bisect_right(ends, until) - 1]

    def interactions(self, end: int) -> Interactions:
        return self._log.interactions.between(end - self.windows.length, end)

    def snapshots(self) -> list[Snapshot]:
        if not self._snapshots:
            so_far = self._log.until(self._ends[-1])
            with Workers() as workers, workers.pool() as pool:
                report = analyze(so_far, pool, window=self.windows.length, step=self.windows.step)
            self._snapshots = list(report.snapshots)
        return self._snapshots
