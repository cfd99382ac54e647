"""The registry of formats: each one's name, how it is recognised, and its reader."""

import importlib
import pkgutil
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from monitor._options import ReadOptions, require_known
from monitor.compression import MAGIC
from monitor.sources import _platforms
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._inputs import Input
from monitor.sources._graphs._gml import read_gml
from monitor.sources._graphs._graph_text import read_matrix_market, read_metis, read_pajek
from monitor.sources._graphs._graph_xml import read_gexf, read_graphml
from monitor.sources._platforms._platform import Platform
from monitor.sources._records import Content
from monitor.sources._tables._delimited import Delimited
from monitor.sources._tables._json import JsonDocument, JsonLines, wrapped_records
from monitor.sources._tables._parquet import Parquet
from monitor.sources._tables._sql import SqliteFile
from monitor.sources._tables._table import Table
from monitor.sources._tables._workbook import Workbook

Test = Callable[[Glance], object]


@dataclass(frozen=True)
class TableFormat:
    name: str
    claims: Test
    open: Callable[[Input, ReadOptions], Table]


@dataclass(frozen=True)
class GraphFormat:
    name: str
    claims: Test
    read: Callable[[Input, ReadOptions], Content]


@dataclass(frozen=True)
class Unread:
    """A format that is known only to say what to do about it."""

    claims: Test
    advice: str


Format = Platform | TableFormat | GraphFormat | Unread


def _begins(magic: bytes) -> Test:
    pattern = re.compile(magic)
    return lambda glance: pattern.match(glance.start)


def _opens(hint: str, opening: str) -> Test:
    """The hint is quick to look for."""
    pattern = re.compile(opening, re.IGNORECASE | re.MULTILINE)
    return lambda glance: hint in glance.head.lower() and pattern.search(glance.head)


def _is_json_lines(glance: Glance) -> bool:
    return glance.json_line is not None and wrapped_records(glance.json_line) is None


def _is_json(glance: Glance) -> object:
    return glance.json_line is not None or re.match(r'\s*(\{|\[\s*(["\[{\]]|$))', glance.json_head or "")


def _is_metis(glance: Glance) -> bool:
    return glance.file.base.lower().endswith((".graph", ".metis")) and not glance.head.startswith("#")


def _is_xml(glance: Glance) -> object:
    return glance.xml_root and glance.head.lstrip().startswith(("<?xml", "<!", "<html"))


_BINARY: tuple[Format, ...] = (
    TableFormat("parquet", _begins(rb"PAR1\x15"), Parquet),
    TableFormat("sqlite", _begins(rb"SQLite format 3\0"), SqliteFile),
    TableFormat("xlsx", _begins(rb"PK\x03\x04"), Workbook),
    Unread(_begins(rb"\xd0\xcf\x11\xe0"), "an old or encrypted Excel file; save it as xlsx or CSV"),
    Unread(_begins(rb"7z\xbc\xaf"), "a 7z archive; unpack it first"),
    Unread(_begins(re.escape(MAGIC)), "an archive, which has no times; `inspect` and `decompress` read it"),
    Unread(_begins(rb"\x28\xb5\x2f\xfd"), "packed with zstd; unpack it first"),
    Unread(_begins(rb"(?s).{257}ustar(\0|  \0)"), "a tar archive; unpack it first"),
)
_TEXT: tuple[Format, ...] = (
    GraphFormat("graphml", lambda glance: glance.xml_root == "graphml", read_graphml),
    GraphFormat("gexf", lambda glance: glance.xml_root == "gexf", read_gexf),
    Unread(lambda glance: glance.xml_root == "html", "a web page; export the chat or forum as JSON instead"),
    Unread(_is_xml, "XML, but not GraphML, GEXF or a Stack Exchange dump"),
    TableFormat("jsonl", _is_json_lines, JsonLines),
    TableFormat("json", _is_json, JsonDocument),
    GraphFormat("metis", _is_metis, read_metis),
    GraphFormat("mtx", _opens("matrixmarket", r"\A\s*%%?MatrixMarket"), read_matrix_market),
    GraphFormat("pajek", _opens("*vertices", r"^[ \t]*\*vertices[ \t]+\d"), read_pajek),
    GraphFormat("gml", _opens("graph", r'^[ \t]*(\w+ +("[^"\n]*"|[\d.]+) +)*graph\s*\['), read_gml),
    TableFormat("csv", lambda _: True, Delimited),
)


@cache
def formats() -> tuple[Format, ...]:
    """In the order in which they are tried: a platform before the general format that it is written in."""
    names = (
        found.name for found in pkgutil.iter_modules(_platforms.__path__) if not found.name.startswith("_")
    )
    modules = (importlib.import_module(f"{_platforms.__name__}.{name}") for name in names)
    return (*_BINARY, *(module.PLATFORM for module in modules if hasattr(module, "PLATFORM")), *_TEXT)


def named_formats() -> dict[str, Format]:
    return {each.name: each for each in formats() if not isinstance(each, Unread)}


def check_format(options: ReadOptions) -> None:
    """Raises `InputError` if the options name a format that does not exist."""
    require_known("format", options.format, sorted([*named_formats(), "git"]))


def recognise(glance: Glance) -> Format:
    """The format that the user has named, else the first to claim the file."""
    if glance.options.format:
        return named_formats()[glance.options.format]
    return next(each for each in formats() if each.claims(glance))
