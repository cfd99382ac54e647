"""Numbering the distinct values of a stream of columns, several times faster than a categorical does."""

import secrets

import numpy as np
import polars as pl
from numpy.typing import NDArray

from monitor._kernel import kernel
from monitor.graph import Ids, Longs

_Hashes = NDArray[np.uint64]


class Numbering:
    """A hash table with linear probing, kept at most half full.

    Values are known by a 64-bit hash alone. Among a million, two share one in about one run in 40 million.
    """

    def __init__(self) -> None:
        self._seed = secrets.randbits(64)
        self._hashes, self._slots, self._count = np.zeros(512, np.uint64), np.zeros(1024, np.int32), 0

    def number(self, values: pl.Series) -> tuple[Ids, pl.Series]:
        """Each value's number, and the values met for the first time. They are numbered in order, from 1."""
        hashes = values.hash(self._seed).to_numpy(writable=True)
        numbers, new, self._hashes, self._slots = _number(hashes, self._hashes, self._slots, self._count)
        self._count += len(new)
        return numbers, values.gather(new)


@kernel
def _number(wanted: _Hashes, hashes: _Hashes, slots: Ids, count: int) -> tuple[Ids, Longs, _Hashes, Ids]:
    numbers, new = np.empty(len(wanted), np.int32), np.empty(len(wanted), np.int64)
    done, known = 0, count
    while True:
        # A first probe for all, without a branch, so that misses overlap.
        for row in range(done, len(wanted)):
            found = np.uint32(slots[wanted[row] & np.uint64(len(slots) - 1)])
            numbers[row] = found * (hashes[found] == wanted[row])
        while done < len(wanted) and count + 1 < len(hashes):
            if not numbers[done]:
                slot = _slot(wanted[done], hashes, slots)
                if not slots[slot]:
                    new[count - known] = done
                    count += 1
                    slots[slot], hashes[count] = count, wanted[done]
                numbers[done] = slots[slot]
            done += 1
        if done == len(wanted):
            return numbers, new[: count - known], hashes, slots
        grown, slots = np.zeros(4 * len(hashes), np.uint64), np.zeros(4 * len(slots), np.int32)
        for number in range(1, count + 1):
            grown[number] = hashes[number]
            slots[_slot(grown[number], grown, slots)] = number
        hashes = grown


@kernel
def _slot(wanted: np.uint64, hashes: _Hashes, slots: Ids) -> np.uint64:
    """Where the hash is, or else where it belongs."""
    last = np.uint64(len(slots) - 1)
    slot = wanted & last
    while slots[slot] and hashes[slots[slot]] != wanted:
        slot = (slot + np.uint64(1)) & last
    return slot
