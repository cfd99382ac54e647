"""The snapshots that the service has stored of one network."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from monitor._errors import InputError
from monitor._times import format_time, parse_time
from monitor.compression import Archive, unpack
from monitor.graph import Interactions
from monitor.maturity import Snapshot
from monitor.report import network_names

if TYPE_CHECKING:
    from monitor.store import StoredNetwork


class Stored:
    """The snapshots of one network. `stored_name` gives a member's name as the store keeps it."""

    def __init__(self, network: "StoredNetwork", stored_name: Callable[[str], str]) -> None:
        if network.state.method is None or network.snapshots.first_end() is None:
            raise InputError(f'"{network.name}" has no snapshot yet')
        self._network = network
        self.name = network.name
        self.windows = network.state.method.windows
        self.stored_name = stored_name

    def snapshots(self) -> list[Snapshot]:
        return self._network.snapshots.all()

    def end_at(self, at: str | None) -> int:
        ends = self._network.snapshots.ends()
        until = ends[-1] if at is None else parse_time(at)
        if until < ends[0]:
            raise InputError(
                f'the first snapshot of "{self.name}" ends at {format_time(ends[0])}, after {at}'
            )
        return max(end for end in ends if end <= until)

    def archive(self, end: int) -> Archive:
        """The snapshot's graph, which is empty for a window without interactions."""
        packed = self._network.snapshots.archive(end)
        return unpack(packed) if packed else Archive.of(self.interactions(end).graph(), order="input")

    def interactions(self, end: int) -> Interactions:
        return self._network.history.between(end - self.windows.length, end)


@contextmanager
def open_stored(config: Path, network: str | None) -> Iterator[Stored]:
    """Reads one consistent state, whether or not the service is running."""
    from monitor.config import load_config  # these are slow to load, and a file needs neither
    from monitor.store import Pseudonyms, Store

    loaded = load_config(config, secrets=False)
    with Store.open_shared(loaded.data_dir) as store, store.reading() as stored:
        (name,) = network_names(loaded, stored, network or loaded.network(None).name)
        yield Stored(stored.network(name), lambda member: Pseudonyms(loaded.name_key).of(member))
