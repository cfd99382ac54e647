"""The kinds of value that occur in more than one section of the config."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, PlainValidator, ValidationInfo

from monitor._errors import InputError
from monitor._text import printable
from monitor._times import SECOND, parse_duration, parse_time


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True)


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def parse_address(written: object) -> Address:
    found = re.fullmatch(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]*)):([0-9]{1,5})", str(written).strip())
    if not found or int(found[3]) > 65535:
        raise InputError(f'"{written}" is not a host and port, as in 127.0.0.1:21802')
    return Address(found[1] or found[2] or "0.0.0.0", int(found[3]))


def _label(text: str) -> str:
    if not text.strip(" .") or printable(text) != text or len(text) > 200:
        raise ValueError("must be one line of 1 to 200 characters")
    return text


def from_folder(path: Path, info: ValidationInfo) -> Path:
    return Path((info.context or {}).get("folder", ".")) / path.expanduser()


def _written_as_text(parse: Callable[[str], object]) -> PlainValidator:
    return PlainValidator(lambda written: parse(str(written)), json_schema_input_type=str)


def one_or_more(item: Any) -> BeforeValidator:
    """A list of one may be written without its brackets."""
    return BeforeValidator(
        lambda written: [written] if isinstance(written, str) else written,
        json_schema_input_type=item | list[item],
    )


Duration = Annotated[int, _written_as_text(parse_duration)]
Interval = Annotated[int, _written_as_text(partial(parse_duration, grain=SECOND // 100))]
Label = Annotated[str, AfterValidator(_label)]
Listen = Annotated[Address, _written_as_text(parse_address)]
Located = Annotated[Path, AfterValidator(from_folder)]
Moment = Annotated[int, _written_as_text(parse_time)]
