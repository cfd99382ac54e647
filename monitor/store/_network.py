"""One network in the store: its state, rows and snapshots, kept consistent with each other."""

import hashlib
import json
import sqlite3
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from monitor._errors import InputError, did_you_mean
from monitor._times import FOREVER
from monitor.graph import Contributions, Interactions, Names, Traces, member_keys
from monitor.maturity import YEARS_LOOK_BACK, Stretch
from monitor.store._chunks import Difference
from monitor.store._history import StoredContributions, StoredHistory
from monitor.store._snapshots import Snapshots
from monitor.store._state import NetworkState
from monitor.store._stretches import Stretches

_STATE = TypeAdapter(NetworkState)


class StoredNetwork:
    """Valid for the transaction that it came from."""

    def __init__(self, connection: sqlite3.Connection, name: str) -> None:
        self._connection, self.name = connection, name
        row = connection.execute("SELECT id, state FROM networks WHERE name = ?", (name,)).fetchone()
        self._id: int | None = row[0] if row else None
        self.state = _STATE.validate_json(row[1]) if row else NetworkState()

    @cached_property
    def history(self) -> StoredHistory:
        return StoredHistory(self._connection, self._id, directed=self.state.directed)

    @cached_property
    def contributions(self) -> StoredContributions:
        return StoredContributions(self._connection, self._id)

    @property
    def traces(self) -> Traces:
        return Traces(self.history, self.contributions)

    @property
    def stretches(self) -> Stretches:
        return Stretches(self._connection, self._id)

    @property
    def snapshots(self) -> Snapshots:
        return Snapshots(self._connection, self._id)

    @property
    def has_erased(self) -> bool:
        return bool(self._erased())

    @property
    def cursor(self) -> bytes | None:
        row = self._connection.execute("SELECT cursor FROM networks WHERE id = ?", (self._id,)).fetchone()
        return row[0] if row else None

    def move_cursor(self, cursor: bytes | None) -> None:
        self.update()
        self._connection.execute("UPDATE networks SET cursor = ? WHERE id = ?", (cursor, self._id))

    def update(self, **changes: Any) -> None:
        """Change fields of the state. The network comes into being with its first update."""
        before, self.state = self.state, replace(self.state, **changes)
        if self._id is None or self.state.directed != before.directed:
            self.__dict__.pop("history", None)
            self.__dict__.pop("contributions", None)
        elif self.state == before:
            return
        written = (_STATE.dump_json(self.state).decode(), self.name)
        if self._id is None:
            self._id = self._connection.execute(
                "INSERT INTO networks (state, name) VALUES (?, ?)", written
            ).lastrowid
        else:
            self._connection.execute("UPDATE networks SET state = ? WHERE name = ?", written)

    def add(self, log: Interactions, contributions: Contributions | None = None) -> int:
        """Keep the rows, unless they are expired or of an erased member. Returns the new interactions."""
        posts = Contributions.none() if contributions is None else contributions
        if not len(log) and not len(posts):
            return 0
        self.update(directed=log.directed)
        since = -FOREVER if self.state.expired_until is None else self.state.expired_until
        fresh, posts = log.between(since, FOREVER), posts.between(since, FOREVER)
        allowed = self._allowed(fresh.names)
        wanted = fresh if allowed.all() else fresh[allowed[fresh.source] & allowed[fresh.target]]
        known = self._members_added()
        added = self.history.add(wanted)
        self._note(added, expired=len(log) - len(fresh), erased=len(fresh) - len(wanted))
        self._note(self.contributions.add(posts[self._allowed(posts.names)[posts.member]]))
        self.update(members=self.state.members + self._members_added() - known)
        return added.rows

    def retract(self, start: int, end: int) -> None:
        """Take back the rows in `(start, end]`, which the source has replaced."""
        removed = [rows.remove(start, end) for rows in (self.history, self.contributions)]
        for each in removed:
            self._note(each)
        if any(each.rows for each in removed):
            self._drop_unused_names()

    def expire(self, snapshots_until: int, rows_until: int) -> None:
        """The summaries of the rows stay for as long as the snapshots that remain look back on them."""
        self.snapshots.delete(-FOREVER, snapshots_until)
        self.stretches.delete_until(snapshots_until - YEARS_LOOK_BACK)
        interactions, posts = (
            rows.remove(-FOREVER, rows_until) for rows in (self.history, self.contributions)
        )
        if interactions.rows or posts.rows:
            self._note(Difference(), expired=interactions.rows)
            self.update(expired_until=rows_until)
            self._drop_unused_names()

    def erase_member(self, name: str, shown: str) -> int:
        """Remove the member's rows and every snapshot that may hold its name; refuse later ones."""
        members = self.history.members.all()
        if name not in members:
            raise InputError(f'"{self.name}" has no member "{shown}"{did_you_mean(shown, members)}')
        member, (key,) = members[name], member_keys([name]).tolist()
        interactions = self.history.remove(
            -FOREVER, FOREVER, lambda rows: (rows["source"] == member) | (rows["target"] == member)
        )
        posts = self.contributions.remove(-FOREVER, FOREVER, lambda rows: rows["member"] == member)
        self._connection.execute("INSERT INTO erased VALUES (?, ?)", (self._id, self._digest(name)))
        self._note(interactions, erased=interactions.rows)
        self._note(posts)

        def without_member(stretch: Stretch) -> Stretch:
            return stretch.renamed({other: other for other in stretch.keys.tolist() if other != key})

        self.stretches.rewrite(without_member)
        self._forget_snapshots(
            min(each.earliest for each in (interactions, posts) if each.earliest is not None)
        )
        self._drop_unused_names()
        return interactions.rows

    def rename_members(self, rename: Callable[[str], str]) -> None:
        if self.has_erased:
            raise InputError(
                f'hash_names_with: members erased from "{self.name}" would not be recognised under hashed '
                "names; start again in a new data_dir, and erase them there"
            )
        names = list(self.history.members.all())
        new_keys = dict(
            zip(member_keys(names).tolist(), member_keys(map(rename, names)).tolist(), strict=True)
        )
        self.stretches.rewrite(lambda stretch: stretch.renamed(new_keys))
        self._connection.create_function("renamed", 1, rename)
        self._connection.execute("UPDATE members SET name = renamed(name) WHERE network = ?", (self._id,))
        self._forget_snapshots(-FOREVER)
        self.update(method=None)  # it holds the seeds of watched teams

    def delete(self) -> None:
        self._connection.execute("DELETE FROM networks WHERE id = ?", (self._id,))

    def _forget_snapshots(self, start: int) -> None:
        """And whatever else may quote a name. They are made anew from the interactions."""
        self.snapshots.delete(start - 1, FOREVER)
        last = None if self.state.current_until is None else self.snapshots.last(self.state.current_until)
        tally = json.dumps({**json.loads(self.state.tally), "examples": {}})
        self.update(current_until=last and last.end, settled=False, tally=tally, error=None)

    def _note(self, changed: Difference, **removed: int) -> None:
        times = [time for time in (self.state.changed_from, changed.earliest) if time is not None]
        totals = Counter(self.state.removed) + Counter(removed)
        self.update(changed_from=min(times, default=None), removed=dict(totals))

    def _members_added(self) -> int:
        return self.history.members.added + self.contributions.members.added

    def _drop_unused_names(self) -> None:
        """Reads the whole history."""
        ends = (rows[end] for rows in self.history.all_rows() for end in ("source", "target"))
        posters = (rows["member"] for rows in self.contributions.all_rows())
        self.update(members=self.history.members.keep_only(chain(ends, posters)))
        self.contributions.areas.keep_only(rows["area"] for rows in self.contributions.all_rows())

    def _allowed(self, names: Names) -> NDArray[np.bool_]:
        if erased := self._erased():
            return np.array([self._digest(name) not in erased for name in names], np.bool_)
        return np.ones(len(names), np.bool_)

    def _erased(self) -> set[bytes]:
        return {
            row[0]
            for row in self._connection.execute("SELECT digest FROM erased WHERE network = ?", (self._id,))
        }

    def _digest(self, name: str) -> bytes:
        return hashlib.sha256(f"{self.name}\0{name}".encode()).digest()
