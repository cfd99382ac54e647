"""JSON values from text, one record at a time. Numbers stay as they are written."""

import json
import re
from collections.abc import Iterator
from typing import Any

from monitor._errors import InputError
from monitor.sources._bytes._inputs import UnfinishedError
from monitor.sources._bytes._lines import Text
from monitor.sources._limits import MAX_DOCUMENT_BYTES, MAX_LINE_BYTES, size, too_deep

DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=lambda _: None, strict=False)
_SPACE = re.compile(r"[\s,]*")


def values(text: Text) -> Iterator[tuple[Any, bool]]:
    """The elements of each top-level array (with True), and every other top-level value (with False)."""
    window = _Window(text)
    inside = False
    while mark := window.next_mark():
        if mark == ("]" if inside else "["):
            inside = not inside
            window.at += 1
        else:
            yield window.value(MAX_LINE_BYTES if inside else MAX_DOCUMENT_BYTES), inside
    if inside:
        raise UnfinishedError(f"{text.file.name} ends before its JSON array does")


class _Window:
    """The part of a text that is being decoded."""

    def __init__(self, text: Text) -> None:
        self._name, self._pieces = text.file.name, text.pieces()
        self._text, self._lines = "", 1
        self.at = 0

    def next_mark(self) -> str:
        while (space := _SPACE.match(self._text, self.at)) and space.end() == len(self._text):
            self.at = space.end()
            if not self._extend(1):
                return ""
        self.at = space.end() if space else self.at
        return self._text[self.at]

    def value(self, limit: int) -> Any:
        while True:
            try:
                value, end = DECODER.raw_decode(self._text, self.at)
            except RecursionError:
                raise too_deep(self._place(self.at)) from None
            except json.JSONDecodeError as error:
                held, place = len(self._text) - self.at, self._place(error.pos)
                cut = error.pos > len(self._text) - 12 or error.msg.startswith("Unterminated")
                if cut and held > limit:
                    raise InputError(
                        f"{place}: a JSON value is longer than the limit of {size(limit)}; "
                        "write the records as one array, or one on each line"
                    ) from None
                if not (cut and self._extend(min(held, limit - held + 1))):
                    kind = UnfinishedError if cut else InputError
                    raise kind(f"{place} is not JSON: {error.msg.lower()}") from None
            else:
                self.at = end
                return value

    def _extend(self, count: int) -> bool:
        more: list[str] = []
        while count > 0 and (piece := next(self._pieces, None)) is not None:
            more.append(piece)
            count -= len(piece)
        self._lines += self._text.count("\n", 0, self.at)
        self._text, self.at = self._text[self.at :] + "".join(more), 0
        return bool(more)

    def _place(self, at: int) -> str:
        line = self._lines + self._text.count("\n", 0, at)
        return f"{self._name} line {line}"
