"""Which bytes the files of a source have gained."""

from typing import NamedTuple

import xxhash

from monitor.sources._bytes._inputs import Input
from monitor.sources._limits import MIB
from monitor.sources._records import Addition, RereadError

_MOST_GAINED = 32 * MIB  # by one file
_END_BYTES = 1 << 14


class Extent(NamedTuple):
    """What a file held: so many bytes with this checksum, of which these were the last."""

    length: int = 0
    checksum: int = xxhash.xxh3_64_intdigest(b"")
    end: bytes = b""

    @classmethod
    def of(cls, file: Input) -> "Extent":
        return cls._read(file, None)[0]

    def grown(self, file: Input) -> tuple["Extent", Addition]:
        """Raises `RereadError` unless the file still begins with what it held."""
        extent, gained = self._read(file, self)
        return extent, Addition(file.name, self.length, self.end, gained)

    @classmethod
    def _read(cls, file: Input, known: "Extent | None") -> tuple["Extent", bytes]:
        checksum, length, blocks = xxhash.xxh3_64(), 0, [b"", b""]
        with file.open() as stream:
            while block := stream.read(min(known.length - length, MIB) if known else MIB):
                checksum.update(block)
                length, blocks = length + len(block), [blocks[1], block]
            if known and (length, checksum.intdigest()) != known[:2]:
                raise RereadError
            gained = stream.read(_MOST_GAINED) if known else b""
        if len(gained) == _MOST_GAINED:
            raise RereadError
        checksum.update(gained)
        end = b"".join(block[-_END_BYTES:] for block in (*blocks, gained))[-_END_BYTES:]
        return cls(length + len(gained), checksum.intdigest(), end), gained
