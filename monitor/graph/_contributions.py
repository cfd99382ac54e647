"""Contributions: who did something, when and where, whether or not it answered anyone."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from monitor.graph._arrays import Ids, Longs, Names, pack, renumber, run_starts
from monitor.graph._interactions import number_names
from monitor.graph._timed_rows import TimedRows

NO_AREA = ""
NO_THREAD = 0


@dataclass(frozen=True, eq=False)
class Contributions(TimedRows):
    """Distinct contributions, sorted by time. One that touches several areas has a row for each.

    `member` indexes `names` and `area` indexes `areas`; both lists are sorted by `member_keys`. A `thread`
    is a hash of the thread's name, and `opens` marks the post that began it.
    """

    names: Names
    areas: Names
    member: Ids
    area: Ids
    thread: Longs
    opens: NDArray[np.bool_]
    time: Longs

    @classmethod
    def from_columns(
        cls,
        names: Sequence[str] | Names,
        areas: Sequence[str] | Names,
        *,
        member: ArrayLike,
        area: ArrayLike,
        thread: ArrayLike,
        opens: ArrayLike,
        time: ArrayLike,
    ) -> Self:
        """From columns in any order, less repeats. Equal names are one member, or one area."""
        names, member_number = number_names(np.asarray(names, object))
        areas, area_number = number_names(np.asarray(areas, object))
        rows = cls(
            names,
            areas,
            member_number[np.asarray(member, np.int32)],
            area_number[np.asarray(area, np.int32)],
            np.asarray(thread, np.int64),
            np.asarray(opens, np.bool_),
            np.asarray(time, np.int64),
        )
        keys = (rows.opens, rows.thread, pack(rows.member, rows.area), rows.time)
        order = np.lexsort(keys)
        distinct = np.logical_or.reduce([run_starts(key[order]) for key in keys])
        return rows[order[distinct]].compact()

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[str, int, str, int, bool]]) -> Self:
        """From `(member, microseconds, area, thread, opens)` rows."""
        names, time, areas, thread, opens = np.array(list(rows), object).reshape(-1, 5).T
        places = np.arange(len(names))
        return cls.from_columns(
            names, areas, member=places, area=places, thread=thread, opens=opens, time=time
        )

    @classmethod
    def none(cls) -> Self:
        return cls.from_rows(())

    def __getitem__(self, rows: slice | NDArray[np.bool_ | np.intp]) -> Self:
        return replace(
            self,
            member=self.member[rows],
            area=self.area[rows],
            thread=self.thread[rows],
            opens=self.opens[rows],
            time=self.time[rows],
        )

    def rows(self) -> list[tuple[str, int, str, int, bool]]:
        names, areas = self.names[self.member], self.areas[self.area]
        return list(
            zip(names, self.time.tolist(), areas, self.thread.tolist(), self.opens.tolist(), strict=True)
        )

    def compact(self) -> Self:
        """The same contributions, with only the names and areas that occur in them."""
        members, member, _ = renumber(len(self.names), self.member, self.member)
        areas, area, _ = renumber(len(self.areas), self.area, self.area)
        return replace(self, names=self.names[members], areas=self.areas[areas], member=member, area=area)

    def renamed(self, names: Sequence[str]) -> Self:
        """With `names` in place of the members' own."""
        return self.from_columns(
            names,
            self.areas,
            member=self.member,
            area=self.area,
            thread=self.thread,
            opens=self.opens,
            time=self.time,
        )
