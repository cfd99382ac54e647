"""XML as a stream of tags. Entities are refused, so nothing is expanded or fetched."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple
from xml.parsers import expat

from monitor._errors import InputError
from monitor.sources._bytes._inputs import Input, UnfinishedError
from monitor.sources._bytes._lines import Text
from monitor.sources._limits import MAX_LINE_BYTES, MAX_NESTING, size, too_deep

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([-\w]+)""")
_ROOT = re.compile(r"<(?:\w+:)?(\w+)")
_PROLOG = re.compile(r"<!--.*?(-->|\Z)|<\?.*?(\?>|\Z)|<!DOCTYPE[^\[>]*(\[.*?(\]\s*>|\Z))?", re.DOTALL)
_SUSPECT = re.compile(r"&#(?:x([0-9A-Fa-f]{1,8})|([0-9]{1,8}));|[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_LONGEST_REFERENCE = 12
_LONGEST_TEXT = 10_000


class Tag(NamedTuple):
    name: str
    """Without its prefix, and with a slash before it if it closes the element."""
    attributes: dict[str, str]
    line: int
    text: str = ""
    """What stands before a closing tag."""


def root_of(head: str) -> str | None:
    found = head.lstrip().startswith("<") and _ROOT.search(_PROLOG.sub("", head))
    return found[1].lower() if found else None


def tags(file: Input, encoding: str | None, *, lenient: bool = False) -> Iterator[Tag]:
    """If `lenient`, the characters that XML forbids are let through as U+FFFD."""
    parser = expat.ParserCreate("utf-8")  # whatever the file declares, since it is decoded here
    found: list[Tag] = []
    opened: list[dict[str, str]] = []
    text = ""

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal text
        if len(opened) >= MAX_NESTING:
            raise too_deep(f"{file.name} line {parser.CurrentLineNumber}")
        opened.append(attributes)
        found.append(Tag(name.rpartition(":")[2], attributes, parser.CurrentLineNumber))
        text = ""

    def end(name: str) -> None:
        found.append(Tag("/" + name.rpartition(":")[2], opened.pop(), parser.CurrentLineNumber, text.strip()))

    def characters(more: str) -> None:
        nonlocal text
        text += more if len(text) < _LONGEST_TEXT else ""

    def refuse(*_: object) -> None:
        raise InputError(
            f"{file.name} line {parser.CurrentLineNumber}: XML entities are not expanded; remove them"
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.buffer_text = characters, True
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    fed, final = 0, False
    try:
        pieces = Text(file, encoding or _declared(file)).pieces()
        for piece in _without_forbidden(pieces) if lenient else pieces:
            encoded = (piece if fed else piece.lstrip()).encode()
            parser.Parse(encoded, False)
            fed += len(encoded)
            if fed - parser.CurrentByteIndex > 2 * MAX_LINE_BYTES:
                raise InputError(f"{file.name} has a tag longer than the limit of {size(MAX_LINE_BYTES)}")
            yield from found
            found.clear()
        final = True
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        kind = UnfinishedError if final else InputError
        raise kind(f"{file.name} line {error.lineno} is not XML: {expat.ErrorString(error.code)}") from None
    yield from found


def _without_forbidden(pieces: Iterator[str]) -> Iterator[str]:
    rest = ""
    for piece in pieces:
        text = rest + piece
        cut = text.rfind("&", -_LONGEST_REFERENCE)  # a reference may go on in the next piece
        text, rest = (text, "") if cut < 0 else (text[:cut], text[cut:])
        yield _SUSPECT.sub(_allowed, text)
    yield rest


def _allowed(found: re.Match[str]) -> str:
    code = int(found[1], 16) if found[1] else int(found[2] or 0)
    allowed = (
        code in (9, 10, 13) or 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE or 0xFFFF < code < 0x110000
    )
    return found[0] if allowed else "\ufffd"


def _declared(file: Input) -> str | None:
    """Unicode shows in the bytes, and is often declared wrongly."""
    if found := _DECLARED.match(file.head(200)):
        with suppress(LookupError, ValueError):
            name = codecs.lookup(found[1].decode()).name
            if "\n".encode(name) == b"\n" and not name.startswith(("utf", "ascii")):
                return name
    return None
