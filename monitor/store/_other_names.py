"""The other names of a network's members: joined addresses, aliases, ids and earlier names."""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable

Link = tuple[str, str]
"""A member, and another name of theirs. Namesakes may share one."""


class OtherNames:
    """A member's other names leave the store when the member does."""

    def __init__(self, connection: sqlite3.Connection, network: int | None) -> None:
        self._connection, self._network = connection, network

    def all(self) -> set[Link]:
        query = (
            "SELECT members.name, other_names.name FROM other_names JOIN members ON members.id = member "
            "WHERE network = ?"
        )
        return set(self._connection.execute(query, (self._network,)))

    def bearers(self, name: str) -> list[str]:
        query = (
            "SELECT members.name FROM other_names JOIN members ON members.id = member "
            "WHERE network = ? AND other_names.name = ? ORDER BY 1"
        )
        return [member for (member,) in self._connection.execute(query, (self._network, name))]

    def add(self, links: Iterable[Link]) -> None:
        """Those of members who have no stored row are passed over."""
        self._connection.executemany(
            "INSERT OR IGNORE INTO other_names SELECT ?, id FROM members WHERE network = ? AND name = ?",
            ((name, self._network, member) for member, name in links),
        )

    def remove(self, names: Iterable[str]) -> None:
        self._connection.executemany(
            "DELETE FROM other_names WHERE name = ? AND (SELECT network FROM members WHERE id = member) = ?",
            ((name, self._network) for name in names),
        )

    def rename(self, rename: Callable[[str], str]) -> None:
        """Call after the members have been renamed."""
        links = self.all()
        self.remove({name for _, name in links})
        self.add((member, rename(name)) for member, name in links)


def names_to_erase(links: Collection[Link], erased: Collection[str]) -> set[str]:
    """All the names of those who were `erased` under one, but for the names that they share.

    A shared name stands for all who bear it, unless one of them was erased by a name of their own.
    """
    bearers = Counter(name for _, name in links)
    own: dict[str, set[str]] = defaultdict(set)
    for member, name in links:
        own[member] |= {member, name} if bearers[name] == 1 else {member}
    members = {member for member, names in own.items() if any(name in erased for name in names)}
    explained = {name for member, name in links if member in members}
    members |= {member for member, name in links if name in erased and name not in explained}
    return {name for member in members for name in own[member]}
