"""What commands share when they read the service's store."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from monitor._errors import InputError
from monitor._times import HOUR, format_time, parse_time

if TYPE_CHECKING:
    from monitor.compression import Archive
    from monitor.config import Config
    from monitor.graph import Interactions
    from monitor.maturity import Snapshot
    from monitor.report import Report
    from monitor.store import StoredNetwork, Transaction

CONFIG = typer.Option("--config", "-c", metavar="FILE", help="The service's config.")
ConfigOption = Annotated[Path, CONFIG]
NetworkOption = Annotated[
    str | None, typer.Option("--network", metavar="NAME", help="Needed if the config has several.")
]
OneOrAllOption = Annotated[str | None, typer.Option("--network", metavar="NAME", help="Only this one.")]
AtOption = Annotated[
    str | None,
    typer.Option("--at", metavar="TIME", help="The last snapshot up to this time, instead of the latest."),
]


class Stored:
    """The snapshots of one network. `stored_name` gives a member's name as the store keeps it."""

    def __init__(self, network: "StoredNetwork", stored_name: Callable[[str], str]) -> None:
        if network.state.method is None or network.snapshots.first_end() is None:
            raise InputError(f'"{network.name}" has no snapshot yet')
        self._network = network
        self.name = network.name
        self.windows = network.state.method.windows
        self.stored_name = stored_name

    def snapshots(self) -> "list[Snapshot]":
        return self._network.snapshots.all()

    def end_at(self, at: str | None) -> int:
        ends = self._network.snapshots.ends()
        until = ends[-1] if at is None else parse_time(at)
        if until < ends[0]:
            raise InputError(
                f'the first snapshot of "{self.name}" ends at {format_time(ends[0])}, after {at}'
            )
        return max(end for end in ends if end <= until)

    def archive(self, end: int) -> "Archive":
        """The snapshot's graph, which is empty for a window without interactions."""
        from monitor.compression import Archive, unpack

        packed = self._network.snapshots.archive(end)
        return unpack(packed) if packed else Archive.of(self.interactions(end).graph(), order="input")

    def interactions(self, end: int) -> "Interactions":
        return self._network.history.between(end - self.windows.length, end)


@contextmanager
def open_stored(config: Path, network: str | None) -> Iterator[Stored]:
    """Reads one consistent state, whether or not the service is running."""
    from monitor.config import load_config
    from monitor.store import Pseudonyms, Store

    loaded = load_config(config, secrets=False)
    with Store.visit(loaded.data_dir) as store, store.reading() as stored:
        name = network_name(loaded, stored, network)
        yield Stored(stored.network(name), lambda member: Pseudonyms(loaded.name_key).of(member))


def network_name(config: "Config", stored: "Transaction", given: str | None) -> str:
    """A network that has left the config can still be named."""
    return given if given in stored.network_names() else config.network(given).name


def network_names(config: "Config", stored: "Transaction", given: str | None) -> list[str]:
    """The one that is given, or all in the config."""
    return [each.name for each in config.networks] if given is None else [network_name(config, stored, given)]


class Histories:
    """The reports and the alert logs of the named network, or of all in the config."""

    def __init__(self, config: Path, network: str | None) -> None:
        from monitor.config import load_config
        from monitor.report import alert_log, stored_headline, stored_report
        from monitor.store import Store

        loaded = load_config(config, secrets=False)
        with Store.visit(loaded.data_dir).reading() as stored:
            names = network_names(loaded, stored, network)
            self.reports: list[Report] = [stored_report(stored.network(name)) for name in names]
            self.headlines = [stored_headline(stored.network(name)) for name in names]
            self.alerts = {name: alert_log(stored, name) for name in names}
            self.backlog = {key: each for key, each in stored.outbox.backlog().items() if key[0] in names}

    @property
    def faults(self) -> dict[str, str]:
        return {each.network: f"the last round failed: {each.error}" for each in self.reports if each.error}

    def is_failing(self, now: int) -> bool:
        """Whether a round has failed, or an alert is parked or has waited for an hour."""
        stuck = (each.parked or now - (each.since or now) > HOUR for each in self.backlog.values())
        return bool(self.faults) or any(stuck)

    def document(self) -> dict[str, Any]:
        from monitor.report import to_document

        return {
            "networks": [
                {**to_document(each), "error": each.error, "alerts": self.alerts[each.network]}
                for each in self.reports
            ]
        }
