"""A first look at a file, from which its format is told."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import Any

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._json import DECODER, Stream, line_record, records
from monitor.sources._bytes._lines import Text
from monitor.sources._bytes._xml import root_of

_JSON = re.compile(r'(?:[ \t]*+(?:(?://|#|```).*+)?\n)*+[ \t]*+(\{\s*+("|\}|$)|\[\s*+([\[{\]"\d]|$))')
_FIRST = 20


class Glance:
    """Each aspect is worked out when it is first asked for."""

    def __init__(self, file: Input, options: ReadOptions) -> None:
        self.file, self.options = file, options
        self.document = _small_document(file) if options.encoding is None else None
        """The records of a small file that is one JSON value."""

    @cached_property
    def start(self) -> bytes:
        return self.file.head(300)

    @cached_property
    def head(self) -> str:
        return self.text().head.replace("\r", "\n").replace("\n\n", "\n")

    @cached_property
    def lines(self) -> list[str]:
        """The first that are not blank."""
        return list(islice(filter(str.strip, self.head.split("\n")), 5 * _FIRST))

    @cached_property
    def xml_root(self) -> str | None:
        return root_of(self.head)

    @cached_property
    def json_head(self) -> str | None:
        """The head from where JSON begins, if it does."""
        found = _JSON.match(self.head)
        return self.head[found.start(1) :] if found else None

    @cached_property
    def json_line(self) -> Any:
        """A record that is all of the first or second line, as in JSON Lines."""
        lines = (self.json_head or "").strip().split("\n", 3)
        if lines[0].strip() in ("{", "[") or re.match(r"\s*\[\s*[\[{\]]", lines[0]):
            return None
        with suppress(InputError):
            for line in lines[:2]:
                if (record := line_record(line, self.file.name)) is not None:
                    return record
        return None

    @property
    def first_records(self) -> list[Any]:
        """Of JSON, as far as it is sound."""
        return self._first_records if self.document is None else self.document[:_FIRST]

    @cached_property
    def _first_records(self) -> list[Any]:
        found = []
        with suppress(InputError):
            for _, record in islice(self.records(), _FIRST if self.json_head else 0):
                found.append(record)
                if isinstance(record, dict) and Stream in map(type, record.values()):
                    break
        return found

    def forget(self) -> None:
        """Lets go of what was worked out, which adds up in a folder of many files."""
        self.__dict__ = {"file": self.file, "options": self.options, "document": self.document}

    def require_sound_json(self) -> None:
        """Raises `InputError` if the file is JSON that breaks off, or breaks, in its first record."""
        if self.document is None and self.json_head and self.file.base.lower().endswith(".json"):
            next(self.records(), None)

    def text(self) -> Text:
        return Text(self.file, self.options.encoding)

    def records(self) -> Iterator[tuple[int | None, Any]]:
        """All JSON records, with the line of each that has its own. A line that is not JSON gives None."""
        if self.document is not None:
            return ((None, record) for record in self.document)
        if self.json_line is None:
            return ((None, record) for record in records(self.text()))
        lines = self.text().lines()
        return ((number, line_record(line, self.file.name)) for number, line in lines if line.strip())


def _small_document(file: Input) -> list[Any] | None:
    if not (file.content and file.content.startswith((b"{", b"["))):
        return None
    try:
        value = DECODER.decode(file.content.decode())
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, list) else [value]
