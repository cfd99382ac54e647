"""Tables that are lines of text, and so can be taken up again at a byte offset."""

import re
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import xxhash

from monitor._errors import InputError
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._lines import Overlong, Text, skip
from monitor.sources._limits import MAX_LINE_BYTES, MIB, size
from monitor.sources._records import Addition, RereadError, skipped
from monitor.sources._tables._splitting import count_lines
from monitor.sources._tables._table import Chunk, Position, Table, cells_of
from monitor.sources._tally import Tally

BLOCK_BYTES = 12 * MIB
_BLOCK_LINES = 400_000
_SAMPLED_BYTES = MIB + 8192  # no more are looked at by `first_lines`
_HOLE = re.compile(rb"^\0{4,}", re.MULTILINE)  # what a crash leaves where a write did not reach the disk


class SplitBlock(NamedTuple):
    chunk: Chunk
    lines_used: int
    lines_left: int = 0


class LineTable(Table):
    unit = "line"

    def __init__(self, file: Input, encoding: str | None) -> None:
        self.name = file.name
        self._text = Text(file, encoding)
        self._block_bytes = BLOCK_BYTES
        self._prefix_hashes: dict[Position, xxhash.xxh3_64] = {}

    @abstractmethod
    def split(self, block: bytes, first: int, columns: Sequence[int], *, final: bool) -> SplitBlock:
        """The rows in whole lines of UTF-8 that begin at line `first`.

        Unless the block is `final`, the lines of a row that goes on in the next block are left over.
        """

    def first_lines(self) -> bytes:
        head = b""
        for block in self._text.blocks(lenient=True):
            if not isinstance(block, Overlong):
                head += block
            elif not head:
                raise self._text.too_long()
            if len(head) >= MIB // 2:
                break
        decoded = self._decoded(head)
        if b"\0" in decoded and not decoded.startswith(b"\0"):
            decoded = _HOLE.sub(b"", decoded)
        if len(head) > MIB // 2 and not decoded.strip():
            raise InputError(f"{self.name} begins with more blank lines than the limit of {size(MIB)}")
        self._block_bytes = min(BLOCK_BYTES, _BLOCK_LINES * max(len(head), 1) // count_lines(decoded))
        return decoded

    def holds(self, position: Position) -> bool:
        prefix_hash, left = xxhash.xxh3_64(), position.offset - self._text.first_offset(0)
        with self._text.file.open() as stream:
            skip(stream, self._text.first_offset(0))
            while left > 0 and (more := stream.read(min(left, MIB))):
                prefix_hash.update(more)
                left -= len(more)
        self._prefix_hashes[position] = prefix_hash
        return not left and prefix_hash.hexdigest() == position.prefix_hash

    def chunks(self, columns: Sequence[int], start: Position | None = None) -> Iterator[Chunk]:
        """From a `start`, as when watching, a line that is too long is skipped: later ones must be read."""
        lenient, start = start is not None, start or Position()
        prefix_hash = self._prefix_hashes[start].copy() if start.offset else xxhash.xxh3_64()
        offset, lines, rest = self._text.first_offset(start.offset), start.lines, b""

        def passed(block: bytes, used: int, chunk: Chunk) -> Chunk:
            nonlocal offset, lines
            prefix_hash.update(block)
            offset, lines = offset + len(block), lines + used
            return replace(self._noted(chunk), end=Position(offset, lines, prefix_hash.hexdigest()))

        for more in self._text.blocks(start.offset, self._block_bytes, lenient=lenient):
            if isinstance(more, Overlong):
                if rest:  # a row whose quote will not be closed now
                    chunk, used, _ = self._split(rest, lines + 1, columns, final=True)
                    yield passed(rest, used, chunk)
                    rest = b""
                whole = self._text.ends_line(more)
                chunk = passed(more, whole, self._overlong(lines + 1, columns))
                if whole:
                    yield chunk
                continue
            block, rest = rest + more, b""
            if not self._text.ends_line(block):
                rest = block
                break
            chunk, used, left = self._split(block, lines + 1, columns, final=False)
            if left:
                end = self._text.without_last(block, left)
                block, rest = block[:end], block[end:]
            yield passed(block, used, chunk)
        if rest and not self._text.file.growing:
            yield self._noted(self._split(rest, lines + 1, columns, final=True).chunk)

    def appended(self, addition: Addition, columns: Sequence[int], lines: int) -> Chunk:
        settled = addition.offset > _SAMPLED_BYTES  # else the sample has changed, and perhaps its reading
        whole = self._text.ends_line(addition.end) and self._text.ends_line(addition.end + addition.gained)
        if not (settled and whole and len(addition.gained) < MAX_LINE_BYTES):
            raise RereadError
        if not addition.gained:
            return Chunk(cells_of([], [], columns))
        chunk, _, left = self._split(addition.gained, lines + 1, columns, final=False)
        if left:
            raise RereadError
        return chunk

    def _split(self, block: bytes, first: int, columns: Sequence[int], *, final: bool) -> SplitBlock:
        """A run of NUL bytes before a line counts as one lost record, and the line is read."""
        decoded = self._decoded(block)
        if b"\0" not in decoded or not (hole := _HOLE.search(decoded)):
            return self.split(decoded, first, columns, final=final)
        line = first + decoded.count(b"\n", 0, hole.start())
        decoded, holes = _HOLE.subn(b"", decoded)
        found = self.split(decoded, first, columns, final=final)
        lost = skipped("malformed", f"{self.name} line {line}: begins with {len(hole[0]):,} NUL bytes", holes)
        return found._replace(chunk=replace(found.chunk, lost=found.chunk.lost + lost))

    def _overlong(self, line: int, columns: Sequence[int]) -> Chunk:
        example = f"{self.name} line {line}: is longer than the limit of {size(MAX_LINE_BYTES)}"
        return Chunk(cells_of([], [], columns), skipped("malformed", example))

    def _decoded(self, block: bytes) -> bytes:
        decoded = self._text.decode(block)
        return decoded if decoded.endswith(b"\n") else decoded + b"\n"

    def _noted(self, chunk: Chunk) -> Chunk:
        return replace(chunk, lost=chunk.lost + Tally(notes=self._text.notes))
