"""`inspect cut`: the community that grows from a few members."""

import numpy as np

from monitor.community import Neighbourhoods, cut_community
from monitor.graph import Names
from monitor.inspection._answer import Inspection, Listing, counted, rows_of
from monitor.inspection._subject import Subject

_STOPS = {
    "border": "at its border, where conductance starts to rise; --no-border goes on",
    "limit": "at the size limit; --limit raises it",
    "threshold": "when no candidate reached the threshold",
    "exhausted": "when no candidate was left",
}


def cut(
    subject: Subject, seeds: list[str], limit: int, hub_cap: int, threshold: float, border: bool
) -> Inspection:
    graph, names = _stored_form(subject)
    numbers = [names.tolist().index(subject.names[subject.find(seed)]) for seed in seeds]
    found = cut_community(graph, numbers, limit=limit, hub_cap=hub_cap, threshold=threshold, names=names)
    if border:
        found = found.to_border(subject.graph.ties)
    rows = rows_of(
        member=names[found.members],
        priority=np.append(np.full(found.seeds, np.nan), found.priorities),
        inside=found.inside,
        degree=found.degrees,
        conductance=found.conductance(subject.graph.ties),
    )
    hubs = [{"member": hub} for hub in sorted(names[found.hubs])]
    return Inspection(
        {
            "size": len(rows),
            "within": found.ties,
            "leaving": found.leaving,
            "conductance": rows[-1]["conductance"],
            "visited": found.visited,
            "stopped": found.stopped,
        },
        [
            f"A community of {counted(len(rows), 'member')}, with {counted(found.ties, 'tie')} within and "
            f"{found.leaving:,} leaving, from the ties of {counted(found.visited, 'member')}.",
            f"It stopped growing {_STOPS[found.stopped]}.",
        ],
        [
            Listing(
                "members",
                rows,
                "In order of joining",
                "member priority inside degree conductance",
                whole=True,
            ),
            Listing("hubs", hubs, f"Passed over for having more than {counted(hub_cap, 'tie')}", "member"),
        ],
    )


def _stored_form(subject: Subject) -> tuple[Neighbourhoods, Names]:
    """The k²-tree where there is one. It numbers the members in its own way."""
    archive = subject.archive and subject.archive()
    if archive is None or archive.names is None:
        return subject.graph, subject.names
    if archive.graph.ties != subject.graph.ties or set(archive.names) != set(subject.names):
        return subject.graph, subject.names  # late data has changed the window since it was archived
    return archive.tree, archive.names
