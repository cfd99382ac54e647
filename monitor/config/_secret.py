"""Secrets in the config: written out, or taken from the environment or a file."""

import os
from pathlib import Path
from typing import Any

from pydantic import GetCoreSchemaHandler, ValidationInfo
from pydantic_core import core_schema

from monitor._errors import InputError


class Secret:
    """A value that shows itself only through `reveal`, never in a repr or a validation error.

    In YAML it is a string, `{env: NAME}` or `{file: PATH}`.
    """

    def __init__(self, value: str, fault: str | None = None) -> None:
        self._value = value
        self.fault = fault
        """Why the value cannot be had. That is an error only for a command that needs it."""

    def reveal(self) -> str:
        if self.fault:
            raise InputError(self.fault)
        return self._value

    def __repr__(self) -> str:
        return "<secret>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Secret) and self._value == other._value

    def __hash__(self) -> int:
        return hash(self._value)

    @classmethod
    def __get_pydantic_core_schema__(cls, _: Any, __: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            _resolve, serialization=core_schema.plain_serializer_function_ser_schema(repr)
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, Any]:
        text = {"type": "string"}
        elsewhere = [
            {"type": "object", "properties": {key: text}, "required": [key], "additionalProperties": False}
            for key in ("env", "file")
        ]
        return {"anyOf": [text, *elsewhere]}


def _resolve(written: object, info: ValidationInfo) -> Secret:
    match written:
        case Secret():
            return written
        case str():
            value = written
        case {"env": str(name), **others} if not others:
            if name not in os.environ:
                return _missing(f"the environment variable {name} is not set", info)
            value = os.environ[name]
        case {"file": str(name), **others} if not others:
            path = Path((info.context or {}).get("folder", ".")) / Path(name).expanduser()
            try:
                value = path.read_text("utf-8-sig")
            except OSError as error:
                return _missing(f"cannot read {path}: {error.strerror}", info)
            except UnicodeError:
                raise ValueError(f"{path} is not UTF-8 text") from None
        case _:
            raise ValueError("must be text, {env: NAME} or {file: PATH}")
    if not value.strip():
        raise ValueError("is empty")
    return Secret(value.strip())


def _missing(fault: str, info: ValidationInfo) -> Secret:
    if (info.context or {}).get("secrets", True):
        raise ValueError(fault)
    return Secret("", fault)
