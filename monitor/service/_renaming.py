"""A network whose name changes in the config alone is a new one. Its erased members must not come back."""

import logging

from monitor.config import Config
from monitor.service._handover import is_same_source, source_digest
from monitor.store import Store

_log = logging.getLogger(__name__)


def carry_erasures_over(store: Store, config: Config) -> None:
    """From the networks that have left the config, to new ones with the same source."""
    with store.writing() as stored:
        known, names = stored.network_names(), {network.name for network in config.networks}
        left = [old for name in known if name not in names and (old := stored.network(name)).has_erased]
        for network in (each for each in config.networks if each.name not in known):
            for old in left:
                pushed = network.push and old.state.source is None
                if pushed or is_same_source(old.state.source, source_digest(*network.all_sources)):
                    stored.network(network.name).adopt_erasures(old)
                    message = "%s has left the config; the members erased from it stay erased in %s"
                else:
                    message = (
                        "%s has left the config, and its erasures do not hold in %s, whose source differs; "
                        "if that is its new name, see `nop-monitor rename`"
                    )
                _log.warning(message, old.name, network.name)
