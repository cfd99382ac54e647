"""Python's values as a column of text."""

from collections.abc import Sequence
from contextlib import suppress
from types import NoneType

import numpy as np
import polars as pl


def column_of(name: str, values: Sequence[object]) -> pl.Series:
    """Python's values as text, or as lists of text if some are lists."""
    kinds = set(map(type, values))
    if kinds <= {str, NoneType}:
        with suppress(UnicodeError, TypeError):
            return pl.Series(name, values, pl.String)
    if list not in kinds:
        return pl.Series(name, list(map(_text, values)), pl.String)
    lists = [value if isinstance(value, list) else [] if value is None else [value] for value in values]
    owners = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    entries = pl.Series(name, [_text(entry) for entries in lists for entry in entries], pl.String)
    grouped = (
        entries.to_frame().with_columns(owner=owners).group_by("owner").agg(pl.all())
    )  # far faster than list by list
    rows = pl.DataFrame({"owner": np.arange(len(lists))})
    return rows.join(grouped, "owner", "left", maintain_order="left")[name].fill_null([])


def _text(value: object) -> str | None:
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="backslashreplace").decode()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return None if value is None or isinstance(value, dict | list) else str(value)
