"""From bytes in any usual encoding to whole lines of UTF-8."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

from monitor._errors import InputError
from monitor.sources._bytes._inputs import Input
from monitor.sources._limits import MAX_LINE_BYTES, MIB, size

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_USUAL_LINE_BYTES = 4_096
_NOT_ASCII = re.compile(rb"[\x80-\xff]+")
_WINDOWS_NOTE = "text that is not UTF-8 was read as Windows-1252; --encoding names another"


class Overlong(bytes):
    """A piece of a line that is longer than the limit. The last piece ends with the line's newline."""


class Text:
    """An input as text. A line reads the same alone as in the whole."""

    def __init__(self, file: Input, encoding: str | None) -> None:
        self.file = file
        self.notes: tuple[str, ...] = ()
        head = file.head()
        mark = next((mark for mark in _MARKS if head.startswith(mark)), b"")
        self.encoding = _MARKS.get(mark) or _unmarked_encoding(head, encoding)
        self._start = len(mark)
        self.head = head[len(mark) :].decode(self.encoding or "utf-8", "replace")
        self._ending = "\r" if "\n" not in self.head and "\r" in self.head[:-1] else "\n"
        self._newline = self._ending.encode(self.encoding or "utf-8")

    def blocks(self, offset: int = 0, count: int = MIB, *, lenient: bool = False) -> Iterator[bytes]:
        """The undecoded content from `offset`, in runs of whole lines of about `count` bytes.

        A line that is too long is refused, or if `lenient` comes in `Overlong` pieces.
        """
        with self.file.open() as stream:
            skip(stream, self.first_offset(offset))
            rest, overlong = b"", False
            while more := stream.read(count):
                # Reading on to the end of the line spares a copy of the block.
                rest = b"".join((rest, more, stream.readline(_USUAL_LINE_BYTES)))
                while True:
                    end = 0 if overlong else self._end_of_lines(rest)
                    if not end and (overlong or len(rest) >= MAX_LINE_BYTES):
                        if not lenient:
                            raise self.too_long()
                        overlong, end = True, self._end_of_first_line(rest)
                    if not end:
                        break
                    block, rest = rest[:end], rest[end:]
                    yield Overlong(block) if overlong else block
                    overlong = overlong and not self.ends_line(block)
            if rest and not (self.file.growing or overlong):
                yield rest

    def too_long(self) -> InputError:
        return InputError(f"{self.file.name} has a line longer than the limit of {size(MAX_LINE_BYTES)}")

    def first_offset(self, offset: int) -> int:
        """`offset`, moved past the byte-order mark."""
        return max(offset, self._start)

    def decode(self, block: bytes) -> bytes:
        """A run of lines as UTF-8."""
        if self.encoding not in (None, "utf-8"):
            block = self._strictly(block).encode()
        elif not block.isascii():
            try:
                block.decode()
            except UnicodeDecodeError:
                block = _NOT_ASCII.sub(self._mended, block)
        return block if self._ending == "\n" else block.replace(b"\r", b"\n")

    def ends_line(self, block: bytes) -> bool:
        return block.endswith(self._newline)

    def without_last(self, block: bytes, lines: int) -> int:
        """The length of an undecoded block less its last `lines` lines."""
        end = len(block)
        for _ in range(lines):
            end = self._after_last_newline(block, 0, end - 1)
        return end

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number, without its ending."""
        number = 0
        for block in self.blocks():
            for line in self.decode(block).decode().removesuffix("\n").split("\n"):
                number += 1
                yield number, line.removesuffix("\r")

    def pieces(self) -> Iterator[str]:
        """The text in pieces that may end anywhere, for formats that need no line breaks."""
        decoder = codecs.getincrementaldecoder(self.encoding or "utf-8")(
            "strict" if self.encoding else "surrogateescape"
        )
        with self.file.open() as stream:
            skip(stream, self._start)
            while more := stream.read(MIB // 4):
                try:
                    piece = decoder.decode(more)
                    piece.encode()
                except UnicodeEncodeError:
                    piece = _NOT_ASCII.sub(self._mended, piece.encode(errors="surrogateescape")).decode()
                except UnicodeError:
                    raise self._undecodable() from None
                yield piece

    def _strictly(self, block: bytes) -> str:
        """Only a last character may be broken, as when its writer has stopped halfway."""
        decoder = codecs.getincrementaldecoder(self.encoding or "utf-8")()
        try:
            return decoder.decode(block) + "\ufffd" * bool(decoder.getstate()[0])
        except UnicodeError:
            raise self._undecodable() from None

    def _mended(self, found: re.Match[bytes]) -> bytes:
        """A run of bytes as UTF-8. Western accents stand apart; a word of them is another script."""
        run = found[0]
        with suppress(UnicodeDecodeError):
            return run.decode().encode()
        self.notes = (_WINDOWS_NOTE,)
        if len(set(run)) < 4:
            with suppress(UnicodeDecodeError):
                return run.decode("cp1252").encode()
        raise self._undecodable()

    def _undecodable(self) -> InputError:
        tried = self.encoding or "UTF-8 or Windows-1252"
        return InputError(f"{self.file.name} is not {tried} text; name its encoding with --encoding")

    def _end_of_lines(self, block: bytes) -> int:
        """Where the last whole line ends. Strides by the longest line allowed, and stops at a longer."""
        end = 0
        while later := self._after_last_newline(block, end, end + MAX_LINE_BYTES):
            end = later
        return end

    def _end_of_first_line(self, block: bytes) -> int:
        """Or, if it goes on, of the last whole character."""
        width = len(self._newline)
        found = block.find(self._newline)
        while found > 0 and found % width:
            found = block.find(self._newline, found + 1)
        return found + width if found >= 0 else len(block) // width * width

    def _after_last_newline(self, block: bytes, start: int, end: int) -> int:
        width = len(self._newline)
        found = block.rfind(self._newline, start, end)
        while found > 0 and found % width:  # the halves of two wide characters
            found = block.rfind(self._newline, start, found + width - 1)
        return found + width if found >= 0 else 0


def _unmarked_encoding(head: bytes, given: str | None) -> str | None:
    """UTF-16 without a mark shows in its zero bytes. None stands for UTF-8, or else Windows-1252."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    order = "be" if even > odd else "le"
    if given:
        name = codecs.lookup(given).name.removesuffix("-sig")
        return f"{name}-{order}" if name in ("utf-16", "utf-32") else name
    return f"utf-16-{order}" if abs(even - odd) > len(head) / 8 else None


def skip(stream: IO[bytes], count: int) -> None:
    if stream.seekable():
        stream.seek(count)
        return
    while count and (passed := stream.read(min(count, MIB))):
        count -= len(passed)
