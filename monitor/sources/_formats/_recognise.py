"""Telling a file's format from its first bytes."""

import re

from monitor._options import ReadOptions
from monitor.compression import MAGIC
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._json import DECODER
from monitor.sources._bytes._lines import Text
from monitor.sources._bytes._mbox import looks_like_mail
from monitor.sources._bytes._xml import root_of
from monitor.sources._platforms.slack import looks_like_slack
from monitor.sources._tables._json import wrapped_records

UNREAD = {
    "xls": "an old or encrypted Excel file; save it as xlsx or CSV",
    "7z": "a 7z archive; unpack it first",
    "zstd": "packed with zstd; unpack it first",
    "tar": "a tar archive; unpack it first",
    "nk2": "an archive, which has no times; `inspect` and `decompress` read it",
    "xml": "XML, but not GraphML, GEXF or a Stack Exchange dump",
}
_BINARY = {
    "parquet": rb"PAR1\x15",
    "sqlite": rb"SQLite format 3\0",
    "xlsx": rb"PK\x03\x04",
    "xls": rb"\xd0\xcf\x11\xe0",
    "7z": rb"7z\xbc\xaf",
    "nk2": re.escape(MAGIC),
    "zstd": rb"\x28\xb5\x2f\xfd",
    "tar": rb"(?s).{257}ustar(\0|  \0)",
}
_JSON = re.compile(r'(?:[ \t]*+(?:(?://|#|```).*+)?\n)*+[ \t]*+(\{\s*+("|\}|$)|\[\s*+([\[{\]"\d]|$))')
_ROOTS = {"graphml": "graphml", "gexf": "gexf", "posts": "stackexchange", "comments": "stackexchange"}
_OPENINGS = {
    "mtx": re.compile(r"\A\s*%%?MatrixMarket", re.IGNORECASE),
    "pajek": re.compile(r"^[ \t]*\*vertices[ \t]+\d", re.IGNORECASE | re.MULTILINE),
    "gml": re.compile(r'^[ \t]*(\w+ +("[^"\n]*"|[\d.]+) +)*graph\s*\[', re.IGNORECASE | re.MULTILINE),
}


def recognise(file: Input, options: ReadOptions) -> str:
    """One of `FORMATS` or of `UNREAD`. What is nothing else is taken as delimited text."""
    if options.format:
        return options.format
    start = file.head(300)
    if found := next((name for name, magic in _BINARY.items() if re.match(magic, start)), None):
        return found
    head = Text(file, options.encoding).head.replace("\r", "\n").replace("\n\n", "\n")
    if (root := root_of(head)) in _ROOTS or (root and head.lstrip().startswith(("<?xml", "<!", "<html"))):
        return _ROOTS.get(root or "", "xml")
    if (found_json := _JSON.match(head)) and (kind := _json_kind(file, head[found_json.start(1) :])):
        return kind
    if looks_like_mail(head):
        return "mbox"
    if file.base.lower().endswith((".graph", ".metis")) and not head.startswith("#"):
        return "metis"
    lowered = head.lower()
    hints = {"mtx": "matrixmarket", "pajek": "*vertices", "gml": "graph"}
    return next(
        (name for name, opening in _OPENINGS.items() if hints[name] in lowered and opening.search(head)),
        "csv",
    )


def _json_kind(file: Input, head: str) -> str | None:
    if looks_like_slack(file, head):
        return "slack"
    if re.match(r"\s*\[\s*([\[{\]]|$)", head):
        return "json"
    lines = head.strip().split("\n", 3)
    if lines[0].strip() not in ("{", "["):
        for line in lines[:2]:
            try:
                record = DECODER.decode(line.rstrip(", "))
            except (ValueError, RecursionError):
                continue
            if isinstance(record, dict | list):
                return "jsonl" if wrapped_records(record) is None else "json"
    return "json" if re.match(r'\s*(\{|\[\s*")', head) else None
