import random
import statistics
from collections import Counter

import networkx as nx
import pytest

from monitor._times import DAY
from monitor.graph import Interactions
from monitor.maturity import Extras, describe
from tests.lives import report_on


def random_log(seed, count=900, members=40, days=12):
    rng = random.Random(seed)
    name = lambda day: f"m{int(rng.paretovariate(0.7) + 2 * day) % members}"  # noqa: E731
    times = [rng.randrange(days * DAY) for _ in range(count)]
    return Interactions.from_rows((name(time // DAY), name(time // DAY), time) for time in times)


def signals_of(graph, names=str):
    rows = [(names(a), names(b), 0) for a, b in graph.edges]
    return describe(Interactions.from_rows(rows, directed=False), Extras(), threads=1).signals


@pytest.mark.parametrize("seed", range(5))
def test_signals_equal_networkx_and_their_definitions(seed):
    log = random_log(seed)
    for snapshot in report_on(log, DAY, step=DAY).snapshots[5:]:
        now = [row[:2] for row in log.rows() if snapshot.end - DAY < row[2] <= snapshot.end]
        past = [row[:2] for row in log.rows() if snapshot.end - 5 * DAY < row[2] <= snapshot.end - DAY]
        arcs, signals = nx.DiGraph(now), snapshot.signals
        graph = arcs.to_undirected()
        assert (signals.members, signals.ties, signals.interactions) == (len(graph), graph.size(), len(now))
        assert signals.reciprocity == pytest.approx(nx.reciprocity(arcs))
        assert signals.clustering == pytest.approx(nx.transitivity(graph))

        unanswered = [(a, b) for a, b in now if not arcs.has_edge(b, a)]
        audiences = Counter(a for a, _ in set(unanswered))
        assert signals.broadcast_share == pytest.approx(
            sum(audiences[a] >= 5 for a, _ in unanswered) / len(now)
        )
        if len(past) >= 3 * len(now):  # otherwise the look-back is longer
            before = nx.Graph(past)
            assert signals.retention == pytest.approx(
                statistics.fmean(name in before for row in now for name in row)
            )
            chance = statistics.fmean(before.has_edge(a, b) for a, _ in now for _, b in now if a != b)
            kept = statistics.fmean(before.has_edge(*row) for row in now)
            assert signals.persistence == pytest.approx((kept - chance) / (1 - chance))


def test_the_gain_sees_clusters_and_not_hubs_or_density():
    assert signals_of(nx.planted_partition_graph(12, 20, 0.5, 0.005, seed=1)).structure_gain > 0.25
    for graph in (nx.gnp_random_graph(240, 0.03, seed=1), nx.gnp_random_graph(80, 0.5, seed=1)):
        signals = signals_of(graph)
        assert abs(signals.structure_gain) < 3 * signals.structure_gain_error


@pytest.mark.parametrize("graph", [nx.star_graph(30), nx.complete_graph(12), nx.path_graph(2)])
def test_a_graph_with_nothing_to_shuffle_has_no_gain(graph):
    signals = signals_of(graph)
    assert (signals.structure_gain, signals.structure_gain_error, signals.reciprocity) == (None, None, None)


@pytest.mark.parametrize("groups", [4, 20, 100])
def test_renaming_moves_the_gain_within_its_stated_error(groups):
    graph = nx.planted_partition_graph(groups, 10, 0.5, 0.1 / groups, seed=2)
    found = [signals_of(graph, lambda member, salt=salt: f"{salt}-{member}") for salt in range(30)]
    spread = statistics.stdev(each.structure_gain for each in found)
    assert 0 < spread < statistics.fmean(each.structure_gain_error for each in found)


def test_remembering_earlier_windows_changes_nothing_even_after_late_rows(monkeypatch):
    logs = [random_log(0), Interactions.merge([random_log(0), random_log(1, count=30)])]
    expected = [report_on(log, DAY, step=DAY).snapshots for log in logs]
    monkeypatch.setattr("monitor.maturity._structure._WORTH_REMEMBERING", 0)
    assert [report_on(log, DAY, step=DAY).snapshots for log in logs * 2] == expected * 2
