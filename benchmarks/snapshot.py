"""One full snapshot of a large graph, null graphs included, beside igraph's Leiden alone."""

import statistics
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.graphs import lfr
from benchmarks.measuring import in_own_process, megabytes, memory, print_table, seconds
from monitor.graph import Graph, Interactions
from monitor.maturity import Extras, count_cores, describe


def hubs(count):
    """`count` members with a million ties each, to the same crowd, which has half as many ties of its own."""
    rng, crowd = np.random.default_rng(0), np.arange(count, count + 1_000_000)
    one = np.append(np.repeat(np.arange(count), len(crowd)), rng.choice(crowd, len(crowd) // 2))
    return Graph.from_ties(
        count + len(crowd), one, np.append(np.tile(crowd, count), rng.choice(crowd, len(crowd) // 2))
    )


def as_log(pairs, run=0):
    """Each run gets other names, or it would find the communities of the last one remembered."""
    names = [f"{run} {member}" for member in range(pairs.max() + 1)]
    return Interactions.from_columns(names, *pairs, np.zeros(pairs.shape[1], np.int64))


def ours(path, runs):
    describe(as_log(np.array(lfr(6000).pairs())), Extras(), count_cores())  # loads the kernels
    logs = (as_log(np.load(path), run) for run in range(runs))
    return statistics.median(
        seconds(partial(describe, log, Extras(), count_cores())) for log in logs
    ), memory()


def leiden(path, runs):
    import igraph

    graph = igraph.Graph(np.load(path).T)
    return statistics.median(seconds(lambda: graph.community_leiden("modularity")) for _ in range(runs))


def main():
    graphs = [
        ("LFR", lambda: lfr(100_000), 5),
        ("LFR", lambda: lfr(1_000_000), 1),
        ("one hub of a million ties", lambda: hubs(1), 1),
        ("two such hubs", lambda: hubs(2), 1),
    ]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pairs.npy")
        for name, make, runs in graphs:
            graph = make()
            np.save(path, graph.pairs())
            (time, peak), peer = in_own_process(ours, path, runs), in_own_process(leiden, path, runs)
            times = (f"{time:.2f} s", f"{peer:.2f} s", f"{time / peer:.2f}")
            rows.append(
                (name, f"{graph.members:,}", f"{graph.ties:,}", *times, megabytes(peak), peak // graph.ties)
            )
    print_table(
        ("graph", "members", "ties", "snapshot", "Leiden", "ratio", "peak memory", "bytes a tie"), rows
    )


if __name__ == "__main__":
    main()
