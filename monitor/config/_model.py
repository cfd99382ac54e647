"""Every key of the config. config/monitor.yaml shows and explains them all."""

import base64
import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, field_validator, model_validator

from monitor._errors import InputError, did_you_mean
from monitor._hosts import is_loopback
from monitor._times import DAY
from monitor.config._secret import Secret
from monitor.config._source import SourceConfig
from monitor.config._values import (
    Duration,
    Interval,
    Label,
    Listen,
    Located,
    Moment,
    Section,
    one_or_more,
)
from monitor.graph import Windows
from monitor.maturity import EVENT_KINDS, Team, Threshold, Thresholds

_Share = Annotated[float, Field(ge=0, le=1)]
if TYPE_CHECKING:
    _EventKind = str
else:
    _EventKind = Literal[*EVENT_KINDS, "source_down", "source_up"]
_SHORTEST_SECRET = 16


class _ThresholdConfig(Section):
    enter: _Share | None = None
    leave: _Share | None = None

    def over(self, default: Threshold) -> Threshold:
        """With only `enter` given, `leave` keeps its proportion to it."""
        enter = default.enter if self.enter is None else self.enter
        return Threshold(enter, default.leave * (enter / default.enter) if self.leave is None else self.leave)


def _from_number(written: object) -> object:
    return {"enter": written} if isinstance(written, str | float | int) else written


_Threshold = Annotated[
    _ThresholdConfig, BeforeValidator(_from_number, json_schema_input_type=_ThresholdConfig | _Share)
]


class ThresholdsConfig(Section):
    retention: _Threshold | None = None
    reciprocity: _Threshold | None = None
    structure_gain: _Threshold | None = None
    persistence: _Threshold | None = None
    continuity: _Threshold | None = None
    min_members: Annotated[int, Field(ge=2)] | None = None
    min_ties: Annotated[int, Field(ge=1)] | None = None
    dormant_below: Annotated[float, Field(ge=0, le=0.5)] | None = None
    dormant_after: Duration | None = None
    shift_drop: _Share | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.resolve()
        return self

    def resolve(self) -> Thresholds:
        thresholds = Thresholds()
        for name, given in self:
            try:
                value: Any = (
                    given.over(getattr(thresholds, name)) if isinstance(given, _ThresholdConfig) else given
                )
            except InputError as error:
                raise InputError(f"{name} {error}") from None
            thresholds = thresholds if value is None else replace(thresholds, **{name: value})
        return thresholds


class _TeamConfig(Section):
    name: Label
    seeds: Annotated[tuple[str, ...], one_or_more(str), Field(min_length=1)]
    limit: Annotated[int, Field(ge=2, le=10_000)] = Team.limit


class _NoteConfig(Section):
    at: Moment
    text: Label


class NetworkConfig(Section):
    name: Label
    source: SourceConfig | None = None
    sources: tuple[SourceConfig, ...] = ()
    window: Duration | None = None
    step: Duration | None = None
    clock: Literal["wall", "data"] = "wall"
    thresholds: ThresholdsConfig = ThresholdsConfig()
    teams: tuple[_TeamConfig, ...] = ()
    notes: tuple[_NoteConfig, ...] = ()
    redundancy: bool = False
    retention: Duration | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if bool(self.source) == bool(self.sources):
            raise ValueError('needs either "source" or "sources"')
        if len(self.sources) > 1 and any(source.push for source in self.sources):
            raise ValueError("sources: one with push: true must be the only one")
        if self.window:
            Windows.of(self.window, self.step)
        if self.retention and self.retention < (self.window or DAY):
            raise ValueError('"retention" is shorter than a window; m is minutes, and half a year is 182d')
        _distinct("teams", (team.name for team in self.teams))
        return self

    @property
    def all_sources(self) -> tuple[SourceConfig, ...]:
        return (self.source,) if self.source else self.sources

    @property
    def push(self) -> SourceConfig | None:
        """The source, if its interactions are pushed."""
        return next((source for source in self.all_sources if source.push), None)


class Receiver(Section):
    webhook: Secret | None = None
    apprise: Secret | None = None
    secret: Secret | None = None
    name: Label | None = None
    networks: Annotated[tuple[str, ...], one_or_more(str), Field(min_length=1)] | None = None
    events: Annotated[tuple[_EventKind, ...], one_or_more(_EventKind)] = ("transition",)
    digest: Literal["weekly", "monthly"] | None = None
    member_names: bool = False

    @field_validator("webhook")
    @classmethod
    def _is_url(cls, url: Secret | None) -> Secret | None:
        if url and url.fault:
            return url
        try:
            parts = url and urlsplit(url.reveal())
            sound = not parts or (parts.scheme in ("http", "https") and parts.hostname and parts.port != 0)
        except ValueError:  # its message would quote the address
            sound = False
        if not sound or (url and not url.reveal().isprintable()):
            raise ValueError("must be an http:// or https:// address")
        return url

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.webhook is None) == (self.apprise is None):
            raise ValueError('needs either "webhook" or "apprise"')
        if self.secret and not self.webhook:
            raise ValueError('"secret" signs webhooks only')
        if self.secret and not self.secret.fault:
            self.signing_key()
        return self

    def wants(self, network: str) -> bool:
        return self.networks is None or network in self.networks

    @property
    def label(self) -> str:
        """What logs, metrics and the outbox call this receiver. It gives nothing of the address away."""
        kind, url = ("webhook", self.webhook) if self.webhook else ("apprise", self.apprise)
        assert url is not None
        return self.name or f"{kind}-{hashlib.sha256((url.fault or url.reveal()).encode()).hexdigest()[:8]}"

    def signing_key(self) -> bytes | None:
        if self.secret is None:
            return None
        encoded = self.secret.reveal().removeprefix("whsec_")
        try:
            key = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
        except ValueError:
            key = b""
        if len(key) < _SHORTEST_SECRET:
            raise ValueError('"secret" must be whsec_ and then base64, as from: openssl rand -base64 32')
        return key


class Access(Section):
    read_token: Secret | None = None
    push_token: Secret | None = None
    public: bool = False


class Config(Section):
    listen: Listen = Field(default="127.0.0.1:21802")  # type: ignore[assignment]
    data_dir: Located = Field(default="data")  # type: ignore[assignment]
    poll: Interval = Field(default="1m")  # type: ignore[assignment]
    networks: Annotated[tuple[NetworkConfig, ...], Field(min_length=1)]
    alerts: tuple[Receiver, ...] = ()
    access: Access = Access()
    hash_names_with: Secret | None = None
    workers: Annotated[int, Field(ge=1, le=1024)] | None = None
    cluster: str | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [network.name for network in self.networks]
        _distinct("networks", names)
        _distinct("alerts", (receiver.label for receiver in self.alerts))
        for index, receiver in enumerate(self.alerts):
            for name in receiver.networks or ():
                if name not in names:
                    raise ValueError(
                        f'alerts[{index}].networks: no network "{name}"{did_you_mean(name, names)}'
                    )
        if not (is_loopback(self.listen.host) or self.access.read_token or self.access.public):
            raise ValueError(
                f"listen: {self.listen} is beyond loopback and the page shows members' names; "
                "set access.read_token, or access.public: true to let anyone read them"
            )
        if self.data_dir.is_file():
            raise ValueError(f"data_dir: {self.data_dir} is a file, not a folder")
        if not self.access.push_token and any(network.push for network in self.networks):
            raise ValueError("access.push_token: is needed for a source with push: true")
        key = self.hash_names_with
        if key and not key.fault and len(key.reveal()) < _SHORTEST_SECRET:
            raise ValueError(f"hash_names_with: must have at least {_SHORTEST_SECRET} characters")
        return self

    @property
    def name_key(self) -> str | None:
        return self.hash_names_with.reveal() if self.hash_names_with else None

    def network(self, name: str | None) -> NetworkConfig:
        """The network called `name`, which may be left out when there is only one."""
        networks = {network.name: network for network in self.networks}
        if name is None and len(networks) > 1:
            raise InputError(f"choose one with --network: {', '.join(networks)}")
        if name is not None and name not in networks:
            raise InputError(f'no network "{name}" in the config{did_you_mean(name, networks)}')
        return self.networks[0] if name is None else networks[name]


def config_schema() -> dict[str, Any]:
    """It checks keys and kinds of value. How they fit together is left to `nop-monitor check`."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Config.model_json_schema()}


def _distinct(section: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f'{section}: "{name}" is there twice; give each its own name')
