"""Which reader takes which files."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import EmptyError, Input
from monitor.sources._formats._recognise import UNREAD, recognise
from monitor.sources._graphs._gml import read_gml
from monitor.sources._graphs._graph_text import read_matrix_market, read_metis, read_pajek
from monitor.sources._graphs._graph_xml import read_gexf, read_graphml
from monitor.sources._platforms.mail import read_mail
from monitor.sources._platforms.slack import read_slack
from monitor.sources._platforms.stackexchange import read_stackexchange
from monitor.sources._records import Content, Records
from monitor.sources._tables._delimited import Delimited
from monitor.sources._tables._json import JsonDocument, JsonLines
from monitor.sources._tables._layout import Precedent, layout_among
from monitor.sources._tables._parquet import Parquet
from monitor.sources._tables._sql import SqliteFile
from monitor.sources._tables._table import Table
from monitor.sources._tables._workbook import Workbook

_TABLES: dict[str, Callable[[Input, ReadOptions], Table]] = {
    "csv": Delimited,
    "jsonl": JsonLines,
    "json": JsonDocument,
    "parquet": Parquet,
    "xlsx": Workbook,
    "sqlite": SqliteFile,
}
_GRAPHS: dict[str, Callable[[Input, ReadOptions], Content]] = {
    "gml": read_gml,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "pajek": read_pajek,
    "metis": read_metis,
    "mtx": read_matrix_market,
}
_EXPORTS: dict[str, Callable[[str, Sequence[Input], ReadOptions], Records]] = {
    "stackexchange": read_stackexchange,
    "slack": read_slack,
    "mbox": read_mail,
}
"""Formats whose files only make sense together, and come with others that hold no posts."""


def table_openers(files: Sequence[Input], options: ReadOptions) -> list[Callable[[], Table | None]]:
    """For each file, a function that gives its table. They all give None unless all files are tables."""

    @cache
    def formats() -> list[str]:
        return [recognise(file, options) for file in files]

    def table(index: int) -> Table | None:
        files[index].check_expansion()
        return _TABLES[formats()[index]](files[index], options) if _TABLES.keys() >= set(formats()) else None

    return [partial(table, index) for index in range(len(files))]


def contents(name: str, files: Sequence[Input], options: ReadOptions) -> Iterator[Content]:
    formats = [recognise(file, options) for file in files]
    for file in files:
        file.check_expansion()
    if export := next((export for export in _EXPORTS if export in formats), None):
        yield _export(name, export, files, formats, options)
        return
    precedent, found, others = Precedent(), False, table_openers(files, options)
    for file, kind in zip(files, formats, strict=True):
        if kind in _GRAPHS:
            yield _GRAPHS[kind](file, options)
        elif kind not in _TABLES:
            raise InputError(f"{file.name} is {UNREAD[kind]}")
        else:
            try:
                table = _TABLES[kind](file, options)
                layout = layout_among(table, others, options, precedent)
            except EmptyError:
                if len(files) == 1:
                    raise
                continue
            precedent = layout.precedent
            yield layout.content(table)
        found = True
    if not found:
        raise EmptyError(f"{name} holds no file with records")


def _export(
    name: str, export: str, files: Sequence[Input], formats: list[str], options: ReadOptions
) -> Content:
    if export != "mbox":
        return Content(name, [_EXPORTS[export](name, files, options)])
    mail = [file for file, kind in zip(files, formats, strict=True) if kind == export]
    others = sum(kind != export and bool(file.head(1)) for file, kind in zip(files, formats, strict=True))
    notes = (f"files that are not mail were left out: {others}",) if others else ()
    return Content(name, [read_mail(name, mail, options).noting(*notes)])
