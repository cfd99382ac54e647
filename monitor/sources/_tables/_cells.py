"""How programs write members in a cell: as floats, as lists, or as a word for no one. And Gephi's times."""

import polars as pl

NULLS = ("NULL", "null", "NA", "N/A", "None", "NaN", "nan", r"\N")

_ADDRESS = r'(?:"[^"]*"\s*)?<[^<>\s]+@[^<>\s]+>|[^\s,;<>"]+@[^\s,;<>"]+'
_LIST = r"^\s*(?:\[(.*)\]|\{(.*)\})\s*$"
_ENTRY = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^,\s][^,]*"""
_QUOTES = r"""^'(.*)'$|^"(.*)"$"""


def are_floats(values: pl.Series) -> bool:
    written = values.filter(values != "")
    return (
        bool(len(written)) and written.str.ends_with(".0").all() and written.str.contains(r"^\d+\.0$").all()
    )


def are_lists(values: pl.Series) -> bool:
    written = values.filter(values != "")
    return bool(2 * written.str.contains(_LIST).sum() > len(written))


def split_lists(cells: pl.Series) -> pl.Series:
    cell, bare = pl.first(), pl.element().str.replace(_QUOTES, "$1$2").str.replace_all(r"\\(\W)", "$1")
    entries = cell.str.replace(_LIST, "$1$2").str.extract_all(_ENTRY).list.eval(bare)
    return _as_lists(cells, cell.str.contains(_LIST), entries)


def split_addresses(cells: pl.Series) -> pl.Series:
    """The cells stay text unless one may hold several."""
    if not (cells.str.count_matches("@", literal=True) > 1).any():
        return cells
    found = pl.first().str.extract_all(_ADDRESS)
    return _as_lists(cells, found.list.len() > 1, found)


def _as_lists(cells: pl.Series, holds_several: pl.Expr, entries: pl.Expr) -> pl.Series:
    """Any other cell is one name."""
    lists = pl.when(holds_several).then(entries).otherwise(pl.concat_list(pl.first()))
    return cells.to_frame().select(lists).to_series()


def nulls_among(targets: pl.Series, sources: pl.Series) -> tuple[str, ...]:
    """The words for no one that are targets and never sources."""
    return tuple(word for word in NULLS if (targets == word).any() and not (sources == word).any())


def are_timesets(values: pl.Series) -> bool:
    """As Gephi writes the moments or intervals at which an edge exists."""
    written = values.filter(values != "").cast(pl.String)
    return bool(2 * written.str.contains(r"^<[\[(].*[\])]>$").sum() > len(written))


def are_intervals(timesets: pl.Series) -> bool:
    """`<[1, 2]; [5, 6]>`, rather than the moments `<[1, 2, 5]>`. Only the number of entries tells."""
    return bool(timesets.filter(timesets != "").str.contains(r"^<([\[(][^,;]+,[^,;]+[\])](; ?)?)+>$").all())


def split_timesets(cell: pl.Expr, *, intervals: bool) -> pl.Expr:
    """Each moment, or the start of each interval."""
    starts = cell.str.replace_all(r",[^,;]*[\])]", "") if intervals else cell
    return starts.str.extract_all(r"[^<>\[\](),;\s][^<>\[\](),;]*")
