"""Other ways to notice a reorganisation. Each gives one figure a snapshot, which a shift should raise."""

import numpy as np
from scipy.sparse import csgraph, csr_array, linalg

from monitor._times import WEEK

_EIGENVALUES = 20
_LAG, _BASELINE = 4, 32  # snapshots in one window, and in eight


def scores(report, log):
    """By detector, each snapshot's figure in standard deviations above that network's recent figures."""
    length, snapshots = report.method.windows.length, report.snapshots
    assert length == _LAG * WEEK
    spectra = np.array(
        [_spectrum(log.between(each.end - length, each.end).graph().graph) for each in snapshots]
    )
    modularity, carryover = (
        np.array([getattr(each.signals, name) for each in snapshots], float)
        for name in ("modularity", "order_carryover")
    )
    figures = {
        "order carry-over alone": -carryover[_LAG:],
        "Laplacian spectrum": 1 - (spectra[_LAG:] * spectra[:-_LAG]).sum(axis=1),
        "modularity": np.abs(modularity[_LAG:] - modularity[:-_LAG]),
    }
    return {name: np.append(np.zeros(_LAG), _standardised(values)) for name, values in figures.items()}


def _spectrum(graph):
    """The largest eigenvalues of the Laplacian, as a unit vector."""
    if graph.members <= _EIGENVALUES + 1:
        return np.full(_EIGENVALUES, np.nan)
    matrix = csr_array((np.ones(len(graph.indices)), graph.indices, graph.indptr))
    values = linalg.eigsh(csgraph.laplacian(matrix), _EIGENVALUES, v0=np.sin(range(graph.members)), tol=1e-4)[
        0
    ]
    return values / np.linalg.norm(values)


def _standardised(values):
    result = np.zeros(len(values))
    for index, value in enumerate(values):
        past = values[_LAG : max(index - _LAG + 1, 0)][-_BASELINE:]
        past = past[~np.isnan(past)]
        if len(past) >= 10 and past.std() > 0 and not np.isnan(value):
            result[index] = (value - np.median(past)) / past.std()
    return result


def alarms(scores, threshold):
    """The snapshots that raise one. Like ours, a detector then keeps quiet for two windows."""
    raised = []
    for index in np.flatnonzero(scores > threshold).tolist():
        if not raised or index - raised[-1] >= 2 * _LAG:
            raised.append(index)
    return raised
