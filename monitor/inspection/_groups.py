"""Members in named groups: detected communities, or the user's own."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monitor._errors import InputError, did_you_mean
from monitor.community import detect_communities
from monitor.graph import Ids, Names
from monitor.inspection._answer import counted
from monitor.inspection._group_files import read_groups
from monitor.inspection._subject import Subject
from monitor.report import spreadsheet_text

_UNGROUPED = "(no group)"


@dataclass(frozen=True, eq=False)
class Groups:
    """Member `v` is in the group called `names[labels[v]]`. No group is empty, and the largest come first."""

    labels: Ids
    names: Names
    notes: tuple[str, ...] = ()

    def find(self, name: str) -> int:
        if name not in self.names:
            known = ", ".join(self.names[:5])
            raise InputError(f'no group "{name}"{did_you_mean(name, self.names)}; the largest are {known}')
        return list(self.names).index(name)

    def members(self) -> list[Ids]:
        """The members of each group."""
        grouped = np.argsort(self.labels, kind="stable").astype(np.int32)
        return np.split(grouped, np.cumsum(np.bincount(self.labels))[:-1])


def groups_of(subject: Subject, file: Path | None) -> Groups:
    if file is None:
        return _detected(subject)
    groups = listed_groups(subject, file)
    if groups.notes and groups.names.tolist() == [_UNGROUPED]:
        raise InputError(f"{file}: none of its members is in {subject.label}; {groups.notes[0]}")
    return groups


def numbered(labels: Ids) -> Groups:
    """Groups that have no names of their own are called 1, 2 and so on."""
    groups = _by_size(labels)
    return Groups(groups.labels, np.array([str(n + 1) for n in range(len(groups.names))], object))


def _detected(subject: Subject) -> Groups:
    """A snapshot's larger communities go by their lasting ids, and the small rest by s1, s2 and so on."""
    labels = detect_communities(subject.graph)
    if subject.timeline is None:
        return numbered(labels)
    (snapshot,) = (each for each in subject.timeline.snapshots() if each.end == subject.end)
    lasting = [str(community.id) for community in snapshot.communities]
    notes: tuple[str, ...] = ()
    if np.bincount(labels)[: len(lasting)].tolist() != [each.members for each in snapshot.communities]:
        lasting, notes = (
            [],
            ("the window's data changed after its snapshot, so its lasting ids do not apply",),
        )
    small = [f"s{n + 1}" for n in range(labels.max() + 1 - len(lasting))]
    return Groups(labels, np.array(lasting + small, object), notes)


def listed_groups(subject: Subject, file: Path) -> Groups:
    escaped = {spreadsheet_text(name): name for name in subject.names.tolist()}
    group_of = np.full(subject.graph.members, _UNGROUPED, object)
    listed = read_groups(file)
    absent = []
    for name, group in listed.items():
        member = subject.lookup(escaped.get(name, name))
        if member is None:
            absent.append(name)
        else:
            group_of[member] = group
    notes = []
    if absent:
        example = f'such as "{absent[0]}"{subject.near_matches(absent[0])}'
        notes.append(
            f"left out for having no tie here: {counted(len(absent), 'member')} of {file}, {example}"
        )
    if ungrouped := np.count_nonzero(group_of == _UNGROUPED):
        notes.append(f"put in {_UNGROUPED}: {counted(int(ungrouped), 'member')} that {file} does not list")
    groups = _by_size(group_of)
    return Groups(groups.labels, groups.names, tuple(notes))


def _by_size(group_of: NDArray[Any]) -> Groups:
    names, inverse, sizes = np.unique(group_of, return_inverse=True, return_counts=True)
    order = np.argsort(-sizes, kind="stable")
    return Groups(np.argsort(order).astype(np.int32)[inverse], names[order])
