"""The members whose rows a network refuses. Only digests of their names are kept."""

import hashlib
import sqlite3

import numpy as np
from numpy.typing import NDArray

from monitor.graph import Names


class Erasures:
    """A digest is salted with the name that the network had then, so it outlives a renaming."""

    def __init__(self, connection: sqlite3.Connection, network: int | None) -> None:
        self._connection, self._network = connection, network

    def __bool__(self) -> bool:
        return bool(self._all())

    def add(self, member: str, salt: str) -> None:
        self._insert(_digest(salt, member), salt)

    def adopt(self, other: "Erasures") -> int:
        """Returns how many were new."""
        return sum(self._insert(digest, salt) for digest, salt in other._all().items())

    def allow(self, names: Names | list[str]) -> NDArray[np.bool_]:
        erased = self._all()
        allowed = np.ones(len(names), np.bool_)
        for salt in set(erased.values()):
            allowed &= np.array([_digest(salt, name) not in erased for name in names], np.bool_)
        return allowed

    def _all(self) -> dict[bytes, str]:
        query = "SELECT digest, salt FROM erased WHERE network = ?"
        return dict(self._connection.execute(query, (self._network,)))

    def _insert(self, digest: bytes, salt: str) -> int:
        statement = "INSERT OR IGNORE INTO erased VALUES (?, ?, ?)"
        return self._connection.execute(statement, (self._network, digest, salt)).rowcount


def _digest(salt: str, name: str) -> bytes:
    return hashlib.sha256(f"{salt}\0{name}".encode()).digest()
