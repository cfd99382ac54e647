"""What the user may say about their data. Everything left out is recognised or refused, never guessed."""

import codecs
from dataclasses import dataclass
from pathlib import Path

from monitor._errors import InputError, did_you_mean

FORMATS = (
    *("csv", "jsonl", "json", "parquet", "xlsx", "sqlite"),
    *("mbox", "git", "slack", "stackexchange"),
    *("gml", "graphml", "gexf", "pajek", "metis", "mtx"),
)
TIME_UNITS = ("s", "ms", "us", "ns", "d", "spreadsheet")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a source."""

    columns: tuple[str, ...] = ()
    """Roles by position (`source`, `target`, `-`, `time`), or by name (`source=from`)."""
    undirected: bool = False
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    """One character, `tab` or `space`."""
    time_unit: str | None = None
    time_format: str | None = None
    """A `strptime` pattern."""
    day_first: bool | None = None
    earliest: int | None = None
    """Times before this one are set aside as absurd."""
    sheet: str | None = None
    """The sheet of a workbook, or the table of a database."""
    aliases: Path | None = None
    bots: tuple[str, ...] = ()
    """Further members to leave out, as patterns with `*` and `?`."""
    keep_bots: bool = False

    def __post_init__(self) -> None:
        _choose("format", self.format, FORMATS)
        _choose("time unit", self.time_unit, TIME_UNITS)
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


def _choose(what: str, given: str | None, known: tuple[str, ...]) -> None:
    if given is not None and given not in known:
        raise InputError(f'unknown {what} "{given}"{did_you_mean(given, known)}; use {", ".join(known)}')
