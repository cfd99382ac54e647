"""The commands that speak of single members: cut, strength, path, redundancy and rank."""

import random

import networkx as nx
import pytest

from monitor._times import DAY, HOUR
from tests.cli.inspecting import START, document, team, text, write_log, write_ties


def column(rows, key):
    return {row["member"]: row[key] for row in rows}


def test_a_cut_stops_for_the_reason_that_it_gives(tmp_path):
    file = write_ties(tmp_path / "ring.csv", nx.ring_of_cliques(6, 8).edges)

    def cut(*options):
        found = document("cut", file, "--seed", "10", "--seed", "11", *options)
        return found["size"], found["stopped"], sorted(column(found["hubs"], "member"))

    assert cut() == (8, "border", [])
    assert cut("--no-border", "--limit", "20") == (20, "limit", [])
    assert cut("--no-border", "--threshold", "0.2") == (8, "threshold", [])
    assert cut("--hub-cap", "7") == (6, "exhausted", ["8", "9"])
    trace = [row["priority"] for row in document("cut", file, "--seed", "10", "--limit", "3")["members"]]
    assert trace == [None, 1 / 7, 2 / 7]


def test_a_member_who_has_gone_quiet_is_weak(tmp_path):
    members = team("m", 6)
    rows = [
        (one, other, START + day * DAY + day * HOUR)
        for day in range(12)
        for one in members
        for other in members
        if one != other and (day == 0 or "m5" not in (one, other))
    ]
    log = write_log(tmp_path / "log.csv", [*rows, ("m0", "guest", START)])
    found = document("strength", log)
    assert [row["member"] for row in found["at_risk"]] == ["m5", "guest"]
    (group,) = found["groups"]
    assert (group["core"], group["most_connected"], group["least_connected"]) == (5, "m0", "guest")

    quiet = document("strength", log, "--member", "m5")
    assert (quiet["activity"]["recent"], quiet["existence"]) == (0, sum(quiet["activity"].values()))
    assert quiet["value"] == pytest.approx(
        sum(column(quiet["two_hop_set"], "multiplication").values()) * quiet["existence"]
    )
    assert "m5 is weak in group 1" in text("strength", log, "--member", "m5")


def test_strength_by_community_judges_each_against_its_own(tmp_path):
    file = write_ties(tmp_path / "novel.csv", nx.les_miserables_graph().edges)
    found, communities = (
        document("strength", file, "--by-community"),
        document("communities", file)["communities"],
    )
    values = column(found["core"] + found["at_risk"], "value")
    means = [sum(map(values.get, row["members"])) / row["size"] for row in communities]
    assert [row["threshold"] for row in found["groups"]] == pytest.approx(means)
    assert "every existence factor is 12" in found["notes"][0]


def test_a_path_goes_around_weak_ties_and_members_who_left(tmp_path):
    arcs = ["az", "ab", "ba", "bz", "bz", "ac", "ac", "cd", "cd", "dz", "dz"]
    log = write_log(tmp_path / "log.csv", [(*arc, START + i * HOUR) for i, arc in enumerate(arcs)])
    ask = ["path", log, "--from", "a", "--to", "z"]
    assert document(*ask)["path"] == ["a", "z"]
    assert [(step["to"], step["weight"]) for step in document(*ask, "--min-weight", "2")["steps"]] == [
        ("b", 2),
        ("z", 2),
    ]
    assert document(*ask, "--min-weight", "2", "--without", "b")["path"] == list("acdz")
    assert document(*ask, "--min-weight", "3")["path"] is None
    assert "No chain" in text(*ask, "--min-weight", "3")


def test_a_path_marks_where_it_leaves_a_community(tmp_path):
    file = write_ties(tmp_path / "two.csv", nx.barbell_graph(5, 0).edges)
    assert [step["bridge"] for step in document("path", file, "--from", "0", "--to", "9")["steps"]] == [
        False,
        True,
        False,
    ]


def test_two_with_the_same_partners_could_stand_in_for_each_other(tmp_path):
    ties = [(helper, asker) for helper in ("ann", "bo") for asker in team("m", 10)] + [("ann", "x")]
    found = document("redundancy", write_ties(tmp_path / "help.csv", ties))
    assert found["pairs"] == [
        {"member": "ann", "stand_in": "bo", "partners": 11, "shared": 10, "cover": 10 / 11, "saving": 9.5}
    ]
    assert (found["units"], found["yale_units"], found["redundancy_ratio"]) == (7, 17, 7 / 17)


@pytest.mark.parametrize("weighted", [False, True])
def test_ranks_are_those_of_networkx(weighted, tmp_path):
    rng = random.Random(0)
    rows = [(*rng.sample(team("m", 20), 2), START + i * HOUR) for i in range(90)]
    network = nx.MultiDiGraph(row[:2] for row in rows)
    network, ties = network if weighted else nx.DiGraph(network), nx.Graph(network)
    found = document("rank", write_log(tmp_path / "log.csv", rows), "--by", "hub", *["--weighted"] * weighted)
    expected = {
        "pagerank": nx.pagerank(network, tol=1e-12),
        **dict(zip(("hub", "authority"), nx.hits(network), strict=True)),
        "degree": dict(ties.degree),
        "betweenness": nx.betweenness_centrality(ties),
    }
    for key, scores in expected.items():
        assert column(found["members"], key) == pytest.approx(scores, abs=1e-7)
    assert list(column(found["members"], "hub")) == sorted(network, key=expected["hub"].get, reverse=True)
    assert found["betweenness_samples"] is None


def test_sampled_betweenness_says_so(tmp_path):
    file = write_ties(tmp_path / "star.csv", nx.star_graph(2000).edges)
    assert document("rank", file)["betweenness_samples"] == 256
    assert "estimated from the paths of 9 random members" in text("rank", file, "--samples", "9")
