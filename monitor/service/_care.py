"""Repairs and erasures in the store, which operators ask for."""

from collections.abc import Iterator

from monitor._errors import InputError, did_you_mean
from monitor.config import Config
from monitor.service._copies import copies_of, delete_copies, move_copies
from monitor.sources import normal_name
from monitor.store import Pseudonyms, Store, StoredNetwork, StoreError, Transaction

_OVERWROTE = "overwrote what an earlier erasure had left in the file"


def count_rows(config: Config, name: str, start: int, end: int) -> tuple[int, int]:
    """The interactions in `(start, end]`, and all of them."""
    with Store.open_shared(config.data_dir).reading() as stored:
        history = _existing(stored, name).history
        return history.count_until(end) - history.count_until(start), len(history)


def delete_rows(config: Config, name: str, start: int, end: int, *, read_again: bool) -> int:
    """Those in `(start, end]`. Returns how many were interactions."""
    with Store.open_shared(config.data_dir).writing() as stored:
        network = _existing(stored, name)
        count = network.delete_rows(start, end)
        if read_again:
            network.ask_to_read_again()
    return count


def rename_network(config: Config, old: str, new: str) -> None:
    with _stopped(config) as store, store.writing() as stored:
        network = _existing(stored, old)
        if new in stored.network_names():
            raise InputError(f'the store has a network "{new}" already; `erase --everything` removes it')
        if new not in (each.name for each in config.networks):
            raise InputError(f'no network "{new}" in the config; change the name there first')
        network.rename(new)
        move_copies(store, old, new)


def erase_network(config: Config, name: str) -> Iterator[str]:
    """Yields what it has done. An erasure that was cut short is finished first."""
    with _stopped(config) as store:
        if unfinished := _needs_scrub(store):
            _scrub(store)
            yield _OVERWROTE
        with store.writing() as stored:
            if unfinished and name not in stored.network_names():
                return
            _existing(stored, name).delete()
            delete_copies(store, name)
            stored.drop_names()
        _scrub(store)
    yield f'erased "{name}"'


def erase_member(config: Config, name: str, member: str) -> Iterator[str]:
    """The same for a member of that network, by any of their names."""
    pseudonyms = Pseudonyms(config.name_key)
    with _stopped(config) as store:
        copies = copies_of(store, name, pseudonyms)
        if unfinished := _needs_scrub(store):
            copies.scrub()
            _scrub(store)
            yield _OVERWROTE
        with store.writing() as stored:
            network, known = _existing(stored, name), normal_name(member)
            known = pseudonyms.of(known) if stored.check_key(pseudonyms) else known
            if unfinished and network.is_erased(known):
                return
            count = network.erase_member(known, shown=member)
            stored.drop_names()
        copies.scrub()
        _scrub(store)
    yield f"erased {count:,} interactions; the service makes their snapshots anew"


def _stopped(config: Config) -> Store:
    Store.open_shared(config.data_dir)  # refuses a folder without a history, which the next line would make
    return Store.open_exclusively(config.data_dir)


def _existing(stored: Transaction, name: str) -> StoredNetwork:
    names = stored.network_names()
    if name not in names:
        raise InputError(f'the store has no network "{name}"{did_you_mean(name, names)}')
    return stored.network(name)


def _needs_scrub(store: Store) -> bool:
    with store.reading() as stored:
        return stored.needs_scrub()


def _scrub(store: Store) -> None:
    try:
        store.scrub()
    except StoreError as error:
        raise OSError(f"{error}; run this command again") from None
