"""What the store holds of several networks, whether or not the service is running."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from monitor._times import HOUR
from monitor.report._alert_log import alert_log
from monitor.report._document import to_document
from monitor.report._headline import stored_headline
from monitor.report._report import Report, stored_report

if TYPE_CHECKING:
    from monitor.config import Config
    from monitor.store import Transaction


def network_names(config: "Config", stored: "Transaction", given: str | None) -> list[str]:
    """The one that is given, which may have left the config, or else all in the config."""
    if given is None:
        return [each.name for each in config.networks]
    return [given if given in stored.network_names() else config.network(given).name]


class Histories:
    """The reports and the alert logs of the named network, or of all in the config."""

    def __init__(self, config: Path, network: str | None) -> None:
        from monitor.config import load_config
        from monitor.store import Store

        loaded = load_config(config, secrets=False)
        with Store.open_shared(loaded.data_dir).reading() as stored:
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
        return {
            "networks": [
                {**to_document(each), "error": each.error, "alerts": self.alerts[each.network]}
                for each in self.reports
            ]
        }
