"""Short fingerprints of anything with a `repr`. They are stored in cursors."""

import xxhash


def digest(*values: object) -> str:
    return xxhash.xxh3_64_hexdigest(ascii(values).encode())
