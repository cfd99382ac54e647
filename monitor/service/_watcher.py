"""One network's round: read what is new, make the snapshots that are due, and say how it went."""

import logging
import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace

from monitor._errors import InputError
from monitor._text import printable
from monitor._times import format_time
from monitor.config import Config, NetworkConfig, SourceConfig
from monitor.maturity import Step, follow
from monitor.service import _ingest
from monitor.service._alerts import announce_events, announce_source
from monitor.service._copies import copies_of
from monitor.service._logs import without_quotes
from monitor.service._planning import expiry, plan
from monitor.service._source import open_source
from monitor.service._status import Status
from monitor.sources import Outcome, Source
from monitor.store import Plan, Pseudonyms, Store, StoreError
from monitor.workers import Workers

_log = logging.getLogger(__name__)
_SECONDS_A_COMMIT = 0.5
_SECONDS_TO_HANG = 1800  # without storing a batch or measuring a window

_SILENT = "the source has gone quiet all at once; has its export stopped?"
_ALERT_OF_SILENCE = "The source has gone quiet all at once. Check its export before taking this for dormancy."
_ALERT_OF_FAILURE = "The source cannot be read, so no window closes. `nop-monitor status` gives the cause."


class Watcher:
    def __init__(
        self, name: str, store: Store, workers: Workers, pseudonyms: Pseudonyms, clock: Callable[[], int]
    ) -> None:
        self.name = name
        self._store, self._workers, self._pseudonyms, self._clock = store, workers, pseudonyms, clock
        self._busy, self._stopped = threading.Lock(), threading.Event()
        self._progressed = time.monotonic()
        self._opened: tuple[SourceConfig, ...] = ()
        self._source: Source | None = None
        with store.reading() as stored:
            self.status = Status.of(stored.network(name))

    def run_round(self, config: Config) -> None:
        """Never raises. Only a source that was read through lets a window close."""
        with self._busy:
            if not self._go_on():
                return
            network, now, began = config.network(self.name), self._clock(), time.monotonic()
            before = self.status
            outcome = self._poll(network)
            if outcome.state == "not ready":
                return
            read_through = outcome.state == "read through"
            errors = replace(
                before,
                source_error=None if read_through else _wording(outcome, before),
                loading=outcome.state == "loading",
                analysis_error=self._analyse(config, network, now) if read_through else before.analysis_error,
            )
            if not self._go_on():
                return
            try:
                found = self._conclude(config, errors, now)
            except StoreError as error:
                found = replace(errors, analysis_error=str(error))
            self.status = replace(
                found,
                loading=errors.loading,
                again_in=outcome.again_in,
                rounds=before.rounds + 1,
                last_success=now if read_through else before.last_success,
                seconds=time.monotonic() - began,
                revision=before.revision
                if (found.report, found.state) == (before.report, before.state)
                else now,
            )
            self._tell(before)

    def check_progress(self) -> None:
        """Called from another thread. A round cannot be ended from outside, but it can be shown to hang."""
        message = (
            f"the round has made no progress for {_SECONDS_TO_HANG} s; restart the service if it stays so"
        )
        hangs = self._busy.locked() and time.monotonic() - self._progressed > _SECONDS_TO_HANG
        if hangs and self.status.analysis_error != message:
            self.status = replace(self.status, analysis_error=message, rounds=self.status.rounds or 1)
            _log.error("%s: %s", self.name, message)

    def stop(self) -> None:
        """A round that is under way ends at its next commit."""
        self._stopped.set()

    def _go_on(self) -> bool:
        self._progressed = time.monotonic()
        return not self._stopped.is_set()

    def _poll(self, network: NetworkConfig) -> Outcome:
        try:
            if network.all_sources != self._opened:
                copies = copies_of(self._store, self.name, self._pseudonyms)
                self._source = open_source(*network.all_sources, copies=copies)
                self._opened = network.all_sources
            return _ingest.poll(self._store, network, self._source, self._pseudonyms, self._go_on)
        except Exception as error:
            return Outcome("broken", self._explain(error, self.status.source_error))

    def _analyse(self, config: Config, network: NetworkConfig, now: int) -> str | None:
        """Returns why it failed, if it did."""
        try:
            self._advance(config, network, now)
        except Exception as error:
            return self._explain(error, self.status.analysis_error)
        return None

    def _explain(self, error: Exception, earlier: str | None) -> str:
        if isinstance(error, InputError | OSError):
            return str(error)
        message = f"internal error ({type(error).__name__}); see the log"
        if message != earlier and not self._stopped.is_set():
            _log.error("%s: internal error", self.name, exc_info=error)
        return message

    def _advance(self, config: Config, network: NetworkConfig, now: int) -> None:
        with self._store.writing() as stored:
            kept = stored.network(self.name)
            if due := plan(kept, network, self._pseudonyms, now):
                kept.begin(due)
        if due and due.ends:
            with closing(self._measure(due)) as measured:
                for steps in measured:
                    with self._store.writing() as stored:
                        stored.network(self.name).advance(steps)
                    if not self._go_on():
                        return
        with self._store.writing() as stored:
            announce_events(stored, self.name, config.alerts, self._clock())
            kept = stored.network(self.name)
            if network.retention and (expired := expiry(kept, network.retention, now)):
                kept.expire(expired)

    def _measure(self, due: Plan) -> Generator[list[Step], None, None]:
        """From one view of the history. A push that lands meanwhile marks its windows for the next round."""
        with self._workers.pool() as pool, self._store.reading() as stored:
            steps, since = [], time.monotonic()
            network = stored.network(self.name)
            memory = None if due.resume_after is None else network.snapshots.memory(due.resume_after)
            for step in follow(network.traces, due.method, due.ends, pool, memory, network.stretches.get):
                steps.append(step)
                if step.snapshot.end == due.ends[-1] or time.monotonic() - since >= _SECONDS_A_COMMIT:
                    yield steps
                    steps, since = [], time.monotonic()

    def _conclude(self, config: Config, errors: Status, now: int) -> Status:
        """Keeps what was wrong for `status`, which sees the store only, and tells receivers of the source."""
        with self._store.writing() as stored:
            network = stored.network(self.name)
            state, failure = network.state, errors.source_error or errors.analysis_error
            silence = _SILENT if state.doubts.silent_since is not None else None
            if failure and not _ingest.may_quote(network, self._pseudonyms):
                failure = "`nop-monitor check` or the service's log gives the cause"
            network.keep_error(failure or silence)

            if errors.source_error is None:
                fault = silence and _ALERT_OF_SILENCE
            elif errors.loading:
                fault = _ALERT_OF_FAILURE if state.notified_down else None
            else:  # one failed round is no outage: a file is missing for a moment whenever it is rotated
                fault = _ALERT_OF_FAILURE if state.error or state.notified_down else None
            if (fault is not None) != state.notified_down:
                announce_source(stored, self.name, config.alerts, now, fault)
            found = Status.of(stored.network(self.name))
        return replace(
            found, source_error=errors.source_error or silence, analysis_error=errors.analysis_error
        )

    def _tell(self, before: Status) -> None:
        """Each change is logged once, not on every round."""
        status, report = self.status, self.status.report
        for part, was, error in (
            ("source", before.source_error, status.source_error),
            ("analysis", before.analysis_error, status.analysis_error),
        ):
            if error and error != was and part == "source" and status.loading:
                _log.info("%s: %s", self.name, printable(error))
            elif error and error != was:
                _log.error("%s: %s failed: %s", self.name, part, without_quotes(error))
            elif was and not error:
                _log.info("%s: %s %s", self.name, part, "is loaded" if before.loading else "works again")
        if (leapt_to := status.state.doubts.leapt_to) not in (None, before.state.doubts.leapt_to):
            wording = (
                "%s: the clock has leapt to %s and no row agrees; it is believed if it holds for an hour"
            )
            _log.warning(wording, self.name, format_time(leapt_to or 0))
        if report.snapshots and (report.stage != before.report.stage or not before.rounds):
            same = before.report.stage in ("unknown", report.stage)
            verb = "is" if same else f"went from {before.report.stage} to"
            as_of = format_time(report.snapshots[0].end)
            _log.info("%s %s %s as of %s. %s", self.name, verb, report.stage, as_of, report.reason)


def _wording(outcome: Outcome, before: Status) -> str:
    """Only the poll that met a bad record has an example of it, so the first wording stays while it holds."""
    earlier = before.source_error or before.state.error
    return earlier if earlier and earlier.startswith(outcome.cause) else outcome.message
