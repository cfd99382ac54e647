"""The graph that is inspected: a file, one window of a log, or a stored snapshot."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from monitor._errors import InputError, did_you_mean
from monitor._times import SECOND, format_duration, format_time
from monitor.compression import Archive
from monitor.graph import Graph, Interactions, NamedGraph, Names
from monitor.inspection._answer import Inspection, counted
from monitor.inspection._timeline import Timeline
from monitor.sources import normal_name

_NEAR_MATCHES = 3


@dataclass(frozen=True, eq=False)
class Subject:
    """A snapshot has the `timeline` that it is part of, and its `end`. `archive` opens a stored k²-tree.

    `stored_name` turns a name as the user knows it into the name in the data, which a store may have hashed.
    """

    name: str
    interactions: Interactions
    timed: bool = True
    timeline: Timeline | None = None
    end: int = 0
    archive: Callable[[], Archive] | None = None
    stored_name: Callable[[str], str] = str
    notes: tuple[str, ...] = ()

    @property
    def graph(self) -> Graph:
        return self._named.graph

    @property
    def names(self) -> Names:
        return self._named.names

    @property
    def label(self) -> str:
        if self.timeline is None:
            return self.name
        return f"{self.name}, {format_duration(self.timeline.windows.length)} up to {format_time(self.end)}"

    def at(self, end: int) -> "Subject":
        """Another snapshot of the same timeline."""
        assert self.timeline
        return replace(self, interactions=self.timeline.interactions(end), end=end, archive=None)

    def lookup(self, name: str) -> int | None:
        forms = (self.stored_name(name), name, self.stored_name(normal_name(name)))
        return next((self._numbers[form] for form in forms if form in self._numbers), None)

    def find(self, name: str) -> int:
        """The member's number in `graph`."""
        if (member := self.lookup(name)) is None:
            raise InputError(f'no member "{name}" in {self.label}{self.near_matches(name)}')
        return member

    def near_matches(self, name: str) -> str:
        """The best-connected names that contain `name`, as an address may; else those spelt like it."""
        names, part = self.names[np.argsort(-self.graph.degrees, kind="stable")].tolist(), name.casefold()
        holding = sorted(
            (each for each in names if part in each.casefold()), key=lambda n: n.casefold() != part
        )
        if not holding:
            return did_you_mean(name, names)
        return " (did you mean " + " or ".join(f'"{each}"' for each in holding[:_NEAR_MATCHES]) + "?)"

    def introduce(self, answer: Inspection) -> Inspection:
        """The answer, after a word on what it is about."""
        facts: dict[str, Any] = {
            "network": self.name,
            "end": format_time(self.end) if self.timeline else None,
            "window_seconds": self.timeline.windows.length // SECOND if self.timeline else None,
            "directed": self.interactions.directed,
            "graph": {"members": self.graph.members, "ties": self.graph.ties},
        }
        heading = f"{self.label}: {counted(self.graph.members, 'member')}, {counted(self.graph.ties, 'tie')}"
        return Inspection(
            {**facts, **answer.facts}, [heading, *answer.summary], answer.tables, [*answer.notes, *self.notes]
        )

    @cached_property
    def _named(self) -> NamedGraph:
        return self.interactions.graph()

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: member for member, name in enumerate(self.names.tolist())}
