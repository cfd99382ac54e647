"""One network's round: read what is new, make the snapshots that are due, and say how it went."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from monitor._errors import InputError
from monitor._text import printable
from monitor._times import format_time
from monitor.config import Config, NetworkConfig
from monitor.maturity import Step, follow
from monitor.report import Report, stored_report
from monitor.service import _ingest
from monitor.service._alerts import Announcer
from monitor.service._planning import Plan, expire, plan
from monitor.store import NetworkState, Pseudonyms, Store, StoreError
from monitor.workers import Workers

_log = logging.getLogger(__name__)
_SECONDS_A_COMMIT = 0.5


@dataclass(frozen=True)
class Status:
    """What scrapes and the overview show, without waiting for the store. `report` has the last snapshot only.

    A snapshot is not shown while history is still being worked through, since it would not be today's.
    """

    report: Report
    state: NetworkState
    archive_bytes: int | None = None
    rounds: int = 0
    source_error: str | None = None
    analysis_error: str | None = None
    last_success: int | None = None
    seconds: float | None = None
    revision: int = 0


class Watcher:
    def __init__(
        self, name: str, store: Store, workers: Workers, pseudonyms: Pseudonyms, clock: Callable[[], int]
    ) -> None:
        self.name = name
        self._store, self._workers, self._pseudonyms, self._clock = store, workers, pseudonyms, clock
        self._busy, self._stopped = threading.Lock(), threading.Event()
        self.status = Status(*self._look())

    def run_round(self, config: Config) -> None:
        """Never raises. While the source is broken no window closes, so silence is not taken for dormancy."""
        with self._busy:
            if self._stopped.is_set():
                return
            network, now, began = config.network(self.name), self._clock(), time.monotonic()
            before, analysis_error = self.status, self.status.analysis_error
            source_error = self._attempt("source", before.source_error, self._read(network))
            if source_error is None:
                analysis_error = self._attempt(
                    "analysis", analysis_error, self._advance(config, network, now)
                )
            if self._stopped.is_set():
                return
            try:
                self._remember(source_error or analysis_error)
                report, state, archive_bytes = self._look()
            except (StoreError, InputError) as error:
                report, state, archive_bytes = before.report, before.state, before.archive_bytes
                analysis_error = str(error)
            self.status = Status(
                report,
                state,
                archive_bytes,
                rounds=before.rounds + 1,
                source_error=source_error,
                analysis_error=analysis_error,
                last_success=before.last_success if source_error else now,
                seconds=time.monotonic() - began,
                revision=before.revision if (report, state) == (before.report, before.state) else now,
            )
            self._tell(before)

    def stop(self) -> None:
        """A round that is under way ends at its next commit."""
        self._stopped.set()

    def wait(self, seconds: float) -> bool:
        """Whether no round is under way by then."""
        if idle := self._busy.acquire(timeout=seconds):
            self._busy.release()
        return idle

    def _attempt(self, part: str, earlier: str | None, work: Iterable[None]) -> str | None:
        """The message of the failure, if any. It is logged once, not on every round."""
        try:
            for _ in work:
                if self._stopped.is_set():
                    break
        except Exception as error:
            foreseen = isinstance(error, InputError | OSError)
            message = str(error) if foreseen else f"internal error ({type(error).__name__}); see the log"
            if message != earlier and not self._stopped.is_set():
                _log.error("%s: %s failed: %s", self.name, part, printable(message), exc_info=not foreseen)
            return message
        if earlier:
            _log.info("%s: %s works again", self.name, part)
        return None

    def _read(self, network: NetworkConfig) -> Iterator[None]:
        return _ingest.poll(self._store, network, self._pseudonyms)

    def _advance(self, config: Config, network: NetworkConfig, now: int) -> Iterator[None]:
        if self._stopped.is_set():  # the source may not have been read through
            return
        with self._store.writing() as stored:
            due = plan(stored.network(self.name), network, self._pseudonyms, now)
        if due and due.ends:
            for steps in self._measure(due):
                with self._store.writing() as stored:
                    kept = stored.network(self.name)
                    announcer = Announcer(kept, stored.outbox, config.alerts, self._clock())
                    for step in steps:
                        kept.snapshots.put(step)
                        kept.stretches.put(step.stretches)
                        announcer.consider(step)
                    kept.update(current_until=steps[-1].snapshot.end)
                yield
        with self._store.writing() as stored:
            kept = stored.network(self.name)
            Announcer(kept, stored.outbox, config.alerts, self._clock()).settle()
            if network.retention:
                expire(kept, network.retention)

    def _measure(self, due: Plan) -> Iterator[list[Step]]:
        """From one view of the history. A push that lands meanwhile marks its windows for the next round."""
        with self._workers.pool() as pool, self._store.reading() as stored:
            steps, since = [], time.monotonic()
            network = stored.network(self.name)
            for step in follow(network.traces, due.method, due.ends, pool, due.memory, network.stretches.get):
                steps.append(step)
                if step.snapshot.end == due.ends[-1] or time.monotonic() - since >= _SECONDS_A_COMMIT:
                    yield steps
                    steps, since = [], time.monotonic()

    def _remember(self, error: str | None) -> None:
        """For `status`, which sees the store only."""
        if error or self.status.state.error:
            with suppress(StoreError), self._store.writing() as stored:
                network = stored.network(self.name)
                quotable = _ingest.may_quote(network, self._pseudonyms)
                network.update(error=error and (error if quotable else "see the service's log"))

    def _look(self) -> tuple[Report, NetworkState, int | None]:
        with self._store.reading() as stored:
            network = stored.network(self.name)
            report = stored_report(network, latest_only=True)
            if not (network.state.settled and report.snapshots):
                return replace(report, snapshots=[]), network.state, None
            return report, network.state, network.snapshots.archive_size(report.snapshots[0].end)

    def _tell(self, before: Status) -> None:
        report = self.status.report
        if report.snapshots and (report.stage != before.report.stage or not before.rounds):
            as_of = format_time(report.snapshots[0].end)
            was = (
                "is"
                if before.report.stage in ("unknown", report.stage)
                else f"went from {before.report.stage} to"
            )
            _log.info("%s %s %s as of %s. %s", self.name, was, report.stage, as_of, report.reason)
        for reason, count in report.input.skipped.items():
            if count and not before.report.input.skipped.get(reason) and reason != "repeat":
                example = (
                    f", first {report.input.examples[reason]}" if reason in report.input.examples else ""
                )
                _log.info("%s: skipped %d as %s%s", self.name, count, reason, printable(example))
