"""`inspect strength`: each group's strong members, its core, and its weak ones. It forecasts nothing."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from monitor._errors import InputError
from monitor.community import (
    ACTIVITIES,
    ClusteredDeap,
    Strength,
    activity_levels,
    member_strength,
    nearby_groups,
    two_hop_set,
)
from monitor.graph import Graph, Longs
from monitor.inspection._answer import Inspection, Listing, Row, counted, rows_of
from monitor.inspection._groups import Groups, groups_of, numbered
from monitor.inspection._subject import Subject

_SHOWN = "member group degree reach existence value threshold"


def strength(subject: Subject, file: Path | None, by_community: bool, member: str | None) -> Inspection:
    if file and by_community:
        raise InputError("--groups and --by-community each choose the groups; give one of them")
    graph = subject.graph
    wanted = None if member is None else subject.find(member)
    groups = groups_of(subject, file) if file or by_community else numbered(nearby_groups(graph))
    levels = activity_levels(subject.interactions) if subject.timed else None
    found = member_strength(graph, None if levels is None else levels.sum(axis=1), groups=groups.labels)
    rows = rows_of(
        member=subject.names,
        group=groups.names[groups.labels],
        degree=graph.degrees,
        reach=found.reach,
        multiplication=found.multiplication,
        existence=found.existence,
        value=found.values,
        threshold=found.thresholds[groups.labels],
        strong=found.strong,
    )
    notes = [*groups.notes, *([] if subject.timed else ["without times, every existence factor is 12"])]

    if wanted is not None:
        return replace(_one_member(subject.graph, wanted, rows, levels), notes=notes)

    if alone := int(np.count_nonzero(np.bincount(groups.labels) == 1)):
        notes.append(f"counted as a core for being alone in a group: {counted(alone, 'member')}")
    core = [rows[each] for each in np.argsort(-found.values, kind="stable") if found.strong[each]]
    weak = [rows[each] for each in np.lexsort((found.values, -graph.degrees)) if not found.strong[each]]
    return Inspection(
        {},
        [f"{len(core):,} in a core and {len(weak):,} weak, in {counted(len(groups.names), 'group')}."],
        [
            Listing(
                "groups",
                _group_rows(subject, groups, found),
                "Groups",
                "name size core at_risk threshold most_connected least_connected",
            ),
            Listing("core", core, "The core, by total value", _SHOWN),
            Listing("at_risk", weak, "The weak members, those with the most ties first", _SHOWN),
        ],
        notes,
    )


def _one_member(graph: Graph, member: int, rows: list[Row], levels: Longs | None) -> Inspection:
    row, near = rows[member], two_hop_set(graph, member)
    summary = [
        f"{row['member']} is {'in the core of' if row['strong'] else 'weak in'} group {row['group']}: "
        f"total value {row['value']:,.2f} against a threshold of {row['threshold']:,.2f}."
    ]
    activity = None if levels is None else dict(zip(ACTIVITIES, levels[member].tolist(), strict=True))
    if activity:
        parts = ", ".join(f"{name} {level}" for name, level in activity.items())
        summary.append(f"Existence factor {row['existence']} of 18: {parts}.")
    others = [rows[other] for other in near[np.argsort(-graph.degrees[near], kind="stable")]]
    return Inspection(
        {**row, "activity": activity}, summary, [Listing("two_hop_set", others, "Within two ties", _SHOWN)]
    )


def _group_rows(subject: Subject, groups: Groups, found: Strength) -> list[Row]:
    deap = ClusteredDeap(subject.graph, groups.labels)
    least, most = np.array([deap.extremes(group) for group in range(len(groups.names))]).T
    sizes, core = np.bincount(groups.labels), np.bincount(groups.labels, found.strong).astype(np.int64)
    return rows_of(
        name=groups.names,
        size=sizes,
        core=core,
        at_risk=sizes - core,
        threshold=found.thresholds,
        most_connected=subject.names[most],
        least_connected=subject.names[least],
    )
