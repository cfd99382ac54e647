"""Keyed hashes in place of names."""

import hmac
from dataclasses import dataclass, field

from monitor.graph import Contributions, Interactions


@dataclass(frozen=True)
class Pseudonyms:
    """Without a key, every name stands for itself."""

    key: str | None = field(default=None, repr=False)

    @property
    def fingerprint(self) -> str | None:
        """Tells keys apart without giving them away."""
        return self.key and self.of("\0fingerprint")

    def of(self, name: str) -> str:
        """The first 80 bits of the name's HMAC-SHA256, in hexadecimal."""
        if self.key is None:
            return name
        return hmac.digest(self.key.encode(), name.encode(errors="surrogatepass"), "sha256")[:10].hex()

    def apply(self, log: Interactions, posts: Contributions) -> tuple[Interactions, Contributions]:
        if self.key is None:
            return log, posts
        names = [self.of(name) for name in log.names]
        log = Interactions.from_columns(names, log.source, log.target, log.time, directed=log.directed)
        return log, posts.renamed([self.of(name) for name in posts.names])
