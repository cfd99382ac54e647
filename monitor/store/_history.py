"""A network's interactions and contributions on disk, with numbers in place of names."""

import json
import sqlite3
from collections.abc import Iterable

import numpy as np

from monitor.graph import Contributions, Ids, Interactions, Names, renumber
from monitor.store._chunks import Chunks, Difference

_NAMES_A_QUERY = 900
_INTERACTION = np.dtype([("time", "<i8"), ("source", "<i4"), ("target", "<i4")])
_CONTRIBUTION = np.dtype(
    [("time", "<i8"), ("thread", "<i8"), ("member", "<i4"), ("area", "<i4"), ("opens", "?")]
)


class NameIndex:
    """The numbers of one network's members, or of its areas."""

    def __init__(self, connection: sqlite3.Connection, network: int | None, table: str) -> None:
        self._connection, self._network, self._table = connection, network, table

    def all(self) -> dict[str, int]:
        query = f"SELECT name, id FROM {self._table} WHERE network = ?"
        return dict(self._connection.execute(query, (self._network,)))

    def numbers(self, names: Names) -> Ids:
        """Of distinct names. Those that are new get the next free ones."""
        execute, wanted = self._connection.execute, names.tolist()
        known: dict[str, int] = {}
        for start in range(0, len(wanted), _NAMES_A_QUERY):
            some = wanted[start : start + _NAMES_A_QUERY]
            places = ", ".join("?" * len(some))
            query = f"SELECT name, id FROM {self._table} WHERE network = ? AND name IN ({places})"
            known.update(execute(query, (self._network, *some)))
        insert = f"INSERT INTO {self._table} (network, name) VALUES (?, ?)"
        return np.array(
            [known.get(name) or execute(insert, (self._network, name)).lastrowid for name in wanted], np.int32
        )

    def look_up(self, one: Ids, other: Ids) -> tuple[list[str], Ids, Ids]:
        """The names that occur in two columns of numbers, and the columns as places among those."""
        used, one, other = renumber(int(max(one.max(initial=0), other.max(initial=0))) + 1, one, other)
        found = self._connection.execute(
            f"SELECT name FROM json_each(?) AS wanted CROSS JOIN {self._table} AS known "
            "ON known.id = wanted.value",
            (json.dumps(used.tolist()),),
        )
        return [name for (name,) in found], one, other

    def keep_only(self, columns: Iterable[Ids]) -> None:
        """Forget the names whose numbers are in none of the columns."""
        known = list(self.all().values())
        used = np.zeros(max(known, default=0) + 1, np.bool_)
        for column in columns:
            used[column] = True
        unused = [(number,) for number in known if not used[number]]
        self._connection.executemany(f"DELETE FROM {self._table} WHERE id = ?", unused)


class StoredHistory(Chunks):
    """The `History` of one network's interactions, within one transaction."""

    def __init__(self, connection: sqlite3.Connection, network: int | None, *, directed: bool) -> None:
        super().__init__(connection, network, "chunks", _INTERACTION)
        self.members = NameIndex(connection, network, "members")
        self._directed = directed
        self.new_members = 0
        """How many have had their first interaction added through this object."""

    def recount_members(self) -> int:
        """How many members are in an interaction. Reads the whole history."""
        self._connection.execute("UPDATE members SET interacts = 0 WHERE network = ?", (self._network,))
        return sum(self._mark(np.union1d(rows["source"], rows["target"])) for rows in self.all_rows())

    def _mark(self, members: Ids) -> int:
        """Note that these are in an interaction, and count those of whom that was not known."""
        return self._connection.execute(
            "UPDATE members SET interacts = 1 WHERE NOT interacts AND id IN (SELECT value FROM json_each(?))",
            (json.dumps(members.tolist()),),
        ).rowcount

    def between(self, start: int, end: int) -> Interactions:
        rows = self.rows_between(start, end)
        names, source, target = self.members.look_up(rows["source"], rows["target"])
        time, source, target = map(np.ascontiguousarray, (rows["time"], source, target))
        del rows  # they may be many
        return Interactions.from_columns(names, source, target, time, directed=self._directed)

    def add(self, log: Interactions) -> Difference:
        log = log.compact()
        ids = self.members.numbers(log.names)
        self.new_members += self._mark(ids)
        rows = np.empty(len(log), _INTERACTION)
        rows["time"], rows["source"], rows["target"] = log.time, ids[log.source], ids[log.target]
        return self.insert(rows)


class StoredContributions(Chunks):
    """The `History` of one network's contributions, within one transaction."""

    def __init__(self, connection: sqlite3.Connection, network: int | None) -> None:
        super().__init__(connection, network, "contribution_chunks", _CONTRIBUTION)
        self.members = NameIndex(connection, network, "members")
        self.areas = NameIndex(connection, network, "areas")

    def between(self, start: int, end: int) -> Contributions:
        rows = self.rows_between(start, end)
        names, member, _ = self.members.look_up(rows["member"], rows["member"])
        areas, area, _ = self.areas.look_up(rows["area"], rows["area"])
        return Contributions.from_columns(
            names,
            areas,
            member=member,
            area=area,
            thread=rows["thread"],
            opens=rows["opens"],
            time=rows["time"],
        )

    def add(self, contributions: Contributions) -> Difference:
        own = contributions.compact()
        rows = np.empty(len(own), _CONTRIBUTION)
        rows["time"], rows["thread"], rows["opens"] = own.time, own.thread, own.opens
        rows["member"] = self.members.numbers(own.names)[own.member]
        rows["area"] = self.areas.numbers(own.areas)[own.area]
        return self.insert(rows)
