"""When a network gets another source: how much of the stored history the new one replaces."""

import hashlib
import logging
import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from monitor._times import DAY, FOREVER, format_time
from monitor.config import SourceConfig
from monitor.graph import Traces
from monitor.service._source import remote_of
from monitor.sources import Batch
from monitor.store import Pseudonyms, StoredNetwork

_log = logging.getLogger(__name__)
_HOLE = 7 * DAY
_CREDENTIALS = re.compile(r"(?<=://)[^/]*@")
_PLACE_PARAMETERS = re.compile(r"(?:^|&)((?:host|hostaddr|port|dbname|service)=[^&]*)")


def source_digest(*configs: SourceConfig) -> str:
    """Of where the sources are. A source replaces by itself what other options made of its rows."""
    return "+".join(map(_digest, configs))


def is_same_source(known: str | None, digest: str) -> bool:
    """Also when more sources have joined it. Stores of format 1 know the first part of a digest only."""
    present = {each for whole in digest.split("+") for each in (whole, whole.partition(":")[0])}
    return known is not None and present.issuperset(known.split("+"))


def _digest(config: SourceConfig) -> str:
    """A database adds a second part for its address, less user and password, which may change freely."""
    if remote := remote_of(config):
        return hashlib.sha256(ascii(remote.identity).encode()).hexdigest()
    parts = [config.model_dump_json(include={"path", "sql", "sheet"}, exclude_defaults=True)]
    if config.sql:
        address, _, parameters = _CREDENTIALS.sub("", config.sql.connection.reveal()).partition("?")
        parts.append(" ".join((address.partition("://")[2], *sorted(_PLACE_PARAMETERS.findall(parameters)))))
    return ":".join(hashlib.sha256(part.encode()).hexdigest() for part in parts)


class Day(NamedTuple):
    """The time of a day's first row, a member who was active at that moment, and the number of its rows."""

    first: int
    member: str
    rows: int


class Survey:
    """How far back a source reaches, found before anything is replaced."""

    def __init__(self, pseudonyms: Pseudonyms) -> None:
        self._pseudonyms = pseudonyms
        self.days: list[Day] = []

    def take(self, batch: Batch) -> None:
        times = np.sort(np.concatenate((batch.interactions.time, batch.contributions.time)))
        _, starts, counts = np.unique(times // DAY, return_index=True, return_counts=True)
        for first, count in zip(times[starts].tolist(), counts.tolist(), strict=True):
            member = self._pseudonyms.of(min(_active_at(batch.traces, first)))
            self.days.append(Day(first, member, count))


def hand_over(network: StoredNetwork, digest: str, days: list[Day]) -> None:
    """Prepare to read a source from its start. Without `days`, all that is stored stays."""
    if days and len(network.traces):
        start, traces = _reach(network, sorted(days)), network.traces
        # A log that was cut in two may have been cut within one second, whose rows are then in both halves.
        is_cut = traces.last <= start.first or start.member in _active_at(traces, start.first)
        replaced = network.retract(start.first if is_cut else start.first - 1, FOREVER)
        message = "%s: the new source replaces %d interactions from %s on; %d earlier ones stay"
        _log.info(message, network.name, replaced, format_time(start.first), len(network.history))
    network.start_source(digest)


def _reach(network: StoredNetwork, days: list[Day]) -> Day:
    """From when the source holds the history. A few late rows before a hole in it do not count."""
    start, earlier, stored_until = days[0], 0, network.traces.count_until
    for day, following in pairwise(days):
        earlier += day.rows
        is_hole = following.first - day.first > _HOLE
        if is_hole and stored_until(following.first - 1) - stored_until(day.first + DAY) > earlier:
            start = following
    return start


def _active_at(traces: Traces, time: int) -> set[str]:
    pairs, posts = traces.interactions.between(time - 1, time), traces.contributions.between(time - 1, time)
    return {*pairs.names[pairs.source], *pairs.names[pairs.target], *posts.names[posts.member]}
