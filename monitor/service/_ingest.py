"""From sources and pushes into the store."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import asdict, replace

from monitor._times import FOREVER
from monitor.config import NetworkConfig
from monitor.service._handover import days_of, hand_over
from monitor.service._source import open_source
from monitor.sources import Batch, Log, Tally
from monitor.store import Pseudonyms, Store, StoredNetwork


def poll(store: Store, config: NetworkConfig, pseudonyms: Pseudonyms) -> Iterator[None]:
    """Store what the source has gained, each batch with its cursor. Pauses after every batch."""
    source = open_source(config.source)
    if source is None:
        return
    # A source replaces what other options made of its rows by itself, and knows which it no longer holds.
    where = config.source.model_dump_json(include={"path", "sql", "sheet"}, exclude_defaults=True)
    digest = hashlib.sha256(where.encode()).hexdigest()
    with store.reading() as stored:
        network = stored.network(config.name)
        known, cursor = network.state.source, network.cursor
    if known != digest:
        days = days_of(source) if known else []
        with store.writing() as stored:
            hand_over(stored.network(config.name), digest, days)
        cursor = None
    for batch in source.poll(cursor):
        interactions, contributions = pseudonyms.apply(batch.interactions, batch.contributions)
        hashed = replace(batch, interactions=interactions, contributions=contributions)
        with store.writing() as stored:
            _keep(stored.network(config.name), hashed, pseudonyms)
        yield


def push(store: Store, name: str, log: Log, pseudonyms: Pseudonyms) -> int:
    """Returns how many interactions were new, once they are on disk."""
    rows = pseudonyms.apply(log.interactions, log.contributions)
    with store.writing() as stored:
        network = stored.network(name)
        _account(network, _tally(network) + log.tally, pseudonyms)
        return network.add(*rows)


def may_quote(network: StoredNetwork, pseudonyms: Pseudonyms) -> bool:
    """Examples and errors quote rows, so none is kept where names must not be."""
    return pseudonyms.key is None and not network.has_erased


def _keep(network: StoredNetwork, batch: Batch, pseudonyms: Pseudonyms) -> None:
    if batch.replaces_from is not None:
        network.retract(max(batch.replaces_from - 1, -FOREVER), FOREVER)
    network.add(batch.interactions, batch.contributions)
    _account(
        network,
        replace(batch.tally, examples={**batch.tally.examples, **_tally(network).examples}),
        pseudonyms,
    )
    network.update(closed_until=batch.closed_until, source_window=batch.window)
    network.move_cursor(batch.cursor)


def _tally(network: StoredNetwork) -> Tally:
    return Tally(**json.loads(network.state.tally))


def _account(network: StoredNetwork, tally: Tally, pseudonyms: Pseudonyms) -> None:
    kept = tally if may_quote(network, pseudonyms) else replace(tally, examples={})
    network.update(tally=json.dumps(asdict(kept)))
