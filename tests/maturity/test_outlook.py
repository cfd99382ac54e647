"""The risk, the measures that leads ask for, and the lists of people."""

import random
import statistics

import pytest

from monitor._times import DAY, HOUR, SECOND
from monitor.graph import Contributions, Interactions, Traces
from monitor.maturity import YEAR, watchlist
from monitor.maturity._people import Turnout
from monitor.maturity._responses import responses
from monitor.maturity._risk import risk
from monitor.maturity._year import Years
from tests.lives import project
from tests.maturity.years import year

FULL = Turnout(20, 20)


def traces_of(rows):
    """From `(name, day, area)`."""
    posts = Contributions.from_rows((name, day * DAY + 1, area, 0, False) for name, day, area in rows)
    return Traces(Interactions.from_rows(()), posts)


def test_a_steady_year_has_a_low_risk_and_a_fading_one_a_high_risk_with_its_causes():
    steady = risk(year(turnout=FULL), best=1300)
    fading = risk(year(by_stretch=(10, 20, 30, *[100] * 23), turnout=Turnout(4, 18)), best=3000)
    assert steady.chance < 0.03 and "This year is the busiest so far." in steady.drivers
    assert fading.chance > 0.3 and 2 <= len(fading.drivers) <= 3
    assert "The last 12 weeks had 4 contributors, where 18 were usual." in fading.drivers


@pytest.mark.parametrize(
    "changes", [{"end": YEAR - DAY}, {"by_stretch": (1,) * 26}, {"by_stretch": (100,) * 6 + (0,) * 20}]
)
def test_there_is_no_risk_for_a_young_a_tiny_or_a_mostly_silent_year(changes):
    assert risk(year(turnout=FULL, **changes), best=1300) is None


def test_a_withering_project_is_warned_years_before_it_is_dormant_and_then_has_no_risk():
    report = project("withering")
    warned = next(each.at for each in report.warnings if each.kind == "decline")
    dormant = [each for each in report.snapshots if each.stage == "dormant"]
    assert warned < dormant[0].end - 2 * YEAR
    assert {each.signals.risk for each in dormant} == {None}
    assert project("specialists").warnings == []


@pytest.mark.parametrize("seed", range(3))
def test_responses_equal_their_definition(seed):
    rng, rows = random.Random(seed), []
    for thread in range(1, 200):
        time = rng.randrange(60 * DAY)
        for place in range(rng.randrange(1, 4)):
            rows += [(rng.choice("abc"), time, area, thread, place == 0) for area in "xy"[: 1 + thread % 2]]
            rows[-1] = (rows[-1 - thread % 2][0], *rows[-1][1:])
            time += rng.randrange(1, 200) * HOUR
    opened = {row[3]: row for row in rows if row[4] and 15 * DAY < row[1] <= 43 * DAY}
    waits = {}
    for name, time, _, thread, _ in sorted(rows, key=lambda row: row[1]):
        if thread in opened and name != opened[thread][0] and time <= 50 * DAY:
            waits.setdefault(thread, (time - opened[thread][1]) / SECOND)
    expected = (len(opened), 1 - len(waits) / len(opened), statistics.median(waits.values()))
    assert responses(Contributions.from_rows(rows), 50 * DAY, 28 * DAY) == pytest.approx(expected)


def test_a_source_without_threads_has_no_response_times():
    assert responses(traces_of([("ann", 30, "")]).contributions, 50 * DAY, 28 * DAY) == (None, None, None)


@pytest.mark.parametrize("seed", range(3))
def test_newcomers_equal_their_definition(seed):
    rng = random.Random(seed)
    visits = {f"m{n}": {(first := rng.randrange(600)), first + rng.choice([0, 3, 90])} for n in range(300)}
    traces = traces_of((name, day, "") for name, days in visits.items() for day in days)
    had_time = [days for days in visits.values() if 600 - 364 <= min(days) < 600 - 84]
    expected = (
        sum(min(days) >= 600 - 28 for days in visits.values()),
        statistics.fmean(len({day for day in days if day < 600}) > 1 for days in had_time),
    )
    years = Years(traces, lambda index: None)
    assert years.at(80 * DAY, None).newcomers == (None, None)
    assert years.at(600 * DAY, None).newcomers == pytest.approx(expected)


def test_the_lists_name_who_fades_who_stays_and_who_could_take_over_and_no_passer_by():
    rows = [("steady", day, "docs") for day in range(0, 728, 3)]
    rows += [("helper", day, "docs" if day % 40 else "parser") for day in range(0, 728, 4)]
    rows += [("fading", day, "parser") for day in range(0, 650, 2)]
    rows += [("new", day, "docs") for day in (640, 670, 700, 720)]
    rows += [(f"visitor{day}", day, "docs") for day in range(0, 728, 9)]
    found = watchlist(traces_of(rows), 728 * DAY)
    assert [(each.name, each.days, each.recent_days) for each in found.fading] == [("fading", 143, 3)]
    assert [each.name for each in found.rising] == ["new"]
    assert [(each.name, each.owner, each.successors) for each in found.areas] == [
        ("parser", "fading", ("helper", "steady"))
    ]
    chances = {each.name: each.fading for each in found.regulars}
    assert chances["fading"] > 3 * chances["steady"]


def test_no_one_is_fading_while_all_are_on_holiday():
    rows = [(name, day, "") for name in "abc" for day in range(0, 728, 3) if day < 660]
    assert watchlist(traces_of(rows), 728 * DAY).fading == ()
