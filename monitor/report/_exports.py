"""Histories as files for spreadsheets and for Prometheus."""

import csv
from collections.abc import Iterable, Sequence
from typing import TextIO

from monitor._times import SECOND
from monitor.maturity import SIGNALS
from monitor.report._document import snapshot_document
from monitor.report._gauges import Families
from monitor.report._graph_files import spreadsheet_text
from monitor.report._report import Report
from monitor.report._samples import snapshot_samples

_SIGNALS = [signal.name for signal in SIGNALS]
_YEARLY = _SIGNALS.index("activity")  # columns keep their places, so newer ones follow the reason
_COLUMNS = (
    "network",
    "end",
    "stage",
    "event",
    "score",
    *_SIGNALS[:_YEARLY],
    "reason",
    "form",
    "trend",
    "warnings",
    *_SIGNALS[_YEARLY:],
)


def write_history_csv(reports: Iterable[Report], out: TextIO) -> None:
    """One row for each snapshot. An absent value is an empty cell."""
    writer = csv.DictWriter(out, _COLUMNS, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for report in reports:
        for snapshot in report.snapshots:
            event = {"event": snapshot.event.kind, "reason": snapshot.event.reason} if snapshot.event else {}
            row = {**snapshot_document(snapshot), **event, "network": spreadsheet_text(report.network)}
            writer.writerow({**row, "warnings": " ".join(each.kind for each in snapshot.warnings)})


def write_openmetrics(reports: Sequence[Report], out: TextIO) -> None:
    """For `promtool tsdb create-blocks-from openmetrics`, which reads timestamps as seconds."""
    from prometheus_client.openmetrics.exposition import generate_latest

    families = Families()
    for report in reports:
        for snapshot in report.snapshots:
            families.add(report.network, snapshot_samples(snapshot), snapshot.end // SECOND)
    for family in families.collect():  # the format wants each series in one piece
        family.samples.sort(key=lambda sample: sorted(sample.labels.items()))
    out.write(generate_latest(families).decode())  # type: ignore[no-untyped-call]
