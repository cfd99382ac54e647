"""From a network's config to its source."""

from dataclasses import fields

from monitor.config import SourceConfig
from monitor.sources import ReadOptions, Source, check_format, watch, watch_query


def read_options(config: SourceConfig) -> ReadOptions:
    """Raises `InputError` for an unknown format, encoding or delimiter."""
    options = ReadOptions(**{option.name: getattr(config, option.name) for option in fields(ReadOptions)})
    check_format(options)
    return options


def open_source(config: SourceConfig) -> Source | None:
    """None for a network whose interactions are pushed. Nothing is opened before the first poll."""
    options = read_options(config)
    if config.sql:
        return watch_query(config.sql.connection.reveal(), config.sql.query, config.sql.cursor, options)
    return watch(config.path, options) if config.path else None
