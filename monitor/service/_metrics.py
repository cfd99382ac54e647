"""What Prometheus scrapes. Built from memory on every scrape, so no label goes stale and no file is read."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from prometheus_client import CollectorRegistry, Info, Metric, PlatformCollector, ProcessCollector
from prometheus_client.registry import Collector

from monitor._times import SECOND
from monitor._version import __version__
from monitor.report import Families, Gauge, Sample, declared_gauges, snapshot_samples, stage_samples
from monitor.service._status import Status
from monitor.store import Backlog, LatestNews

if TYPE_CHECKING:
    from monitor.service._service import Service

_ARCHIVE = Gauge("nop_archive_bytes", "Size of the snapshot's archive, names included.")
_WINDOW = Gauge("nop_window_seconds", "Length of a window.")
_TRANSITION = Gauge(
    "nop_transition_noticed_timestamp_seconds",
    "When this transition was last found. The history of a first load does not count.",
    ("from", "to"),
)
_SHIFT = Gauge(
    "nop_shift_noticed_timestamp_seconds",
    "When a structural shift within this stage was last found.",
    ("stage",),
)
_EVENT = Gauge("nop_event_noticed_timestamp_seconds", "When an event of this kind was last found.", ("kind",))
_RELOADED = Gauge("nop_config_reload_success", "0 if the last reload was refused.")
_STORE_UP = Gauge("nop_store_up", "0 if the store is damaged or takes no writes.")
_POLL = Gauge("nop_poll_interval_seconds", "How often sources are read.")
_SOURCE_UP = Gauge("nop_source_up", "1 if the last reading of the source succeeded.")
_LOADING = Gauge("nop_source_loading", "1 while a load of the source is unfinished.")
_ANALYSIS_UP = Gauge("nop_analysis_up", "1 if the last analysis succeeded.")
_SILENT = Gauge("nop_source_silent", "1 if the source has gone quiet all at once.")
_CLOCK_TRUSTED = Gauge("nop_clock_trusted", "0 while a leap of the clock is in doubt.")
_LAST_SUCCESS = Gauge("nop_source_last_success_timestamp_seconds", "When the source was last read through.")
_DATA_AGE = Gauge("nop_data_age_seconds", "Time since the newest interaction.")
_DURATION = Gauge("nop_job_duration_seconds", "How long the last reading and analysis took.")
_ROWS = Gauge("nop_source_rows", "Rows read from the source.")
_STORED = Gauge("nop_stored_interactions", "Interactions in the store.")
_SKIPPED = Gauge("nop_source_skipped_rows", "Rows that gave no interaction.", ("reason",))
_PENDING = Gauge("nop_outbox_pending_alerts", "Alerts that the receiver has yet to accept.", ("receiver",))
_OUTBOX_AGE = Gauge("nop_outbox_age_seconds", "How long the oldest has waited.", ("receiver",))
_PARKED = Gauge("nop_outbox_parked_alerts", "Alerts that the receiver refused for good.", ("receiver",))


def make_registry(service: "Service") -> CollectorRegistry:
    """It refuses a collector that has a name of another."""
    registry = CollectorRegistry(auto_describe=True)
    registry.register(_NetworkCollector(service))
    Info("nop_build", "The release that is running.", registry=registry).info({"version": __version__})
    ProcessCollector(registry=registry)
    PlatformCollector(registry=registry)
    return registry


class _NetworkCollector(Collector):
    def __init__(self, service: "Service") -> None:
        self._service = service

    def describe(self) -> list[Metric]:
        return [gauge.family() for gauge in declared_gauges()]

    def collect(self) -> Iterator[Metric]:
        service, families = self._service, Families()
        now, backlog, shared = service.clock(), service.backlog, list(_process(service))
        receivers = {receiver.label: receiver for receiver in service.config.alerts}
        for network, status in service.statuses().items():
            families.add(network, (*_verdict(status), *_health(status, now), *shared))
            if backlog is not None:
                wanted = {label: Backlog() for label, each in receivers.items() if each.wants(network)}
                families.add(network, _outbox(wanted | backlog.get(network, {}), now))
        yield from families.collect()


def _verdict(status: Status) -> Iterator[Sample]:
    report, method = status.report, status.report.method
    if report.snapshots:
        yield from snapshot_samples(report.snapshots[0])
    elif status.state.settled:
        yield from stage_samples("unknown")
    yield _ARCHIVE, status.archive_bytes
    yield _WINDOW, method.windows.length / SECOND if method else None
    latest = {_series(noticed): noticed.time for noticed in status.state.noticed}
    for (gauge, labels), time in latest.items():
        yield gauge, time / SECOND, *labels


def _series(noticed: LatestNews) -> tuple[Gauge, tuple[str, ...]]:
    """Kinds without the stages as labels have one series for several entries."""
    if noticed.kind == "transition":
        return _TRANSITION, (noticed.before, noticed.after)
    if noticed.kind == "shift":
        return _SHIFT, (noticed.after,)
    return _EVENT, (noticed.kind,)


def _process(service: "Service") -> Iterator[Sample]:
    yield _RELOADED, service.reloaded
    yield _STORE_UP, service.store.fault is None
    yield _POLL, service.config.poll / SECOND


def _health(status: Status, now: int) -> Iterator[Sample]:
    read, doubts = status.report.input, status.state.doubts
    if status.rounds:
        yield _SOURCE_UP, not status.source_error
        yield _LOADING, status.loading
        yield _ANALYSIS_UP, not status.analysis_error
        yield _SILENT, doubts.silent_since is not None
        yield _CLOCK_TRUSTED, doubts.leapt_to is None
    yield _LAST_SUCCESS, status.last_success and status.last_success / SECOND
    yield _DATA_AGE, None if read.last is None else (now - read.last) / SECOND
    yield _DURATION, status.seconds
    yield _ROWS, read.rows
    yield _STORED, read.interactions
    for reason, count in read.skipped.items():
        yield _SKIPPED, count, reason


def _outbox(backlog: Mapping[str, Backlog], now: int) -> Iterator[Sample]:
    for receiver, (pending, since, parked) in backlog.items():
        yield _PENDING, pending, receiver
        yield _OUTBOX_AGE, 0 if since is None else (now - since) / SECOND, receiver
        yield _PARKED, parked, receiver
