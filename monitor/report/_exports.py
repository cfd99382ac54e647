"""Histories as files for spreadsheets and for Prometheus."""

import csv
from collections.abc import Iterable, Sequence
from typing import TextIO

from monitor._times import SECOND
from monitor.maturity import SIGNALS
from monitor.report._document import snapshot_document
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
    from prometheus_client import CollectorRegistry, Metric
    from prometheus_client.openmetrics.exposition import generate_latest

    families: dict[str, Metric] = {}
    for report in reports:
        for snapshot in report.snapshots:
            for name, help, value, labels in snapshot_samples(snapshot):
                if value is not None:
                    family = families.get(name) or families.setdefault(name, Metric(name, help, "gauge"))
                    family.add_sample(
                        name, {"network": report.network, **labels}, value, snapshot.end // SECOND
                    )
    for family in families.values():  # the format wants each series in one piece
        family.samples.sort(key=lambda sample: sorted(sample.labels.items()))

    class History(CollectorRegistry):
        def collect(self) -> Iterable[Metric]:
            return families.values()

    out.write(generate_latest(History()).decode())  # type: ignore[no-untyped-call]
