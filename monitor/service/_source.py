"""From a network's config to its source."""

from dataclasses import fields

from monitor.config import SourceConfig
from monitor.sources import Copies, Place, ReadOptions, Remote, Source, Sql, check_format, watch_places


def read_options(config: SourceConfig) -> ReadOptions:
    """Raises `InputError` for an unknown format, encoding or delimiter."""
    options = ReadOptions(**{option.name: getattr(config, option.name) for option in fields(ReadOptions)})
    check_format(options)
    return options


def remote_of(config: SourceConfig) -> Remote | None:
    """Raises `InputError` for an address that cannot be one of its connector's."""
    if not config.connector:
        return None
    token = config.token.reveal() if config.token else None
    return Remote(
        config.connector, getattr(config, config.connector), read_options(config).url, token, config.user
    )


def open_source(*configs: SourceConfig, copies: Copies | None = None) -> Source | None:
    """None for a network whose interactions are pushed. Nothing is opened before the first poll."""
    places = [_place(config) for config in configs if not config.push]
    return watch_places(places, copies) if places else None


def _place(config: SourceConfig) -> Place:
    if sql := config.sql:
        return Place(Sql(sql.connection.reveal(), sql.query, sql.cursor), read_options(config))
    return Place(remote_of(config) or str(config.path), read_options(config))
