"""What Prometheus scrapes. Built from the current state on every scrape, so no label goes stale."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from prometheus_client import Metric
from prometheus_client.registry import Collector

from monitor._times import SECOND
from monitor.report import Sample, snapshot_samples, stage_samples
from monitor.service._status import Status
from monitor.store import Backlog, Noticed, StoreError

if TYPE_CHECKING:
    from monitor.service._service import Service


class Metrics(Collector):
    def __init__(self, service: "Service") -> None:
        self._service = service

    def collect(self) -> Iterator[Metric]:
        service, backlog = self._service, None
        with suppress(StoreError), service.store.reading() as stored:
            backlog = stored.outbox.backlog()
        families: dict[str, Metric] = {}
        now = service.clock()
        for network, status in service.statuses().items():
            samples = [*_verdict(status), *_health(status, now), *_process(service)]
            if backlog is not None:
                wanted = {each.label: Backlog() for each in service.config.alerts if each.wants(network)}
                waiting = {receiver: count for (name, receiver), count in backlog.items() if name == network}
                samples += _outbox(wanted | waiting, now)
            for name, help, value, labels in samples:
                if value is not None:
                    family = families.get(name) or families.setdefault(name, Metric(name, help, "gauge"))
                    family.add_sample(name, {"network": network, **labels}, float(value))
        yield from families.values()


def _verdict(status: Status) -> Iterator[Sample]:
    report, method = status.report, status.report.method
    if report.snapshots:
        yield from snapshot_samples(report.snapshots[0])
    elif status.state.settled:
        yield from stage_samples("unknown")
    yield Sample("nop_archive_bytes", "Size of the snapshot's archive, names included.", status.archive_bytes)
    yield Sample(
        "nop_window_seconds", "Length of a window.", method.windows.length / SECOND if method else None
    )
    latest = {}  # kinds without the stages as labels have one sample for several entries
    for noticed in status.state.noticed:
        sample = _noticed(noticed)
        latest[sample.name, *sample.labels.values()] = sample
    yield from latest.values()


def _noticed(noticed: Noticed) -> Sample:
    time = noticed.time / SECOND
    if noticed.kind == "transition":
        help = "When this transition was last found. The history of a first load does not count."
        labels = {"from": noticed.before, "to": noticed.after}
        return Sample("nop_transition_noticed_timestamp_seconds", help, time, labels)
    if noticed.kind == "shift":
        help = "When a structural shift within this stage was last found."
        return Sample("nop_shift_noticed_timestamp_seconds", help, time, {"stage": noticed.after})
    help = "When an event of this kind was last found."
    return Sample("nop_event_noticed_timestamp_seconds", help, time, {"kind": noticed.kind})


def _process(service: "Service") -> Iterator[Sample]:
    yield Sample("nop_config_reload_success", "0 if the last reload was refused.", service.reloaded)
    yield Sample("nop_store_up", "0 if the store is damaged or takes no writes.", service.store.fault is None)
    yield Sample("nop_poll_interval_seconds", "How often sources are read.", service.config.poll / SECOND)


def _health(status: Status, now: int) -> Iterator[Sample]:
    read = status.report.input
    if status.rounds:
        yield Sample(
            "nop_source_up", "1 if the last reading of the source succeeded.", not status.source_error
        )
        yield Sample("nop_source_loading", "1 while a load of the source is unfinished.", status.loading)
        yield Sample("nop_analysis_up", "1 if the last analysis succeeded.", not status.analysis_error)
        doubts = status.state.doubts
        help = "1 if the source has gone quiet all at once."
        yield Sample("nop_source_silent", help, doubts.silent_since is not None)
        yield Sample("nop_clock_trusted", "0 while a leap of the clock is in doubt.", doubts.leapt_to is None)
    yield Sample(
        "nop_source_last_success_timestamp_seconds",
        "When the source was last read through.",
        status.last_success and status.last_success / SECOND,
    )
    age = None if read.last is None else (now - read.last) / SECOND
    yield Sample("nop_data_age_seconds", "Time since the newest interaction.", age)
    yield Sample("nop_job_duration_seconds", "How long the last reading and analysis took.", status.seconds)
    yield Sample("nop_source_rows", "Rows read from the source.", read.rows)
    yield Sample("nop_stored_interactions", "Interactions in the store.", read.interactions)
    for reason, count in read.skipped.items():
        yield Sample("nop_source_skipped_rows", "Rows that gave no interaction.", count, {"reason": reason})


def _outbox(backlog: dict[str, Backlog], now: int) -> Iterator[Sample]:
    for receiver, (pending, since, parked) in backlog.items():
        labels, age = {"receiver": receiver}, 0 if since is None else (now - since) / SECOND
        yield Sample(
            "nop_outbox_pending_alerts", "Alerts that the receiver has yet to accept.", pending, labels
        )
        yield Sample("nop_outbox_age_seconds", "How long the oldest has waited.", age, labels)
        yield Sample("nop_outbox_parked_alerts", "Alerts that the receiver refused for good.", parked, labels)
