"""Where a network keeps its copies of remote sources. They follow its renaming and its erasures."""

import hashlib
import shutil
from collections.abc import Collection
from pathlib import Path

from monitor.sources import Copies, normal_name
from monitor.store import Pseudonyms, Store


def copies_of(store: Store, network: str, pseudonyms: Pseudonyms) -> Copies:
    def erased(names: Collection[str]) -> set[str]:
        with store.reading() as stored:
            kept = stored.network(network)
            if not kept.has_erased:
                return set()
            return {name for name in names if kept.is_erased(pseudonyms.of(normal_name(name)))}

    return Copies(_folder(store, network), pseudonyms.key, erased)


def move_copies(store: Store, old: str, new: str) -> None:
    if _folder(store, old).exists():
        delete_copies(store, new)
        _folder(store, old).rename(_folder(store, new))


def delete_copies(store: Store, network: str) -> None:
    if _folder(store, network).exists():
        shutil.rmtree(_folder(store, network))


def _folder(store: Store, network: str) -> Path:
    return store.path.parent / "sources" / hashlib.sha256(network.encode()).hexdigest()[:16]
