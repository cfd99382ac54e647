"""`inspect redundancy`: how far members share their neighbours, and who could stand in for whom."""

import numpy as np

from monitor.compression import encode_redundancy, yale_units
from monitor.inspection._answer import Inspection, Listing, Row, counted
from monitor.inspection._subject import Subject


def redundancy(subject: Subject) -> Inspection:
    graph = subject.graph
    code, yale = encode_redundancy(graph), yale_units(graph)
    copies = np.flatnonzero(code.models != code.removed)
    pairs = [_pair(subject, code.removed[step], code.models[step], code.savings[step]) for step in copies]
    pairs.sort(key=lambda pair: -pair["shared"] * pair["cover"])  # the saving alone favours any hub
    return Inspection(
        {
            "units": code.units,
            "yale_units": yale,
            "edge_list_units": graph.ties,
            "redundancy_ratio": code.units / yale,
            "self_matches": len(code.removed) - len(copies),
        },
        [
            f"Copy and correct takes {code.units:,.1f} units: {code.units / yale:.1%} of Yale format "
            f"({yale:,.1f}) and {code.units / graph.ties:.1%} of an edge list ({graph.ties:,}).",
            f"It stores {counted(len(copies), 'member')} as a copy of another.",
        ],
        [
            Listing(
                "pairs", pairs, "Who could stand in for whom", "member stand_in partners shared cover saving"
            )
        ],
    )


def _pair(subject: Subject, member: int, model: int, saving: float) -> Row:
    """The saving is the coding's, on what was left of the graph; the other figures are of the whole graph."""
    partners = set(subject.graph.neighbours(member).tolist()) - {model}
    shared = len(partners.intersection(subject.graph.neighbours(model).tolist()))
    return {
        "member": subject.names[member],
        "stand_in": subject.names[model],
        "partners": len(partners),
        "shared": shared,
        "cover": shared / len(partners),
        "saving": float(saving),
    }
