"""Refusing to take for members what cannot be: times, flags, counts and sentences."""

import re
from collections import Counter

import polars as pl

from monitor._errors import InputError
from monitor.sources._tables._table import Table
from monitor.sources._tally import quoted
from monitor.sources._times._time_format import looks_like_time

_CLOCK_OR_DATE = (
    r"^\[?(\d\d?:\d\d(:\d\d)?( ?[AaPp][Mm])?"
    r"|\d{4}-\d\d-\d\d([T ]\d\d:.*)?|\d\d?/\d\d?/\d{2,4}( \d\d?:.*)?)[\],]?$"
)
_SENTENCE = r"^\S+\s+\S+\s+(\S+\s+)*\p{Ll}\S*$|[?!]$"
_FLAGS = ("true", "false", "yes", "no")
_TIME_NAME = re.compile(r"(_at|[a-z]At|(?i:date|time|timestamp))$")
_COUNTED = "count|total|score|size|length|(dis)?likes|(up|down)?votes|views|replies|comments|shares"
_COUNT_NAME = re.compile(rf"(?i:^num_|(^|[\W_])({_COUNTED})($|[\W_]))|[a-z]Count$")
_CAUSES = {
    "counts": "it says how many, not who",
    "times": "if it is a chat log, its layout is not one that is known",
    "flags": "it says whether, not who",
    "sentences": "it may be the text of a message, which does not say whom that is for",
}


def require_members(table: Table, index: int, column: pl.Series, *, named: bool) -> None:
    """A column that is `named` like one of members may hold long names and large ids."""
    name = table.header[index] if index < len(table.header) else ""
    values = column.drop_nulls()
    if kind := _kind(values) or (None if named else _guessed_kind(values, name)):
        label = quoted(name) if name else index + 1
        raise InputError(
            f"{table.name}: column {label} holds {kind} like {quoted(values[0])}, not members; "
            + _CAUSES[kind]
            + ("; if other columns hold the members, name them with --columns" if table.header[3:] else "")
        )


def _kind(values: pl.Series) -> str | None:
    if 2 * values.str.contains(_CLOCK_OR_DATE).sum() > len(values):
        return "times"
    return "flags" if len(values) > 1 and values.str.to_lowercase().is_in(_FLAGS).all() else None


def _guessed_kind(values: pl.Series, name: str) -> str | None:
    if (
        _TIME_NAME.search(name)
        and len(values)
        and ((values == "0").all() or looks_like_time(values.filter(values != "0")))
    ):
        return "times"
    if name and len(values) > 3 and values.is_in(["0", "1"]).all():
        return "flags"
    if _COUNT_NAME.search(name) and values.str.contains(r"^-?\d+(\.\d+)?$").all():
        return "counts"
    return "sentences" if _are_sentences(values) else None


def _are_sentences(values: pl.Series) -> bool:
    sentences = values.filter(values.str.contains(_SENTENCE))
    return 2 * sentences.n_unique() > values.n_unique()


def holds_messages(column: pl.Series) -> bool:
    """Sentences that hardly recur, as the titles of threads would."""
    values = column.drop_nulls()
    return _are_sentences(values) and values.n_unique() > 0.8 * len(values)


def require_columns(name: str, lines: list[str]) -> None:
    """For lines that only spaces divide. Words in lines of all lengths are running text."""
    rows = [line.partition(" {")[0].split() for line in lines[:200] if line.strip() and line[0] not in "#%"]
    widths = Counter(map(len, rows))
    words = sum(word.isalpha() for row in rows for word in row[2:])
    if len(widths) > 2 and 3 * max(widths.values()) < 2 * len(rows) and words > len(rows):
        raise InputError(
            f"{name} is running text, not a table; if it is a chat log, its layout is not one that is known"
        )
