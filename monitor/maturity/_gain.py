"""The structure gain: compression, judged against chance."""

import math
import statistics
from collections.abc import Sequence

from monitor.compression import dfs_order, tree_bits
from monitor.graph import Graph, null_graph
from monitor.maturity._signals import Estimate

_NOISE = 0.25  # one graph's tree size varies by about this share, over the root of its ties


def null_samples(ties: int) -> int:
    """How many null graphs to draw: more for small networks, where each is both noisier and cheaper."""
    return 1 if ties >= 100_000 else min(max(round(4_000 / max(ties, 1)), 2), 16)


def null_bits(graph: Graph, seed: int) -> int | None:
    """The tree size of one null graph, ordered and compressed just as the real one is."""
    null = null_graph(graph, seed=seed)
    return tree_bits(null.take(dfs_order(null))) if null else None


def structure_gain(bits: int, nulls: Sequence[int], ties: int) -> Estimate:
    """Share of tree bits saved against random graphs with the same degrees: `1 - bits / mean(nulls)`.

    The order and the tree are those of Shi et al., "Optimizing K² Trees".

    Near 0 when ties ignore each other, about 0.3 for an organisation with departments. The error counts
    the real graph as one more draw, since its size too depends on how the ordering breaks ties. A few null
    graphs can agree by luck, so their spread is never taken as less than is usual for this many ties.

    >>> structure_gain(bits=750, nulls=[990, 1010], ties=400).value
    0.25
    """
    mean = statistics.fmean(nulls)
    spread = math.sqrt(sum((each - mean) ** 2 for each in nulls) / max(len(nulls) - 1, 1)) / mean
    return Estimate(1 - bits / mean, max(spread, _NOISE / math.sqrt(ties)) * math.sqrt(1 + 1 / len(nulls)))
