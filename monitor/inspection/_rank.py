"""`inspect rank`: the members who matter most, by four measures."""

import numpy as np

from monitor.graph import arc_matrix, betweenness, hits, pagerank
from monitor.inspection._answer import Inspection, Listing, rows_of
from monitor.inspection._subject import Subject

_MOST_FOR_EXACT = 2000
_SAMPLES = 256


def rank(subject: Subject, by: str, weighted: bool, samples: int | None) -> Inspection:
    graph, counts = subject.graph, arc_matrix(subject.interactions)
    arcs = counts if weighted else counts.sign()
    samples = min(samples or (_SAMPLES if graph.members > _MOST_FOR_EXACT else graph.members), graph.members)
    hubs, authorities = hits(arcs)
    scores = {
        "pagerank": pagerank(arcs),
        "hub": hubs,
        "authority": authorities,
        "degree": graph.degrees,
        "betweenness": betweenness(graph, samples=samples),
    }
    rows = rows_of(np.lexsort((subject.names, -scores[by])), member=subject.names, **scores)
    sampled = samples < graph.members
    note = f"betweenness is estimated from the paths of {samples:,} random members; --samples takes more"
    return Inspection(
        {"by": by, "weighted": weighted, "betweenness_samples": samples if sampled else None},
        [],
        [Listing("members", rows, f"By {by}", " ".join(["member", *scores]))],
        [note] if sampled else [],
    )
