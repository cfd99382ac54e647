"""What `analyze` returns."""

from functools import cached_property
from typing import Any

import polars as pl

from monitor.maturity import SIGNALS, Snapshot
from monitor.report import Report, standalone_page, to_document
from monitor.sources import Log

_TIME = pl.Datetime("us", "UTC")
_VERDICT = {
    "stage": pl.String,
    "form": pl.String,
    "trend": pl.String,
    "score": pl.Float64,
    "reason": pl.String,
}
_SIGNALS = {signal.name: pl.Int64 if signal.unit == "count" else pl.Float64 for signal in SIGNALS}
_SNAPSHOT: dict[str, Any] = {"end": _TIME, **_VERDICT, **_SIGNALS}
_EVENT: dict[str, Any] = {
    "at": _TIME,
    "kind": pl.String,
    "from": pl.String,
    "to": pl.String,
    "reason": pl.String,
}


class Analysis:
    """A community's history. `stage`, `reason`, `form`, `trend` and `risk` are those of its last snapshot."""

    def __init__(self, report: Report, log: Log) -> None:
        self._report, self._log = report, log
        last = report.snapshots[-1] if report.snapshots else None
        self.stage: str = report.stage
        self.reason: str = report.reason
        self.form: str | None = last.form if last else None
        self.trend: str | None = last.trend if last else None
        self.risk: float | None = last.signals.risk if last else None

    def __repr__(self) -> str:
        return f"<Analysis of {self._report.network!r}: {self.stage}>"

    @cached_property
    def snapshots(self) -> pl.DataFrame:
        """A row for each snapshot: its `end`, its verdict and its signals."""

        def row(snapshot: Snapshot) -> tuple[object, ...]:
            verdict = (getattr(snapshot, name) for name in _VERDICT)
            return (snapshot.end if self._report.timed else None, *verdict, *vars(snapshot.signals).values())

        rows = [row(snapshot) for snapshot in self._report.snapshots]
        return pl.DataFrame(rows, _SNAPSHOT, orient="row")

    @cached_property
    def events(self) -> pl.DataFrame:
        """A row for each transition, shift and warning, oldest first."""
        rows = [(each.at, each.kind, each.before, each.after, each.reason) for each in self._report.events]
        return pl.DataFrame(rows, _EVENT, orient="row")

    def to_dict(self) -> dict[str, Any]:
        """The document that `analyze --json` prints."""
        return to_document(self._report)

    def to_html(self) -> str:
        """The page, as one file."""
        return standalone_page(self._report, self._log.traces)


def report_of(analysis: Analysis) -> Report:
    """For the commands, which show more than is promised to programs."""
    return analysis._report
