"""From sources and pushes into the store."""

import json
import logging
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, replace
from itertools import chain

from monitor._errors import InputError
from monitor._text import printable
from monitor._times import FOREVER
from monitor.config import NetworkConfig
from monitor.graph import Contributions, Interactions
from monitor.service._copies import copies_of
from monitor.service._handover import Survey, hand_over, is_same_source, source_digest
from monitor.service._logs import without_quotes
from monitor.service._planning import wants_expired_rows
from monitor.service._source import read_options, remote_of
from monitor.sources import UNREADABLE, Batch, Log, OtherName, Outcome, Source, Tally
from monitor.store import Pseudonyms, Store, StoredNetwork, Transaction

_log = logging.getLogger(__name__)


def poll(
    store: Store,
    config: NetworkConfig,
    source: Source | None,
    pseudonyms: Pseudonyms,
    go_on: Callable[[], bool],
) -> Outcome:
    """Store what the source has gained, each batch with its cursor. Asks after each whether to `go_on`."""
    copies, digest = copies_of(store, config.name, pseudonyms), source_digest(*config.all_sources)
    with store.reading() as stored:
        network = stored.network(config.name)
        known, cursor = network.state.source, network.cursor
        again = network.state.read_again or wants_expired_rows(network, config.retention)

    if source and not is_same_source(known, digest):
        survey = Survey(pseudonyms)
        if known and (outcome := drain(source.poll(None), survey.take, go_on)).state != "read through":
            return outcome
        with store.writing() as stored:
            hand_over(stored.network(config.name), digest, survey.days)
        cursor = None
    elif again or (source and known != digest):
        cursor = source.rewound(cursor) if source and again else cursor
        with store.writing() as stored:
            network = stored.network(config.name)
            if source:
                network.name_source(digest)
            if again:
                network.rewind(cursor)

    def keep(batch: Batch) -> None:
        interactions, contributions = pseudonyms.apply(batch.interactions, batch.contributions)
        hashed = replace(batch, interactions=interactions, contributions=contributions)
        with store.writing() as stored:
            network = stored.network(config.name)
            with _regrouping(stored, network, (interactions, contributions), batch.other_names, pseudonyms):
                _keep(network, hashed, pseudonyms)

    outcome = drain(source.poll(cursor), keep, go_on) if source else Outcome("read through")
    if outcome.state == "read through":
        copies.keep_only(list(filter(None, map(remote_of, config.all_sources))))
    return outcome


def drain(
    batches: Generator[Batch, None, Outcome],
    take: Callable[[Batch], object],
    go_on: Callable[[], bool] = lambda: True,
) -> Outcome:
    """Hands each batch of a poll to `take`, and returns how the poll ended."""
    with closing(batches):
        while go_on():
            try:
                batch = next(batches)
            except StopIteration as end:
                outcome: Outcome = end.value
                return outcome
            except InputError as error:
                return Outcome("broken", str(error))
            take(batch)
    return Outcome("not ready", "the service is stopping")


def push(store: Store, config: NetworkConfig, log: Log, pseudonyms: Pseudonyms) -> tuple[int, dict[str, int]]:
    """Once they are on disk: how many interactions were new, and how many were skipped for each reason."""
    rows = pseudonyms.apply(log.interactions, log.contributions)
    with store.writing() as stored:
        network = stored.network(config.name)
        if network.state.directed and not (
            log.interactions.directed or read_options(config.all_sources[0]).undirected
        ):
            raise InputError(
                f'the request says that its ties have no direction, but those of "{config.name}" have one; '
                "to change the whole network, set undirected: true for its source"
            )
        _account(network, _tally(network) + log.tally, pseudonyms)
        before = Counter(network.state.removed)
        with _regrouping(stored, network, rows, log.identities.other_names, pseudonyms):
            new = network.add(*rows)
        return new, {**log.tally.skipped, **(Counter(network.state.removed) - before)}


def may_quote(network: StoredNetwork, pseudonyms: Pseudonyms) -> bool:
    """Examples and errors quote rows, so none is kept where names must not be."""
    return pseudonyms.key is None and not network.has_erased


@contextmanager
def _regrouping(
    stored: Transaction,
    network: StoredNetwork,
    rows: tuple[Interactions, Contributions],
    others: Iterable[OtherName],
    pseudonyms: Pseudonyms,
) -> Iterator[None]:
    """Around the adding of rows: erasures come before it, and only a stored member can have other names."""
    links = {(pseudonyms.of(other.member), pseudonyms.of(other.name)) for other in others}
    if network.regroup(links, chain(*(each.names for each in rows))):
        stored.drop_names()
    yield
    network.other_names.add(links)


def _keep(network: StoredNetwork, batch: Batch, pseudonyms: Pseudonyms) -> None:
    if batch.replaces_from is not None:
        network.retract(max(batch.replaces_from - 1, -FOREVER), FOREVER)
    network.add(batch.interactions, batch.contributions)
    before = _tally(network)
    _account(network, replace(batch.tally, examples={**batch.tally.examples, **before.examples}), pseudonyms)
    network.move_cursor(batch.cursor, batch.closed_until, batch.window)
    _tell(network.name, before, batch.tally)


def _tell(name: str, before: Tally, now: Tally) -> None:
    """Unreadable lines are logged each time; those that any sound log has, like a bot's, only once."""
    for reason, count in (Counter(now.skipped) - Counter(before.skipped)).items():
        if reason in UNREADABLE or reason not in before.skipped:
            example = f", first {now.examples[reason]}" if reason in now.examples else ""
            _log.info("%s: skipped %d as %s%s", name, count, reason, without_quotes(example))
    for note in now.notes:
        if note not in before.notes:
            _log.log(logging.WARNING if before.rows else logging.INFO, "%s: %s", name, printable(note))


def _tally(network: StoredNetwork) -> Tally:
    return Tally(**json.loads(network.state.tally))


def _account(network: StoredNetwork, tally: Tally, pseudonyms: Pseudonyms) -> None:
    kept = tally if may_quote(network, pseudonyms) else replace(tally, examples={})
    network.keep_tally(json.dumps(asdict(kept)))
