"""A dry run of a config: everything that `run` would open, with nothing written and nothing sent."""

import logging
from collections.abc import Iterator

from monitor._errors import InputError
from monitor._times import format_time
from monitor.config import Config, NetworkConfig
from monitor.graph import Windows
from monitor.maturity import check_window_count
from monitor.service._delivery import open_sender
from monitor.service._handover import is_same_source, source_digest
from monitor.service._ingest import drain
from monitor.service._source import open_source, remote_of
from monitor.sources import Batch, Outcome, Tally, normal_name, probe
from monitor.store import Pseudonyms, Store
from monitor.workers import Workers

_log = logging.getLogger(__name__)
_SHORTEST_STANDARD_KEY = 24  # bytes


def check(config: Config, now: int) -> Iterator[tuple[str, str]]:
    """Each network's name and what its source holds. Raises at the first fault."""
    for receiver in config.alerts:
        open_sender(receiver)
    warn_of_weak_secrets(config)
    store, cursors = Store(config.data_dir), {}
    if store.check():
        with store.reading() as stored:
            stored.check_key(Pseudonyms(config.name_key))
            for network in config.networks:
                kept = stored.network(network.name)
                if is_same_source(kept.state.source, source_digest(*network.all_sources)):
                    cursors[network.name] = kept.cursor
    with Workers(config.workers, config.cluster) as workers, workers.pool():
        pass
    for network in config.networks:
        try:
            yield network.name, _try_sources(network, cursors.get(network.name), now)
        except InputError as error:
            raise InputError(f'network "{network.name}": {error}') from None


def warn_of_weak_secrets(config: Config) -> None:
    for receiver in config.alerts:
        if (key := receiver.signing_key()) and len(key) < _SHORTEST_STANDARD_KEY:
            wording = "the secret of %s has %d bytes; Standard Webhooks asks for at least %d"
            _log.warning(wording, receiver.label, len(key), _SHORTEST_STANDARD_KEY)


def _require_read_through(outcome: Outcome) -> None:
    if outcome.state != "read through":
        raise InputError(outcome.message)


def _try_sources(network: NetworkConfig, cursor: bytes | None, now: int) -> str:
    """A remote source may take hours to load, so it is only asked for its first page."""
    remotes = list(filter(None, map(remote_of, network.all_sources)))
    if not remotes:
        return _read_through(network, cursor, now)
    for remote in remotes:
        probe(remote)
    wording = [f"{remote.name} can be read" for remote in remotes]
    if local := tuple(source for source in network.all_sources if not source.connector):
        rest = network.model_copy(update={"sources": local, "teams": ()})
        wording.append(_read_through(rest, None, now))
    return "; ".join(wording)


def _read_through(network: NetworkConfig, cursor: bytes | None, now: int) -> str:
    """All of the source, and from the service's `cursor` what its next poll would make of the new rows."""
    source = open_source(*network.all_sources)
    if source is None:
        return "takes pushes"
    tally, times = Tally(), list[int]()
    unseen = {normal_name(seed) for team in network.teams for seed in team.seeds}

    def take(batch: Batch) -> None:
        nonlocal tally
        if unseen:
            unseen.difference_update(batch.interactions.names, batch.contributions.names)
            unseen.difference_update(other.name for other in batch.other_names)
        tally = batch.tally
        times.extend([batch.traces.first, batch.traces.last] if len(batch.traces) else [])

    _require_read_through(drain(source.poll(None), take))
    if cursor:
        _require_read_through(drain(source.poll(cursor), lambda batch: None))
    skipped = "".join(f", {count:,} skipped as {reason}" for reason, count in tally.skipped.items())
    for path in (each.path for each in network.all_sources):
        if path and path.is_file() and not path.stat().st_size:
            raise InputError(f"{path} is empty; the service would wait for its first rows")
    if not times:
        return f"{tally.rows:,} rows{skipped}, no interactions yet"
    if network.window:
        closed_before = now if network.clock == "wall" else max(times)
        check_window_count(Windows.of(network.window, network.step).ends(min(times), closed_before))
    seeds = f"; seeds of teams that never occur: {', '.join(sorted(unseen))}" if unseen else ""
    return f"{tally.rows:,} rows{skipped}, from {format_time(min(times))} to {format_time(max(times))}{seeds}"
