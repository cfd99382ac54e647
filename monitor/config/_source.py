"""Where a network's interactions come from, and how they are to be read."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    create_model,
    model_validator,
)

from monitor._options import DECLARATIONS, ReadOptions
from monitor.config._secret import Secret
from monitor.config._values import from_folder

CONNECTORS = ("git", "github", "gitlab", "discourse", "zulip", "matrix")


def _url_or_path(written: str, info: ValidationInfo) -> str:
    """As git tells them apart."""
    return written if ":" in written.partition("/")[0] else str(from_folder(Path(written), info))


def _not_blank(written: object) -> object:
    if isinstance(written, str) and not written.strip():
        raise ValueError("is empty")
    return written


_Path = Annotated[Path, BeforeValidator(_not_blank), AfterValidator(from_folder)]
_Text = Annotated[str, BeforeValidator(_not_blank)]


class SqlConfig(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    connection: Secret
    """`postgresql://...` or `sqlite:///PATH`."""
    query: _Text
    cursor: _Text | None = None
    """A column that grows with each new row. By default, the time."""

    @model_validator(mode="after")
    def _anchor_sqlite_path(self, info: ValidationInfo) -> Self:
        if self.connection.fault:
            return self
        scheme, _, rest = self.connection.reveal().partition("://")
        if scheme == "sqlite" and rest.startswith("/"):
            path = from_folder(Path(rest[1:]), info).absolute()
            object.__setattr__(self, "connection", Secret(f"sqlite:///{path}"))
        elif scheme not in ("postgresql", "postgres"):
            raise ValueError("the connection must begin with postgresql:// or sqlite:///")
        return self


class _PlaceConfig(BaseModel):
    """One of `path`, `sql`, `push` and the connectors."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    path: _Path | None = None
    sql: SqlConfig | None = None
    push: bool = False
    git: Annotated[_Text, AfterValidator(_url_or_path)] | None = None
    github: _Text | None = None
    gitlab: _Text | None = None
    discourse: _Text | None = None
    zulip: _Text | None = None
    matrix: _Text | None = None
    token: Secret | None = None
    user: _Text | None = None
    """Whose token it is, where the platform needs to be told."""

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if sum(bool(getattr(self, key)) for key in ("path", "sql", "push", *CONNECTORS)) != 1:
            raise ValueError(f"give exactly one of path, sql, push: true, {', '.join(CONNECTORS)}")
        for key in ("token", "user", "url"):
            if getattr(self, key) and not self.connector:
                raise ValueError(f'"{key}" is for a source on a server, such as github')
        return self

    @property
    def connector(self) -> str | None:
        return next((key for key in CONNECTORS if getattr(self, key)), None)


def _key(option: dataclasses.Field[Any]) -> tuple[Any, Any]:
    declared = DECLARATIONS[option.name]
    kind: Any = _Path | None if option.type == Path | None else option.type
    parsed = BeforeValidator(
        lambda written: None if written is None else declared.parse(written),
        json_schema_input_type=declared.written_as or kind,
    )
    return Annotated[kind, parsed], Field(option.default, description=declared.help)


if TYPE_CHECKING:
    SourceConfig = _PlaceConfig
else:  # with a key for each reading option
    SourceConfig = create_model(
        "SourceConfig",
        __base__=_PlaceConfig,
        **{option.name: _key(option) for option in dataclasses.fields(ReadOptions)},
    )
