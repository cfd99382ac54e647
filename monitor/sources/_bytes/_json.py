"""JSON values from text, one record at a time. Numbers stay as they are written, but `7.0` is `7`."""

import json
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from operator import methodcaller
from typing import Any

from monitor._errors import InputError
from monitor.sources._bytes._inputs import UnfinishedError
from monitor.sources._bytes._lines import Text
from monitor.sources._limits import MAX_DOCUMENT_BYTES, MAX_LINE_BYTES, MAX_NESTING, size, too_deep

DECODER = json.JSONDecoder(
    parse_int=str, parse_float=methodcaller("removesuffix", ".0"), parse_constant=lambda _: None, strict=False
)
_SPACE = re.compile(r"[\s,]*")
_STREAMED = ("messages", "chats", "left_chats", "list")
"""The keys under which chat exports keep what may outgrow any limit."""


class _TooLongError(InputError):
    pass


class Stream:
    """Stands in for a list that is too long to hold. It can be gone through once, before the next record."""

    def __init__(self, entries: Iterator[Any]) -> None:
        self.first = list(islice(entries, 1))
        self._entries = chain(self.first, entries)

    def __iter__(self) -> Iterator[Any]:
        return self._entries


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


def records(text: Text) -> Iterator[Any]:
    """Each top-level value, or its elements if it is an array. Those of a large chat export hold streams."""
    window = _Window(text)
    while mark := window.next_mark():
        yield from _elements(window, 1) if mark == "[" else _parts(window, MAX_DOCUMENT_BYTES, 1)


def _elements(window: "_Window", depth: int) -> Iterator[Any]:
    window.at += 1
    while window.required_mark() != "]":
        yield from _parts(window, MAX_LINE_BYTES, depth + 1)
    window.at += 1


def _parts(window: "_Window", limit: int, depth: int) -> Iterator[Any]:
    """The next value. An object beyond the limit comes once for each streamed key, with those before it."""
    if depth > MAX_NESTING:
        raise too_deep(window.place())
    try:
        yield window.value(limit)
        return
    except _TooLongError as error:
        if window.next_mark() != "{":
            raise
        too_long = error
    window.at += 1
    held: dict[str, Any] = {}
    left, streamed = limit, False
    while window.required_mark() != "}":
        start, key = window.passed, window.value(limit)
        if not isinstance(key, str) or window.required_mark() != ":":
            raise InputError(f"{window.place()} is not JSON: expecting a key and a colon")
        window.at += 1
        if (mark := window.required_mark()) in "[{" and key in _STREAMED:
            stream = Stream(_elements(window, depth + 1) if mark == "[" else _parts(window, limit, depth + 1))
            yield held | {key: stream}
            deque(stream, maxlen=0)  # whatever the caller has left
            streamed = True
        else:
            held[key] = window.value(limit)
            if (left := left - (window.passed - start)) < 0:
                raise too_long
    window.at += 1
    if not streamed:
        yield held


def line_record(line: str, where: str) -> Any:
    """The object or array that is all of a line, else None."""
    try:
        record = DECODER.decode(line.rstrip(", \r"))
    except ValueError:
        return None
    except RecursionError:
        raise too_deep(where) from None
    return record if isinstance(record, dict | list) else None


class _Window:
    """The part of a text that is being decoded."""

    def __init__(self, text: Text) -> None:
        self._name, self._pieces = text.file.name, text.pieces()
        self._text, self._lines = "", 1
        self._dropped, self.at = 0, 0

    @property
    def passed(self) -> int:
        return self._dropped + self.at

    def next_mark(self) -> str:
        while (space := _SPACE.match(self._text, self.at)) and space.end() == len(self._text):
            self.at = space.end()
            if not self._extend(1):
                return ""
        self.at = space.end() if space else self.at
        return self._text[self.at]

    def required_mark(self) -> str:
        if mark := self.next_mark():
            return mark
        raise UnfinishedError(f"{self._name} ends before its JSON does")

    def value(self, limit: int) -> Any:
        while True:
            try:
                value, end = DECODER.raw_decode(self._text, self.at)
            except RecursionError:
                raise too_deep(self.place()) from None
            except json.JSONDecodeError as error:
                held, place = len(self._text) - self.at, self.place(error.pos)
                cut = error.pos > len(self._text) - 12 or error.msg.startswith("Unterminated")
                if cut and held > limit:
                    raise _TooLongError(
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
        self._dropped += self.at
        self._text, self.at = self._text[self.at :] + "".join(more), 0
        return bool(more)

    def place(self, at: int | None = None) -> str:
        line = self._lines + self._text.count("\n", 0, self.at if at is None else at)
        return f"{self._name} line {line}"
