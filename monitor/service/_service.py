"""The parts of the service, and their life together."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from typing import Self

from monitor._errors import InputError
from monitor._times import SECOND, now
from monitor.config import Config
from monitor.service._check import warn_of_weak_secrets
from monitor.service._delivery import Dispatcher, open_sender
from monitor.service._digests import queue_digests
from monitor.service._loop import Loop
from monitor.service._memory import return_large_blocks
from monitor.service._renaming import carry_erasures_over
from monitor.service._rounds import Rounds
from monitor.service._source import read_options, remote_of
from monitor.service._status import Status
from monitor.service._watcher import Watcher
from monitor.store import Backlog, Pseudonyms, Store, StoreError
from monitor.workers import Workers

_log = logging.getLogger(__name__)
_FIXED_AT_START = ("listen", "data_dir", "hash_names_with", "workers", "cluster")
_GRACE = 5  # seconds for rounds and deliveries to finish on stopping
_SECONDS_A_WATCH = 10
_SECONDS_A_VERIFICATION = 86_400


class Service:
    """Holds the data folder from its making to the end of its `with` block. Nothing runs before `start`.

    Networks share the threads of `Rounds`, and each receiver has its own. One that hangs holds up no other.
    """

    def __init__(self, config: Config, clock: Callable[[], int] = now) -> None:
        return_large_blocks()
        self.config, self.clock, self.reloaded = config, clock, True
        self.pseudonyms = Pseudonyms(config.name_key)
        self.backlog: dict[str, dict[str, Backlog]] | None = None
        """By network and receiver, as of the last look at the outbox. None if that cannot be read."""
        self._counting = threading.Lock()
        self._watchers: dict[str, Watcher] = {}
        self._dispatchers: dict[str, Dispatcher] = {}
        self._rounds = Rounds(self._round)
        self._deliveries: dict[str, Loop] = {}
        self._chores: list[Loop] = []
        with ExitStack() as held:
            self.store = held.enter_context(Store.open_exclusively(config.data_dir))
            self._workers = held.enter_context(Workers(config.workers, config.cluster))
            with self.store.writing() as stored:
                stored.adopt_key(self.pseudonyms)
                needs_scrub = stored.needs_scrub()
            if needs_scrub:
                self._scrub()
            self._add_watchers(config)
            self._count_backlog()
            self._held = held.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for watcher in self._watchers.values():
            watcher.stop()
        loops: list[Rounds | Loop] = [self._rounds, *self._deliveries.values(), *self._chores]
        for loop in loops:
            loop.stop()
        deadline = time.monotonic() + _GRACE
        for loop in loops:
            loop.wait(max(deadline - time.monotonic(), 0))
        self._held.close()

    @property
    def ready(self) -> bool:
        """Whether every network has had its first round, even one that failed."""
        return all(status.rounds for status in self.statuses().values())

    def statuses(self) -> dict[str, Status]:
        return {network.name: self._watchers[network.name].status for network in self.config.networks}

    def start(self) -> None:
        self.reconfigure(self.config)
        chores = {"watchdog": self._watch, "verification": self._verify, "digests": self.queue_digests}
        self._chores = [Loop(name, step) for name, step in chores.items()]

    def run_round(self, name: str) -> None:
        config = self.config
        if any(network.name == name for network in config.networks):
            self._watchers[name].run_round(config)
        self._look_at_outbox()

    def queue_digests(self) -> float:
        """Never raises. Returns the seconds until it is worth asking again."""
        try:
            queue_digests(self.store, self.config, self.statuses(), self.clock())
        except StoreError as error:
            _log.error("digests wait for the store: %s", error)
        except Exception:  # whatever went wrong, the next try must come
            _log.exception("digests: internal error")
        return min(self.config.poll / SECOND, _SECONDS_A_WATCH)

    def reconfigure(self, config: Config) -> None:
        """All of the new config takes effect, or an `InputError` says why none of it does."""
        for key in _FIXED_AT_START:
            if getattr(config, key) != getattr(self.config, key):
                raise InputError(f"{key} cannot change without a restart")
        for network in config.networks:
            for source in network.all_sources:
                read_options(source)
                remote_of(source)
        senders = {receiver.label: open_sender(receiver) for receiver in config.alerts}
        with self.store.reading() as stored:
            strays = {receiver for _, receiver in stored.outbox.backlog()} - senders.keys()
        self._add_watchers(config)
        self.config = config

        warn_of_weak_secrets(config)
        for label in sorted(strays):
            _log.warning("alerts wait for %s, which is not in the config; see `nop-monitor alerts`", label)
        for label, sender in senders.items():
            self._dispatchers.setdefault(label, Dispatcher(label, sender, self.store, self.clock)).use(sender)
        _keep_running(self._deliveries, {label: partial(self._deliver, label) for label in senders})
        self._rounds.run_now(network.name for network in config.networks)

    def _add_watchers(self, config: Config) -> None:
        carry_erasures_over(self.store, config)
        for name in (network.name for network in config.networks if network.name not in self._watchers):
            self._watchers[name] = Watcher(name, self.store, self._workers, self.pseudonyms, self.clock)

    def _round(self, name: str) -> float:
        began = time.monotonic()
        try:
            self.run_round(name)
        except Exception:  # whatever went wrong, the next round must come
            _log.exception("%s: internal error", name)
        usual, again_in = self.config.poll / SECOND, self._watchers[name].status.again_in
        return usual if again_in is None else min(usual, time.monotonic() - began + again_in)

    def _deliver(self, label: str) -> float:
        pause = self._dispatchers[label].step()
        self._count_backlog()
        return pause

    def _look_at_outbox(self) -> None:
        self._count_backlog()
        for loop in list(self._deliveries.values()):
            loop.wake()

    def _count_backlog(self) -> None:
        with self._counting:  # or an older count could replace a newer one
            counted: dict[str, dict[str, Backlog]] | None = None
            with suppress(StoreError), self.store.reading() as stored:
                found, counted = stored.outbox.backlog(), {}
                for (network, receiver), backlog in found.items():
                    counted.setdefault(network, {})[receiver] = backlog
            self.backlog = counted

    def _watch(self) -> float:
        for watcher in list(self._watchers.values()):
            watcher.check_progress()
        return _SECONDS_A_WATCH

    def _verify(self) -> float:
        """Rounds touch only the newest rows, so damage elsewhere would stay unseen until they are needed."""
        try:
            self.store.verify()
        except (StoreError, InputError) as error:
            _log.error("%s", error)
        return _SECONDS_A_VERIFICATION

    def _scrub(self) -> None:
        try:
            self.store.scrub()
        except StoreError as error:
            _log.error("%s; the next start tries again", error)


def _keep_running(loops: dict[str, Loop], wanted: dict[str, Callable[[], float]]) -> None:
    """Stops the loops that are not wanted, starts those that are missing, and wakes the others."""
    for name in loops.keys() - wanted.keys():
        loops.pop(name).stop()
    for name, step in wanted.items():
        if name in loops:
            loops[name].wake()
        else:
            loops[name] = Loop(name, step)
