"""Trend and warnings, on communities whose members come on set days."""

import pytest

from monitor._times import DAY, WEEK
from monitor.graph import Contributions, Interactions, Traces
from monitor.maturity import YEAR
from monitor.maturity._trend import trend
from monitor.maturity._warnings import Detectors
from monitor.maturity._year import Years

TEAM = [f"m{number}" for number in range(8)]


def watched(present, years=5, area=lambda name, day: ""):
    """Each week's alarms, trend and standing warnings. `present(day)` gives who contributes on that day."""
    rows = [
        (name, day * DAY + 1, area(name, day), 0, False)
        for day in range(364 * years)
        for name in present(day)
    ]
    measured = Years(Traces(Interactions.from_rows(()), Contributions.from_rows(rows)), lambda index: None)
    year, detectors, direction, alarms, trends = None, Detectors(), None, [], {}
    for end in range(WEEK, years * YEAR, WEEK):
        year = measured.at(end, year)
        detectors, raised = detectors.watch(year, WEEK, dormant=False)
        direction = trends[end // WEEK] = trend(direction, year, detectors.decline)
        alarms += [(end // WEEK, alarm) for alarm in raised]
    return alarms, trends, detectors.standing


def every(days, day, members=TEAM):
    """Each of the members comes once in so many days."""
    return [name for place, name in enumerate(members) if (day + place) % days == 0]


def kinds(alarms):
    return [alarm.kind for _, alarm in alarms]


def test_a_steady_community_is_steady_and_raises_nothing():
    alarms, trends, standing = watched(lambda day: every(4, day))
    assert (alarms, standing) == ([], ())
    assert {week: each for week, each in trends.items() if each != "steady"} == dict.fromkeys(range(1, 9))


@pytest.mark.parametrize("weeks_off", [3, 13, 20])
def test_a_holiday_of_all_in_every_year_raises_nothing(weeks_off):
    alarms, trends, _ = watched(lambda day: [] if 0 <= day % 364 - 180 < 7 * weeks_off else every(4, day))
    assert alarms == []
    assert {each for week, each in trends.items() if week > 70} == {"steady"}


def test_a_fall_to_40_percent_is_one_decline_and_its_end_one_recovery():
    alarms, trends, standing = watched(lambda day: every(10 if 728 <= day < 1274 else 4, day))
    (fell, decline), (rose, recovery) = alarms
    assert (decline.kind, decline.level, recovery.kind, standing) == ("decline", 728, "recovery", ())
    assert (fell - 104, rose - 182) == (28, 28)
    assert "40% of the best recent year's pace" in decline.reason
    assert (trends[100], trends[fell], trends[rose]) == ("steady", "declining", "growing")


def test_a_fall_to_57_percent_is_a_trend_and_no_warning():
    alarms, trends, _ = watched(lambda day: every(7 if day >= 728 else 4, day))
    assert (alarms, trends[140], trends[200]) == ([], "declining", "steady")


def test_a_plunge_is_told_within_a_quarter_and_a_new_normal_is_no_recovery():
    alarms, _, standing = watched(lambda day: every(20 if day >= 728 else 4, day), years=7)
    assert (kinds(alarms), standing) == (["decline"], ("decline",))
    assert alarms[0][0] - 104 <= 12


def test_activity_that_hovers_at_the_line_is_warned_of_once():
    alarms, *_ = watched(lambda day: every(4 if day < 728 else 6 if day // 250 % 2 else 11, day), years=4)
    assert kinds(alarms) == ["decline"]


def test_core_loss_is_told_once_when_those_with_a_third_of_the_work_have_left():
    alarms, *_ = watched(lambda day: every(4, day, TEAM[3:] if day >= 728 else TEAM))
    ((week, alarm),) = alarms
    assert (alarm.kind, week - 104) == ("core_loss", 16)
    assert alarm.reason.startswith("3 regulars went quiet") and "38% of the work" in alarm.reason
    assert watched(lambda day: every(4, day, TEAM[2:] if day >= 728 else TEAM))[0] == []


def test_where_regulars_always_leave_that_is_no_news():
    assert watched(lambda day: every(4, day, [f"m{day // 25 + each}" for each in range(8)]))[0] == []


def test_concentration_is_told_when_shared_work_comes_to_rest_on_one():
    alarms, _, standing = watched(lambda day: every(8, day) if day < 728 else ["m0", *every(16, day)])
    assert (kinds(alarms), standing) == (["concentration"], ("concentration",))
    assert watched(lambda day: ["m0", *every(16, day)])[0] == []


def test_concentration_in_a_main_area_names_the_area_as_text():
    def area(name, day):
        return "par\x1bser" if (name == "m0" if day >= 728 else name < "m3") else f"corner {day % 20}"

    ((_, alarm),), *_ = watched(lambda day: every(4, day, TEAM[:4]), area=area)
    assert alarm.reason.startswith('The area "par\\x1bser" has come to rest on one person.')
