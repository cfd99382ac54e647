"""The signals of the year, against their definitions on plain sets."""

import random
from collections import Counter, defaultdict
from itertools import accumulate

import numpy as np
import pytest

from monitor._times import DAY
from monitor.graph import Contributions, Graph, Interactions, Traces, null_two_mode_graph
from monitor.maturity import STRETCH
from monitor.maturity._practice import practice_gain
from monitor.maturity._year import Years


def random_traces(seed, directed):
    rng = random.Random(seed)
    someone = lambda: f"m{int(rng.paretovariate(0.5)) % 60}"  # noqa: E731
    sometime = lambda: rng.randrange(1000) * DAY + rng.choice([0, 1, DAY // 2])  # noqa: E731
    pairs = Interactions.from_rows(
        [(someone(), someone(), sometime()) for _ in range(900)], directed=directed
    )
    posts = Contributions.from_rows([(someone(), sometime() + 7, "", 0, False) for _ in range(300)])
    return Traces(pairs, posts)


def member_days(traces, end):
    """Each member, and how many days before `end` they contributed."""
    rows = [row[:2] for row in traces.contributions.rows()]
    for source, target, time in traces.interactions.rows():
        rows += [(source, time)] + [(target, time)] * (not traces.interactions.directed)
    return {(name, (end - time) // DAY) for name, time in rows if time <= end}


def regulars(days, years_ago):
    stretches = defaultdict(set)
    for name, ago in days:
        if ago // 364 == years_ago:
            stretches[name].add(ago // 28)
    return {name for name, active in stretches.items() if len(active) >= 4}


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_the_people_of_a_year_equal_their_definitions(seed, directed):
    traces = random_traces(seed, directed)
    years, year = Years(traces, lambda index: None), None
    for end in range(500 * DAY, 1100 * DAY, 37 * DAY):
        year, days = years.at(end, year), member_days(traces, end)
        work = Counter(name for name, ago in days if ago < 364)
        running = list(accumulate(sorted(work.values(), reverse=True)))
        assert (year.activity, year.contributors) == (work.total(), len(work))
        assert year.regulars == len(regulars(days, 0))
        assert year.lasting_core == len(regulars(days, 0) & regulars(days, 1))
        assert year.top_share == max(work.values()) / work.total()
        assert year.absence_factor == 1 + sum(2 * each < work.total() for each in running)


@pytest.mark.parametrize("seed", range(3))
def test_lasting_ties_equal_their_definition(seed):
    traces, end = random_traces(seed, directed=True), 33 * STRETCH
    days = member_days(traces, end)
    core = regulars(days, 0) & regulars(days, 1)
    ties = defaultdict(list)
    for source, target, time in traces.interactions.rows():
        if {source, target} <= core:
            ties[(end - time) // (364 * DAY)].append({source, target})
    expected = np.mean([tie in ties[1] for tie in ties[0]])
    assert 0 < expected < 1
    assert Years(traces, lambda index: None).at(end, None).lasting_ties.value == pytest.approx(expected)


def test_kept_stretches_give_the_same_year_without_their_rows():
    traces, end = random_traces(0, directed=True), 30 * STRETCH
    years = Years(traces, lambda index: None)
    before = years.at(end, None)
    kept = {each.index: each for each in years.take_closed(end)}
    recent = Traces(*(rows.between(end, 2 * end) for rows in (traces.interactions, traces.contributions)))
    assert Years(recent, kept.get).at(end + 40 * DAY, before) == years.at(end + 40 * DAY, before)


def who_works_where(seed, focus):
    rng = np.random.default_rng(seed)
    member = rng.integers(60, size=500)
    at_home = member // 6 * 8 + rng.integers(8, size=500)
    return member, np.where(rng.random(500) < focus, at_home, rng.integers(80, size=500))


@pytest.mark.parametrize("seed", range(3))
def test_the_practice_gain_sees_members_who_keep_to_their_areas(seed):
    assert practice_gain(*who_works_where(seed, focus=0.9), seed).value > 0.15
    assert abs(practice_gain(*who_works_where(seed, focus=0), seed).value) < 0.05


def test_too_few_members_or_areas_have_no_practice_gain():
    many, two = np.arange(40), np.arange(40) % 2
    assert (practice_gain(many, two, 0), practice_gain(two, many, 0)) == (None, None)


@pytest.mark.parametrize("seed", range(3))
def test_null_graphs_keep_both_sides_and_their_degrees(seed):
    member, area = who_works_where(seed, focus=0.9)
    graph = Graph.from_ties(140, member, 60 + area)
    null = null_two_mode_graph(graph, 60, seed=seed)
    assert np.array_equal(null.indptr, graph.indptr)
    assert (null.indices[: null.indptr[60]] >= 60).all()
    assert np.mean(null.indices == graph.indices) < 0.3
