"""Tables that are lines of text, and so can be taken up again at a byte offset."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import xxhash

from monitor._errors import InputError
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._lines import Text, skip
from monitor.sources._limits import MIB, size
from monitor.sources._tables._splitting import count_lines
from monitor.sources._tables._table import Chunk, Position, Table
from monitor.sources._tally import Tally

BLOCK_BYTES = 12 * MIB
_BLOCK_LINES = 400_000


class Split(NamedTuple):
    chunk: Chunk
    lines_used: int
    lines_left: int = 0


class LineTable(Table):
    unit = "line"

    def __init__(self, file: Input, encoding: str | None) -> None:
        self.name = file.name
        self._text = Text(file, encoding)
        self._block_bytes = BLOCK_BYTES
        self._proofs: dict[Position, xxhash.xxh3_64] = {}

    @abstractmethod
    def split(self, block: bytes, first: int, columns: Sequence[int], *, final: bool) -> Split:
        """The rows in whole lines of UTF-8 that begin at line `first`.

        Unless the block is `final`, the lines of a row that goes on in the next block are left over.
        """

    def first_lines(self) -> bytes:
        blocks = self._text.blocks()
        head = next(blocks, b"")
        if len(head) < MIB // 2:
            head += next(blocks, b"")
        decoded = self._decoded(head)
        if len(head) > MIB // 2 and not decoded.strip():
            raise InputError(f"{self.name} begins with more blank lines than the limit of {size(MIB)}")
        self._block_bytes = min(BLOCK_BYTES, _BLOCK_LINES * max(len(head), 1) // count_lines(decoded))
        return decoded

    def holds(self, position: Position) -> bool:
        proof, left = xxhash.xxh3_64(), position.offset - self._text.first_offset(0)
        with self._text.file.open() as stream:
            skip(stream, self._text.first_offset(0))
            while left > 0 and (more := stream.read(min(left, MIB))):
                proof.update(more)
                left -= len(more)
        self._proofs[position] = proof
        return not left and proof.hexdigest() == position.proof

    def chunks(self, columns: Sequence[int], start: Position | None = None) -> Iterator[Chunk]:
        start = start or Position()
        proof = self._proofs[start].copy() if start.offset else xxhash.xxh3_64()
        offset, lines, rest = self._text.first_offset(start.offset), start.lines, b""
        for more in self._text.blocks(start.offset, self._block_bytes):
            block, rest = rest + more, b""
            if not self._text.ends_line(block):
                rest = block
                break
            chunk, used, left = self.split(self._decoded(block), lines + 1, columns, final=False)
            if left:
                end = self._text.without_last(block, left)
                block, rest = block[:end], block[end:]
            proof.update(block)
            offset, lines = offset + len(block), lines + used
            yield replace(self._noted(chunk), end=Position(offset, lines, proof.hexdigest()))
        if rest and not self._text.file.growing:
            yield self._noted(self.split(self._decoded(rest), lines + 1, columns, final=True).chunk)

    def _decoded(self, block: bytes) -> bytes:
        decoded = self._text.decode(block)
        return decoded if decoded.endswith(b"\n") else decoded + b"\n"

    def _noted(self, chunk: Chunk) -> Chunk:
        return replace(chunk, lost=chunk.lost + Tally(notes=self._text.notes))
