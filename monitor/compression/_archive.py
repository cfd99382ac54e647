"""The archive: a graph, and its members' names, as a few checksummed bytes. See docs/compression.md."""

import struct
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from monitor._errors import InputError
from monitor.compression._coder import decode, encode
from monitor.compression._grids import DEFAULT_KS, check_ks
from monitor.compression._names import decode_names, encode_names
from monitor.compression._orders import order_members
from monitor.compression._tree import K2Tree
from monitor.graph import Graph, NamedGraph, Names

MAGIC = b"\x89NK2"
_VERSION = 1
_HEADER = struct.Struct("<4sBBIIII")  # magic, version, flags, members, ties, bytes of ties, graph checksum
_CHECKSUM = struct.Struct("<I")
_NAMED, _THOROUGH = 1, 2  # bits 2 to 7 of the flags say which K are allowed

_MOST_PER_BYTE = 2048  # members plus ties. The writer pads to this, so a small file cannot cost much to open.
_MOST = 2**31 - 1
_MOST_FOR_THOROUGH = 1_500_000  # members plus ties


@dataclass(frozen=True, eq=False)
class Archive:
    """A graph in its stored order. Member `i` is called `names[i]`, unless the archive is anonymous."""

    graph: Graph
    names: Names | None
    ks: tuple[int, ...]

    @classmethod
    def of(
        cls,
        named: NamedGraph,
        *,
        order: str = "best",
        ks: tuple[int, ...] = DEFAULT_KS,
        anonymous: bool = False,
    ) -> Self:
        """The graph with its members put in `order`: input, dfs, minhash or best."""
        ks = check_ks(ks)
        if not anonymous and len(named.names) != named.graph.members:
            raise InputError(f"{named.graph.members} members cannot have {len(named.names)} names")
        members = order_members(named.graph, order, ks)
        names = None if anonymous else np.asarray(named.names, np.object_)[members]
        return cls(named.graph if order == "input" else named.graph.take(members), names, ks)

    @cached_property
    def tree(self) -> K2Tree:
        """The smallest k²-tree for the stored order and the allowed K. It is built on first use."""
        return K2Tree.build(self.graph, self.ks)

    def member(self, name: str) -> int:
        """The number that `graph` and `tree` know a member by."""
        if self.names is None:
            raise InputError("the archive is anonymous: its members have numbers and no names")
        if name not in self._numbers:
            raise InputError(f'the archive has no member "{name}"')
        return self._numbers[name]

    def named_graph(self) -> NamedGraph:
        """The members of an anonymous archive go by their numbers."""
        if self.names is not None:
            return NamedGraph(self.graph, self.names)
        return NamedGraph(self.graph, np.array(list(map(str, range(self.graph.members))), np.object_))

    def to_bytes(self, *, thorough: bool) -> bytes:
        """The archive's file. The `thorough` model makes it smaller, slowly; a very large graph skips it."""
        graph = self.graph
        ties = encode(graph, thorough=False)
        thorough = thorough and graph.members + graph.ties <= _MOST_FOR_THOROUGH
        if thorough:
            studied = encode(graph, thorough=True)
            ties, thorough = (studied, True) if len(studied) < len(ties) else (ties, False)
        ties = ties.ljust((graph.members + graph.ties) // _MOST_PER_BYTE, b"\0")
        flags = _NAMED * (self.names is not None) | _THOROUGH * thorough | sum(1 << k for k in self.ks)
        header = _HEADER.pack(MAGIC, _VERSION, flags, graph.members, graph.ties, len(ties), _checksum(graph))
        body = header + ties + (b"" if self.names is None else encode_names(self.names))
        return body + _CHECKSUM.pack(zlib.crc32(body))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.named_graph().names.tolist())}


def pack(
    named: NamedGraph,
    *,
    order: str = "best",
    ks: tuple[int, ...] = DEFAULT_KS,
    anonymous: bool = False,
    thorough: bool | None = None,
) -> bytes:
    """The graph as an archive. The same graph and options give the same archive.

    The order `best` spends seconds on the smallest tree; `dfs`, `minhash` and `input` are quick. `ks` are the
    values of K that the tree may use. `anonymous` leaves out the names. `thorough` codes the ties with the
    slow model that gives the smaller file; left out, only `best` does.
    """
    archive = Archive.of(named, order=order, ks=ks, anonymous=anonymous)
    return archive.to_bytes(thorough=order == "best" if thorough is None else thorough)


def check_archive(data: bytes) -> None:
    """Raises `InputError` unless the bytes are those that were written. Far quicker than `unpack`."""
    if _CHECKSUM.pack(zlib.crc32(data[: -_CHECKSUM.size])) != data[-_CHECKSUM.size :]:
        raise _damaged("it is cut short or altered, for its checksum does not match")


def unpack(data: bytes) -> Archive:
    """Open an archive. Raises `InputError` if it is cut short, damaged, or from a newer release."""
    if not data or not MAGIC.startswith(data[: len(MAGIC)]):
        raise InputError("not a nop-monitor archive")
    if len(data) < _HEADER.size + _CHECKSUM.size:
        raise _damaged("it is cut short")
    _, version, flags, members, ties, size, checksum = _HEADER.unpack_from(data)
    if version > _VERSION:
        raise InputError(
            f"the archive has format {version}, newer than the format {_VERSION} that this release reads; "
            "upgrade nop-monitor"
        )
    body, names_at = data[: -_CHECKSUM.size], _HEADER.size + size
    check_archive(data)
    ks = tuple(k for k in range(2, 8) if flags >> k & 1)
    if not version or not ks or names_at > len(body) or (names_at < len(body)) != bool(flags & _NAMED):
        raise _damaged("its header does not describe its contents")
    if (
        max(members, ties) > _MOST
        or ties > members * (members - 1) // 2
        or (members + ties) // _MOST_PER_BYTE > size
        or (flags & _THOROUGH and members + ties > _MOST_FOR_THOROUGH)
    ):
        raise _damaged(f"{size:,} bytes cannot hold the {members:,} members and {ties:,} ties that it claims")
    names = None
    if flags & _NAMED and (names := decode_names(body[names_at:], members)) is None:
        raise _damaged("its names cannot be read")
    try:
        graph = decode(body[_HEADER.size : names_at], members, ties, thorough=bool(flags & _THOROUGH))
    except MemoryError:
        raise InputError(
            f"the archive claims {members:,} members and {ties:,} ties, more than fit in memory"
        ) from None
    if graph is None or _checksum(graph) != checksum:
        raise _damaged("its ties are not those that were stored")
    return Archive(graph, names, ks)


def _checksum(graph: Graph) -> int:
    """Of the graph itself, so that even a fault in the decoder cannot pass off another graph as this one."""
    rows = zlib.crc32(graph.indptr.astype("<i8").data)
    return zlib.crc32(graph.indices.astype("<i4").data, rows)


def _damaged(why: str) -> InputError:
    return InputError(f"the archive is damaged: {why}")
