"""One network in the store: the one owner of its state, which it keeps consistent with its tables."""

import json
import sqlite3
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, compress
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from monitor._errors import InputError, did_you_mean
from monitor._times import FOREVER
from monitor.graph import Contributions, Interactions, Traces, member_keys
from monitor.maturity import YEARS_LOOK_BACK, Event, Step, Stretch
from monitor.store._chunks import Difference
from monitor.store._erasures import Erasures
from monitor.store._events import EventLog, Happening, LoggedEvent
from monitor.store._history import StoredContributions, StoredHistory
from monitor.store._other_names import Link, OtherNames, names_to_erase
from monitor.store._outbox import Outbox
from monitor.store._plan import Expiry, Plan, Review
from monitor.store._snapshots import Snapshots
from monitor.store._state import LatestNews, NetworkState
from monitor.store._stretches import Stretches

_STATE = TypeAdapter(NetworkState)


class StoredNetwork:
    """Valid for the transaction that it came from. Every method leaves these true:

    1. `current_until` is None or the end of a stored snapshot.
    2. The snapshots up to it were made by `method` from the stored rows, or from rows now expired,
       unless `changed_from` is at or before their end.
    3. The events of the snapshots up to `review_after`, or of all if that is None, stand in the event log.
    4. No stored row is at or before `expired_until`, or of an erased member.
    5. Only names that rows hold are stored, with their `other_names`. `members` counts those in interactions.
    """

    def __init__(self, connection: sqlite3.Connection, name: str) -> None:
        self._connection, self.name = connection, name
        row = connection.execute("SELECT id, state FROM networks WHERE name = ?", (name,)).fetchone()
        self._id: int | None = row[0] if row else None
        self._state = _STATE.validate_json(row[1]) if row else NetworkState()

    @property
    def state(self) -> NetworkState:
        return self._state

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
    def events(self) -> EventLog:
        return EventLog(self._connection, self._id, self.name)

    @property
    def other_names(self) -> OtherNames:
        return OtherNames(self._connection, self._id)

    @property
    def has_erased(self) -> bool:
        return bool(self._erasures)

    @property
    def cursor(self) -> bytes | None:
        row = self._connection.execute("SELECT cursor FROM networks WHERE id = ?", (self._id,)).fetchone()
        return row[0] if row else None

    # Reading a source

    def name_source(self, digest: str) -> None:
        """The source that the cursor belongs to goes by this digest."""
        self._change(source=digest)

    def start_source(self, digest: str) -> None:
        """Another source is read from its start, on top of the rows that are stored."""
        self._change(source=digest, tally="{}", removed={}, inherited=len(self.history))
        self.rewind(None)

    def ask_to_read_again(self) -> None:
        self._change(read_again=True)

    def rewind(self, cursor: bytes | None) -> None:
        """From this cursor the source delivers all that it holds, and what had expired is taken again."""
        self._change(read_again=False, expired_until=None)
        self._put_cursor(cursor)

    def move_cursor(self, cursor: bytes, closed_until: int | None, source_window: int | None) -> None:
        self._change(closed_until=closed_until, source_window=source_window)
        self._put_cursor(cursor)

    def keep_tally(self, tally: str) -> None:
        self._change(tally=tally)

    def keep_error(self, error: str | None) -> None:
        self._change(error=error)

    # Rows

    def add(self, log: Interactions, contributions: Contributions | None = None) -> int:
        """Keep the rows, unless they are expired or of an erased member. Returns the new interactions."""
        posts = Contributions.none() if contributions is None else contributions
        if not len(log) and not len(posts):
            return 0
        self._change(directed=log.directed)
        since = -FOREVER if self.state.expired_until is None else self.state.expired_until
        fresh, posts = log.between(since, FOREVER), posts.between(since, FOREVER)
        allowed = self._erasures.allow(fresh.names)
        wanted = fresh if allowed.all() else fresh[allowed[fresh.source] & allowed[fresh.target]]
        known = self.history.new_members
        added = self.history.add(wanted)
        self._note(added, expired=len(log) - len(fresh), erased=len(fresh) - len(wanted))
        self._note(self.contributions.add(posts[self._erasures.allow(posts.names)[posts.member]]))
        self._change(members=self.state.members + self.history.new_members - known)
        return added.rows

    def retract(self, start: int, end: int) -> int:
        """Take back the rows in `(start, end]`. Returns how many were interactions."""
        interactions, posts = (rows.remove(start, end) for rows in (self.history, self.contributions))
        self._note(interactions)
        self._note(posts)
        if interactions.rows or posts.rows:
            self._drop_unused_names()
        return interactions.rows

    def delete_rows(self, start: int, end: int) -> int:
        """As `retract`, but the source has not replaced them, so they are counted as deleted."""
        count = self.retract(start, end)
        self._note(Difference(), deleted=count)
        return count

    def expire(self, expiry: Expiry) -> None:
        """The summaries of the rows stay for as long as the snapshots that remain look back on them."""
        self.snapshots.delete(-FOREVER, expiry.snapshots_until)
        self.stretches.delete_until(expiry.snapshots_until - YEARS_LOOK_BACK)
        interactions, posts = (
            rows.remove(-FOREVER, expiry.rows_until) for rows in (self.history, self.contributions)
        )
        if interactions.rows or posts.rows:
            self._note(Difference(), expired=interactions.rows)
            self._change(expired_until=expiry.rows_until)
            self._drop_unused_names()
        if self.state.expired_until is not None:
            self._change(expired_under=expiry.retention)

    # Snapshots and their events

    def begin(self, plan: Plan) -> None:
        """Clear away what the plan makes anew. Old snapshots that new ones will overwrite stay until then."""
        state, last = self.state, plan.resume_after
        if plan.method != state.method:
            if state.method is None or state.method.windows != plan.method.windows:
                self.snapshots.delete(-FOREVER, FOREVER)
            if state.method and state.method.rule != plan.method.rule:
                self._change(notified_stage="unknown")  # what an earlier rule said is not corrected
            self._change(method=plan.method, settled=False)
        if state.history_until is None and plan.ends:
            self._change(history_until=plan.closed_before - 1, settled=False)
        self.snapshots.delete(plan.closed_before - 1, FOREVER)
        first = self.traces.first if len(self.traces) else plan.closed_before
        if last is None:
            self.snapshots.delete(-FOREVER, first - 1)
        summaries_only = state.expired_until
        if summaries_only is None and state.expired_under:  # the source may not have brought all back
            summaries_only = first - 1
        kept_until = -FOREVER if last is None else last
        self.stretches.delete_from(kept_until + 1, summaries_only)
        if plan.ends or last != state.current_until:
            self._mark_for_review(kept_until)
        self._change(
            current_until=last, changed_from=None, chosen_window=plan.chosen_window, doubts=plan.doubts
        )

    def advance(self, steps: Sequence[Step]) -> None:
        """Takes the next steps of the plan, in order."""
        for step in steps:
            self.snapshots.put(step)
            self.stretches.put(step.stretches)
        self._change(current_until=steps[-1].snapshot.end)

    def settle(self, review: Review, now: int) -> list[LoggedEvent]:
        """The snapshots have caught up. Returns the review's news as it was logged."""
        self._change(
            settled=True,
            review_after=None,
            history_until=self.state.current_until,
            notified_stage=review.stage,
        )
        for logged, stands_at in review.revised:
            self.events.revise(logged, stands_at, now)
        for event in review.history:
            self.events.append(_happening(event), now, sent=False)
        return [self._announce(_happening(news.event), now, news.corrects) for news in review.news]

    def announce_source(self, reason: str, now: int, *, down: bool) -> LoggedEvent:
        self._change(notified_down=down)
        stage = self.state.notified_stage
        return self._announce(
            Happening("source_down" if down else "source_up", now, stage, stage, reason), now
        )

    # Names

    def regroup(self, links: Collection[Link], present: Iterable[str]) -> bool:
        """Call before the rows of the members `present` are added, whose other names are in `links`.

        Where stored members are now joined or parted, the history is made anew, which is no news. Whoever was
        erased under one name is erased under all. Returns whether that has removed stored rows.
        """
        known, others = self.other_names.all(), {name for _, name in links}
        parted = ({name for _, name in known} - others).intersection(present if known else ())
        self.other_names.remove(parted)
        new = {name for _, name in set(links) - known}
        if parted or (new and not new.isdisjoint(self.history.members.all())):
            self._change(settled=False)
        if not (links and self.has_erased):
            return False
        names = list({name for link in links for name in link})
        erased = set(compress(names, ~self._erasures.allow(names)))
        return self._erase(names_to_erase(links, erased)) is not None

    def erase_member(self, name: str, shown: str) -> int:
        """By any of the member's names. Returns how many interactions were removed."""
        members = self.history.members.all()
        meant = [name] if name in members else self.other_names.bearers(name)
        if not meant:
            raise InputError(f'"{self.name}" has no member "{shown}"{did_you_mean(shown, members)}')
        if len(meant) > 1:
            raise InputError(f'"{shown}" is the name of several members; give one of {", ".join(meant)}')
        count = self._erase({*meant, *names_to_erase(self.other_names.all(), meant)}) or 0
        self._note(Difference(), erased=count)
        return count

    def is_erased(self, name: str) -> bool:
        return not self._erasures.allow([name])[0]

    def adopt_erasures(self, other: "StoredNetwork") -> int:
        """For a network that has no rows yet. Returns how many were new."""
        assert not len(self.traces)
        self._change()
        return self._erasures.adopt(other._erasures)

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
        self.other_names.rename(rename)
        self._forget_snapshots(-FOREVER)
        self._forget_teams()

    def rename(self, name: str) -> None:
        self._connection.execute("UPDATE networks SET name = ? WHERE id = ?", (name, self._id))
        Outbox(self._connection).rename_network(self.name, name)
        self.name = name

    def delete(self) -> None:
        self._connection.execute("DELETE FROM networks WHERE id = ?", (self._id,))
        Outbox(self._connection).delete_network(self.name)

    @property
    def _erasures(self) -> Erasures:
        return Erasures(self._connection, self._id)

    def _erase(self, names: set[str]) -> int | None:
        """Refuses the names from now on, and removes their rows and every snapshot that may hold them.

        Returns how many were interactions, or None if none of the names was a member's.
        """
        for name in names:
            self._erasures.add(name, salt=self.name)
        stored = {name: number for name, number in self.history.members.all().items() if name in names}
        if not stored:
            return None
        members, keys = list(stored.values()), set(member_keys(stored).tolist())
        interactions = self.history.remove(
            -FOREVER,
            FOREVER,
            lambda rows: np.isin(rows["source"], members) | np.isin(rows["target"], members),
        )
        posts = self.contributions.remove(-FOREVER, FOREVER, lambda rows: np.isin(rows["member"], members))
        self._note(interactions)
        self._note(posts)

        def without_members(stretch: Stretch) -> Stretch:
            return stretch.renamed({other: other for other in stretch.keys.tolist() if other not in keys})

        self.stretches.rewrite(without_members)
        self._forget_snapshots(
            min(each.earliest for each in (interactions, posts) if each.earliest is not None)
        )
        self._drop_unused_names()
        if (method := self.state.method) and any(
            names.intersection(each.seeds) for each in method.extras.teams
        ):
            self._forget_teams()
        return interactions.rows

    def _forget_teams(self) -> None:
        """The method holds the names of their seeds. The next plan takes them from the config again."""
        if method := self.state.method:
            self._change(method=replace(method, extras=replace(method.extras, teams=())))

    def _change(self, **changes: Any) -> None:
        """The one place where the state is written. The network comes into being with its first change."""
        before, self._state = self.state, replace(self.state, **changes)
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

    def _put_cursor(self, cursor: bytes | None) -> None:
        self._connection.execute("UPDATE networks SET cursor = ? WHERE id = ?", (cursor, self._id))

    def _announce(self, event: Happening, now: int, corrects: LoggedEvent | None = None) -> LoggedEvent:
        if not (corrects and event.before == event.after):  # such a correction changes no stage
            latest = LatestNews(event.before, event.after, now, event.kind)
            others = (each for each in self.state.noticed if replace(each, time=now) != latest)
            self._change(noticed=(*others, latest))
        return self.events.append(event, now, sent=True, corrects=corrects.id if corrects else None)

    def _mark_for_review(self, after: int) -> None:
        marked = self.state.review_after
        self._change(review_after=after if marked is None else min(marked, after))

    def _forget_snapshots(self, start: int) -> None:
        """And whatever else may quote a name. They are made anew from the interactions."""
        self.snapshots.delete(start - 1, FOREVER)
        self._mark_for_review(start - 1)
        last = None if self.state.current_until is None else self.snapshots.last(self.state.current_until)
        tally = json.dumps({**json.loads(self.state.tally), "examples": {}})
        self._change(current_until=last and last.end, settled=False, tally=tally, error=None)

    def _note(self, changed: Difference, **removed: int) -> None:
        times = [time for time in (self.state.changed_from, changed.earliest) if time is not None]
        totals = Counter(self.state.removed) + Counter(removed)
        self._change(changed_from=min(times, default=None), removed=dict(totals))

    def _drop_unused_names(self) -> None:
        """Reads the whole history."""
        ends = (rows[end] for rows in self.history.all_rows() for end in ("source", "target"))
        posters = (rows["member"] for rows in self.contributions.all_rows())
        self.history.members.keep_only(chain(ends, posters))
        self._change(members=self.history.recount_members())
        self.contributions.areas.keep_only(rows["area"] for rows in self.contributions.all_rows())


def _happening(event: Event) -> Happening:
    return Happening(event.kind, event.at, event.before, event.after, event.reason)
