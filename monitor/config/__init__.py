"""The service's YAML file: what it may say, and clear messages when it does not."""

from monitor.config._loading import load_config, parse_thresholds
from monitor.config._model import Config, NetworkConfig, Receiver, config_schema
from monitor.config._secret import Secret
from monitor.config._source import SourceConfig
from monitor.config._values import Address, parse_address

__all__ = [
    "Address",
    "Config",
    "NetworkConfig",
    "Receiver",
    "Secret",
    "SourceConfig",
    "config_schema",
    "load_config",
    "parse_address",
    "parse_thresholds",
]
