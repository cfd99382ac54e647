"""`inspect path`: the shortest chain of introductions."""

from itertools import pairwise

from monitor._errors import InputError
from monitor.community import ClusteredDeap, detect_communities
from monitor.graph import Filtered, tie_matrix
from monitor.inspection._answer import Inspection, Listing, counted
from monitor.inspection._subject import Subject


def path(subject: Subject, source: str, target: str, without: list[str], min_weight: int) -> Inspection:
    start, goal, gone = subject.find(source), subject.find(target), set(map(subject.find, without))
    if gone & {start, goal}:
        raise InputError("--without cannot name an end of the path")
    ties, labels = tie_matrix(subject.interactions), detect_communities(subject.graph)
    deap = ClusteredDeap(Filtered(ties, weights=(min_weight, None)).copy().graph, labels)
    for member in gone:
        deap.delete(member)
    chain = deap.path(start, goal)
    if chain is None:
        summary = (
            f"No chain{' that is allowed' if gone or min_weight > 1 else ''} joins {source} and {target}."
        )
        return Inspection({"length": None, "path": None}, [summary], [Listing("steps", [])])
    steps = [
        {
            "from": subject.names[one],
            "to": subject.names[other],
            "weight": int(ties[one, other]),
            "bridge": bool(labels[one] != labels[other]),
        }
        for one, other in pairwise(chain)
    ]
    title = "A tie's weight counts its interactions; a bridge joins two communities"
    return Inspection(
        {"length": len(steps), "path": subject.names[chain].tolist()},
        [f"{counted(len(steps), 'step')}: {' > '.join(subject.names[chain])}"],
        [Listing("steps", steps, title, "from to weight bridge", whole=True)],
    )
