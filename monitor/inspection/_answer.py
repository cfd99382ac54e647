"""What a command found, and its two forms: JSON and tables."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from monitor._text import printable

Row: TypeAlias = dict[str, Any]

_TOP = 15
_UNWRAPPED = 10_000


@dataclass(frozen=True)
class Listing:
    """A list of the JSON document, under `key`. On a terminal it has a `title`, and only the keys `shown`.

    Unless it is `whole`, or the user asks for more, a terminal gets only its first rows.
    """

    key: str
    rows: Sequence[Row]
    title: str = ""
    shown: str = ""
    whole: bool = False


@dataclass(frozen=True)
class Inspection:
    """`summary` says in words what `facts` say in JSON. `notes` appear in both forms."""

    facts: Mapping[str, Any]
    summary: Sequence[str]
    tables: Sequence[Listing] = ()
    notes: Sequence[str] = ()


def rows_of(order: Any = slice(None), /, **columns: Any) -> list[Row]:
    """Rows from arrays of one length, taken in `order`. NaN stands for an absent value."""
    values = (map(_or_none, np.asarray(column)[order].tolist()) for column in columns.values())
    return [dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True)]


def _or_none(value: Any) -> Any:
    return None if isinstance(value, float) and math.isnan(value) else value


def counted(number: float, noun: str) -> str:
    """As in `1 tie` and `1,200 communities`."""
    plural = noun[:-1] + "ies" if noun.endswith("ty") else noun + "s"
    return f"{number:,} {noun if number == 1 else plural}"


def as_document(answer: Inspection, top: int | None) -> dict[str, Any]:
    lists = {table.key: table.rows[:top] for table in answer.tables}
    return {**answer.facts, **lists, "notes": list(answer.notes)}


def print_tables(answer: Inspection, top: int | None) -> None:
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = _UNWRAPPED
    _say(console, answer.summary)
    for table in answer.tables:
        if table.rows and table.shown:
            rows = table.rows[: top or (None if table.whole else _TOP)]
            console.print(Text(f"\n{printable(table.title)}", "bold"))
            console.print(_grid(rows, table.shown.split()))
            if len(rows) < len(table.rows):
                _say(console, [f"and {len(table.rows) - len(rows):,} more; --top shows them"])
    if answer.notes:
        _say(console, ["", *(f"note: {note}" for note in answer.notes)])


def _say(console: Console, lines: Iterable[str]) -> None:
    for line in lines:
        console.print(Text(printable(line)))


def _grid(rows: Sequence[Row], keys: list[str]) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for key in keys:
        numbers = any(type(row[key]) in (int, float) for row in rows)
        grid.add_column(key.replace("_", " "), justify="right" if numbers else "left", overflow="fold")
    places = [_places(row[key] for row in rows) for key in keys]
    for row in rows:
        grid.add_row(*(Text(printable(_cell(row[key], n))) for key, n in zip(keys, places, strict=True)))
    return grid


def _places(column: Iterable[object]) -> int:
    """Enough decimals to give the largest value three digits."""
    largest = max((abs(value) for value in column if isinstance(value, float)), default=0) or 1
    return min(max(2 - math.floor(math.log10(largest)), 1), 6)


def _cell(value: object, places: int) -> str:
    match value:
        case None:
            return "-"
        case bool():
            return "yes" if value else "no"
        case int():
            return f"{value:,}"
        case float():
            return f"{value:,.{places}f}"
        case list():
            return ", ".join(value)
    return str(value)
