"""From constructed findings to a stage and a form."""

from dataclasses import replace

import pytest

from monitor._times import DAY
from monitor.maturity import CRITERIA, Threshold
from monitor.maturity._signals import Estimate
from monitor.maturity._stages import Standing
from tests.maturity.years import DEFAULTS, WINDOWS, evidence, year

ALL = {criterion.name for criterion in CRITERIA}
ANSWERING = {"retention", "reciprocity"}
YOUNG = year(end=100 * DAY, regulars=None, lasting_core=None, lasting_ties=None)
REPLACED = year(staying=0.2, missed=20, regular_share=Estimate(0.1, 0.02), core_present=0)


def after(of_year, met=(), *, since=None, weeks=20, thresholds=DEFAULTS, **rest):
    standing = since or Standing()
    for _ in range(weeks):
        standing = standing.after(evidence(of_year, met, standing.held, **rest), WINDOWS.step, thresholds)
    return standing


def verdict(standing):
    return standing.form or standing.stage


@pytest.mark.parametrize(
    ("met", "expected"),
    [
        (ALL, "teams"),
        (ALL - {"retention"}, "infancy"),
        (ALL - {"reciprocity"}, "infancy"),
        (ALL - {"structure_gain"}, "active"),
        (ALL - {"persistence"}, "active"),
        (ALL - {"continuity"}, "active"),
    ],
)
def test_a_young_log_needs_every_criterion_of_the_window(met, expected):
    assert verdict(after(YOUNG, met)) == expected


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "core"),
        ({"gains": (Estimate(0.08, 0.02),)}, "expertise"),
        ({"gains": (Estimate(0.08, 0.07),)}, "core"),
        ({"lasting_core": 5}, "core"),
        ({"lasting_core": 4}, "active"),
        ({"lasting_core": 4, "gains": (Estimate(0.08, 0.02),)}, "active"),
        ({"lasting_ties": Estimate(0.32, 0.05)}, "active"),
        ({"top_share": 0.51}, "active"),
        ({"core_present": 1}, "active"),
        ({"lasting_core": 0, "regulars": 3}, "active"),
        ({"lasting_core": 0, "regulars": 2}, "infancy"),
        ({"lasting_core": 0, "regulars": 3, "regular_share": Estimate(0.02, 0.01)}, "infancy"),
    ],
)
def test_the_year_decides_where_the_window_shows_nothing(changes, expected):
    assert verdict(after(year(**changes))) == expected


def test_teams_are_the_strongest_form():
    assert after(year(gains=(Estimate(0.08, 0.02),)), ALL).form == "teams"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"lasting_core": 3}, "core"),
        ({"lasting_core": 2}, "active"),
        ({"top_share": 0.69}, "core"),
        ({"top_share": 0.71}, "active"),
        ({"lasting_ties": Estimate(0.26, 0.05)}, "core"),
        ({"lasting_ties": Estimate(0.24, 0.05)}, "active"),
    ],
)
def test_keeping_a_core_takes_less_than_getting_one(changes, expected):
    assert verdict(after(year(**changes), since=after(year()))) == expected


def test_a_core_is_confirmed_in_four_weeks_and_lost_in_twelve():
    assert [after(year(), weeks=weeks).stage for weeks in (3, 4)] == ["active", "mature"]
    lost = [after(year(lasting_core=0), since=after(year()), weeks=weeks).stage for weeks in (11, 12)]
    assert lost == ["mature", "active"]


def test_lively_traffic_whose_regulars_have_gone_is_infancy_again():
    assert after(REPLACED, since=after(year())).stage == "infancy"


@pytest.mark.parametrize("quiet", [{"share": 0.4}, {"of_best": 0.2}, {"enough": False}])
def test_dwindling_is_no_way_back_to_infancy(quiet):
    assert after(REPLACED, since=after(year()), **quiet).stage == "active"


def test_regulars_who_are_still_there_keep_a_flood_of_newcomers_from_infancy():
    flooded = year(regular_share=Estimate(0.05, 0.01), lasting_core=0)
    assert after(flooded, since=after(year())).stage == "active"


def test_a_thin_window_is_unknown_only_while_the_log_is_young():
    assert after(YOUNG, enough=False).stage == "unknown"
    assert after(year(), enough=False).stage == "mature"


@pytest.mark.parametrize(
    ("raised", "expected"),
    [
        ({"structure_gain": Threshold(0.5, 0.4)}, "active"),
        ({"reciprocity": Threshold(0.9, 0.8)}, "infancy"),
        ({"min_members": 50}, "unknown"),
    ],
)
def test_the_year_does_not_overrule_a_threshold_that_the_user_raised(raised, expected):
    assert after(year(), thresholds=replace(DEFAULTS, **raised), enough=False).stage == expected


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"core_present": 2}, "core"),
        ({"lasting_core": 20, "core_present": 4}, "core"),
        ({"lasting_core": 20, "core_present": 3}, "active"),
        ({"lasting_ties": Estimate(0.3, 0)}, "core"),
        ({"top_share": 0.5}, "core"),
        ({"gains": (Estimate(0.02, 0),)}, "expertise"),
        ({"gains": (Estimate(0.019, 0),)}, "core"),
        ({"lasting_core": 0, "regular_share": Estimate(0.35, 0)}, "active"),
        ({"lasting_core": 0, "regular_share": Estimate(0.34, 0)}, "infancy"),
        ({"end": 140 * DAY}, "core"),
        ({"end": 139 * DAY}, "infancy"),
    ],
)
def test_each_line_of_the_year_is_where_the_manual_says(changes, expected):
    assert verdict(after(year(**changes))) == expected


def test_expertise_is_kept_as_long_as_there_is_any_gain():
    expert = after(year(gains=(Estimate(0.08, 0),)))
    forms = [after(year(gains=(Estimate(gain, 0),)), since=expert).form for gain in (0, -0.001)]
    assert forms == ["expertise", "core"]


def test_a_finding_of_the_year_shows_the_threshold_that_decided():
    findings = {each.name: each for each in evidence(year(lasting_core=4)).yearly}
    assert [findings[name].threshold for name in ("lasting_core", "lasting_ties")] == [5, 0.25]
    assert {each.evidence for each in findings.values()} == {0}


@pytest.mark.parametrize(
    ("changes", "rest", "stage"),
    [
        (
            {"staying": 0.64, "missed": 8, "regular_share": Estimate(0.49, 0)},
            {"share": 0.5, "of_best": 0.25},
            "infancy",
        ),
        ({"regular_share": None}, {}, "infancy"),
        ({"staying": 0.65}, {}, "active"),
        ({"missed": 7.9}, {}, "active"),
        ({"regular_share": Estimate(0.5, 0)}, {}, "active"),
    ],
)
def test_regulars_have_gone_when_many_stay_away_and_others_do_most(changes, rest, stage):
    replaced = replace(REPLACED, lately=replace(REPLACED.lately, **changes))
    assert after(replaced, since=after(year()), **rest).stage == stage


def test_a_young_log_is_unknown_while_a_criterion_is_undecided_and_an_older_one_is_not():
    def stage(of_year, undecided):
        found = evidence(of_year, ALL)
        window = [replace(each, met=None) if each.name == undecided else each for each in found.window]
        return Standing().after(replace(found, window=window), WINDOWS.step, DEFAULTS).stage

    assert [stage(YOUNG, "retention"), stage(YOUNG, "continuity")] == ["unknown", "unknown"]
    assert stage(year(), "continuity") == "active"
