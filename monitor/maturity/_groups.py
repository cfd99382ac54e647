"""The larger communities of a window: their figures, and identities that last."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from monitor.graph import Names
from monitor.maturity._snapshot import Community
from monitor.maturity._structure import Structure, labels_from, match

_MOST = 16
_SMALLEST = 4
_LEADERS = 3


@dataclass(frozen=True)
class WindowCommunities:
    """Communities still numbered by size, each with the number it had one step earlier, or -1."""

    communities: tuple[Community, ...] = ()
    links: tuple[tuple[int, int, int], ...] = ()
    continues: tuple[int, ...] = ()


def groups_of(
    now: Structure, names: Names, last_step: Structure | None, previous: Structure | None
) -> WindowCommunities:
    """Identity comes from the last snapshot; change is measured against a window that does not overlap."""
    graph, degrees = now.graph, now.graph.degrees
    sizes = np.bincount(now.labels)
    count = min(int(np.count_nonzero(sizes >= _SMALLEST)), _MOST)
    capped = np.minimum(now.labels, count)  # the rest are pooled in one last row and column
    cells = np.repeat(capped * (count + 1), degrees) + capped[graph.indices]
    quotient = np.bincount(cells, minlength=(count + 1) ** 2).reshape(count + 1, -1).tolist()
    ranked = now.members[np.argsort(capped * np.int64(graph.members) - degrees, kind="stable")]
    firsts = (np.cumsum(sizes) - sizes).tolist()
    origins, regrouped = {}, [0] * count
    if previous:
        since = match(previous, now)
        origins = {change.after: change.kind for change in reversed(since.changes)}
        regrouped = (np.bincount(now.labels, labels_from(previous, now) >= 0) - since.kept).tolist()

    communities = []
    for label in range(count):
        volume, inside = sum(quotient[label]), quotient[label][label]
        origin = origins.get(label)
        communities.append(
            Community(
                id=label,
                members=int(sizes[label]),
                ties=inside // 2,
                conductance=(volume - inside) / max(min(volume, 2 * graph.ties - volume), 1),
                regrouped=int(regrouped[label]),
                origin=None if origin == "death" else origin,
                leaders=tuple(names[ranked[firsts[label] : firsts[label] + _LEADERS]]),
            )
        )
    links = tuple((a, b, quotient[a][b]) for a in range(count) for b in range(a + 1, count) if quotient[a][b])
    continues = match(last_step, now).continues[:count].tolist() if last_step else [-1] * count
    return WindowCommunities(tuple(communities), links, tuple(continues))


def identify(
    groups: WindowCommunities, last_ids: Sequence[int], issued: int
) -> tuple[WindowCommunities, int]:
    """Give each community the id of the one it continues, or the next free one. Returns the ids issued."""
    ids = []
    for earlier in groups.continues:
        inherits = 0 <= earlier < len(last_ids)
        issued += not inherits
        ids.append(last_ids[earlier] if inherits else issued)
    communities = tuple(replace(each, id=ids[each.id]) for each in groups.communities)
    return WindowCommunities(
        communities, tuple((ids[a], ids[b], ties) for a, b, ties in groups.links)
    ), issued
