"""What the user may say about their data. Everything left out is recognised or refused, never guessed.

Each option is declared here alone. Its flag and its config key are both made from the declaration.
"""

import codecs
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from pathlib import Path
from typing import Any, Literal, Self, get_args

from monitor._errors import InputError, did_you_mean
from monitor._times import parse_time

TimeUnit = Literal["s", "ms", "us", "ns", "d", "spreadsheet"]
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}


def _as_written(written: Any) -> Any:
    return written


@dataclass(frozen=True)
class Declaration:
    """How an option is offered to the user."""

    flag: str
    metavar: str | None
    help: str
    parse: Callable[[Any], Any] = _as_written
    """From what a flag or a config holds to the option's value."""
    repeats: bool = False
    written_as: Any = None
    """The type of what `parse` takes, if it is not the option's own."""


def _option(default: Any, *declared: Any, **more: Any) -> Any:
    return field(default=default, metadata={"declaration": Declaration(*declared, **more)})


def _columns(written: Any) -> Any:
    if isinstance(written, dict):
        return tuple(f"{role}={name}" for role, name in written.items())
    return _patterns(written.split(",") if isinstance(written, str) else written)


def _time(written: Any) -> int:
    return parse_time(written.isoformat() if isinstance(written, date) else str(written))


def _path(written: Any) -> Any:
    return Path(written) if isinstance(written, str) else written


def _patterns(written: Any) -> Any:
    if isinstance(written, str):
        return (written,)
    return tuple(written) if isinstance(written, list) else written


@dataclass(frozen=True)
class ReadOptions:
    """How to read a source."""

    columns: tuple[str, ...] = _option(
        (),
        "--columns",
        "ROLES",
        "By position (source,target,-,time) or by name (source=from,time=sent).",
        _columns,
        written_as=str | list[str] | dict[str, str],
    )
    undirected: bool = _option(False, "--undirected", None, "Who is source and who target means nothing.")
    format: str | None = _option(None, "--format", "NAME", "If not recognised: csv, mbox, gml, ...")
    encoding: str | None = _option(None, "--encoding", "NAME", "Of text that is not Unicode.")
    delimiter: str | None = _option(None, "--delimiter", "CHAR", "One character, tab or space.")
    time_unit: TimeUnit | None = _option(
        None, "--time-unit", "UNIT", "Of numeric times: s, ms, us, ns, d or spreadsheet."
    )
    time_format: str | None = _option(None, "--time-format", "PATTERN", "As for strptime.")
    day_first: bool | None = _option(None, "--day-first/--month-first", None, "How to read 01/02/2024.")
    earliest: int | None = _option(
        None, "--earliest", "DATE", "Set aside rows before this date.", _time, written_as=str
    )
    sheet: str | None = _option(None, "--sheet", "NAME", "A workbook's sheet or a database's table.")
    aliases: Path | None = _option(None, "--aliases", "FILE", "Lines of member,alias,alias,...", _path)
    keep_apart: bool = _option(
        False, "--keep-apart", None, "Do not join the addresses of one person in git and mail."
    )
    bots: tuple[str, ...] = _option(
        (),
        "--bot",
        "PATTERN",
        "Leave out these members too, as in 'ci-*'. Repeatable.",
        _patterns,
        repeats=True,
        written_as=str | list[str],
    )
    keep_bots: bool = _option(False, "--keep-bots", None, "Keep the members that are known to be bots.")
    url: str | None = _option(None, "--url", "API_BASE", "Of your own GitHub, GitLab or Matrix server.")

    @classmethod
    def from_written(cls, written: Mapping[str, Any]) -> Self:
        """From what flags or keyword arguments hold. None stands for the default."""
        for name in written:
            require_known("option", name, DECLARATIONS)
        given = {name: value for name, value in written.items() if value not in (None, "")}
        return cls(**{name: DECLARATIONS[name].parse(value) for name, value in given.items()})

    def __post_init__(self) -> None:
        require_known("time unit", self.time_unit, get_args(TimeUnit))
        if self.separator and not (len(self.separator.encode()) == 1 and self.separator not in '"\r\n'):
            raise InputError(f'the delimiter "{self.delimiter}" must be one ASCII character, tab or space')
        if self.encoding:
            try:
                "\n".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise InputError(f'unknown encoding "{self.encoding}"; try utf-8 or cp1252') from None

    @property
    def separator(self) -> str | None:
        """The delimiter as a character. A space stands for any run of spaces and tabs."""
        return _DELIMITER_NAMES.get(self.delimiter or "", self.delimiter)


DECLARATIONS: dict[str, Declaration] = {
    each.name: each.metadata["declaration"] for each in fields(ReadOptions)
}


def require_known(what: str, given: str | None, known: Collection[str]) -> None:
    if given is not None and given not in known:
        raise InputError(f'unknown {what} "{given}"{did_you_mean(given, known)}; use {", ".join(known)}')
