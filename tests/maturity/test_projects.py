"""Whole lives of simulated projects: a core, a fringe and areas, over four to eleven years."""

import re
from dataclasses import replace

import numpy as np
import pytest

from monitor._times import DAY
from monitor.graph import Contributions, Interactions
from monitor.maturity._stretch import YEAR
from tests.lives import life, moves, project, report_on

FATES = ["specialists", "generalists", "withering", "upkeep"]


def forms(report):
    return {snapshot.form for snapshot in report.snapshots} - {None}


def test_a_core_whose_members_keep_to_their_areas_has_expertise():
    assert project("specialists").snapshots[-1].form == "expertise"
    assert "members keep to their own areas" in project("specialists").reason
    assert forms(project("generalists")) == {"core"}


def test_shuffling_who_touched_which_area_removes_expertise():
    cycle = life("specialists", 120)
    shuffled = replace(
        cycle.contributions, area=np.random.default_rng(0).permutation(cycle.contributions.area)
    )
    assert forms(report_on(cycle.interactions, contributions=shuffled)) == {"core"}


def test_a_slow_death_ends_in_dormancy_and_the_score_falls_on_the_way():
    report = project("withering")
    assert moves(report)[-3:] == [("active", "mature"), ("mature", "active"), ("active", "dormant")]
    scores = [snapshot.score for snapshot in report.snapshots[4 * 52 :: 2 * 52]]
    assert scores == sorted(scores, reverse=True) and scores[-1] < scores[0] / 10


def test_a_few_people_who_keep_a_project_alive_are_neither_dormant_nor_in_infancy():
    report = project("upkeep")
    assert moves(report)[-2:] == [("active", "mature"), ("mature", "active")]
    assert "regulars keep it alive" in report.reason


def test_a_lone_maintainer_who_answers_no_one_gets_a_stage():
    posts = Contributions.from_rows(("ann", day * DAY, "", 0, False) for day in range(0, 400, 3))
    report = report_on(Interactions.from_rows(()), None, contributions=posts)
    assert (report.stage, report.reason) == ("infancy", "It has 1 regular, where 3 are needed.")


def test_a_project_cut_short_has_the_same_earlier_snapshots():
    cycle, whole = life("withering", 120), project("withering")
    for years in (0.7, 2.3):
        end = whole.input.first + int(years * YEAR)
        rows = (each.between(0, end) for each in (cycle.interactions, cycle.contributions))
        part = report_on(next(rows), None, contributions=next(rows)).snapshots
        assert part and part == whole.snapshots[: len(part)]


@pytest.mark.parametrize("scenario", FATES)
def test_there_is_a_score_whenever_there_is_a_stage(scenario):
    assert all((each.score is None) == (each.stage == "unknown") for each in project(scenario).snapshots)


def test_reasons_are_two_short_sentences_whose_figures_bear_them_out():
    reports = [*map(project, FATES), *(report_on(life(each).interactions) for each in ("growth", "decay"))]
    reasons = {each.reason for report in reports for each in (*report.snapshots, *report.events)}
    lacks = {line for report in reports for each in report.snapshots for line in each.missing}
    assert all(reason.count(". ") <= 1 and len(reason.split()) <= 45 for reason in reasons)
    shortfalls = re.findall(r"(\d+)%[^%;]*; (\d+)% is needed", "\n".join(reasons | lacks))
    assert shortfalls and all(int(found) < int(needed) for found, needed in shortfalls)
    assert not any(" 0% better" in reason for reason in reasons if "is needed" not in reason)
