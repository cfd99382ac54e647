"""Short stand-ins for values and rows, which give no name away."""

import numpy as np
import xxhash
from numpy.typing import NDArray

from monitor.graph import Contributions, Interactions, member_keys


def digest(*values: object) -> str:
    return xxhash.xxh3_64_hexdigest(ascii(values).encode())


def hashes(rows: Interactions | Contributions) -> NDArray[np.uint64]:
    """A number for each row that depends on nothing else."""
    keys = member_keys(rows.names)
    if isinstance(rows, Interactions):
        parts = [keys[rows.source], keys[rows.target]]
    else:
        thread = rows.thread.astype(np.uint64) << np.uint64(1) | rows.opens
        parts = [keys[rows.member], member_keys(rows.areas)[rows.area], thread]
    mixed = rows.time.astype(np.uint64)
    for part in parts:
        mixed = (mixed ^ part) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return mixed
