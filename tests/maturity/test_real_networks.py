"""The expectations are model-labelled from each data set's published history."""

import numpy as np
import pytest

from monitor._times import DAY, parse_duration
from monitor.graph import Interactions
from monitor.sources import ReadOptions, read
from tests.lives import analyzed, moves, report_on


@pytest.fixture
def report(data):
    def report(name, window=None, columns="", undirected=False):
        options = ReadOptions(columns=tuple(filter(None, columns.split(","))), undirected=undirected)
        return analyzed(read(data / name, options), window=window and parse_duration(window))

    return report


def stages(report, until=float("inf")):
    return {snapshot.stage for snapshot in report.snapshots if snapshot.end <= until} - {"unknown"}


def test_a_new_student_site_goes_from_infancy_to_active_and_no_further(report):
    college = report("temporal/CollegeMsg.txt.gz", "7d")
    assert (college.input.interactions, college.input.members) == (59_798, 1_899)
    assert moves(college)[0] == ("infancy", "active")
    assert not {after for _, after in moves(college)} & {"mature", "infancy"}


@pytest.mark.parametrize("name", ["email-Eu-core-temporal", "email-Eu-core-temporal-Dept3"])
def test_a_settled_institute_is_mature_and_its_gap_is_no_infancy(report, name):
    institute = report(f"temporal/{name}.txt.gz", "28d")
    assert stages(institute, until=526 * DAY) == {"mature"}
    assert stages(institute) <= {"mature", "dormant"}


def test_the_institute_has_no_teams_once_its_clusters_are_rewired_away(data):
    log = read(data / "temporal/email-Eu-core-temporal.txt.gz").interactions.between(-1, 526 * DAY)
    weeks = log.time // (7 * DAY)
    shuffled = np.lexsort((np.random.default_rng(0).random(len(log)), weeks))
    rewired = Interactions.from_columns(log.names, log.source, log.target[shuffled], log.time)
    report = report_on(rewired)
    assert "mature" not in stages(report, until=448 * DAY)  # from then on, its members are a lasting core
    assert "teams" not in {snapshot.form for snapshot in report.snapshots}


def test_school_classes_are_mature_through_their_weekend(report):
    assert stages(report("temporal/thiers_2012.csv.gz", "1d", "time,source,target,-,-", True)) == {"mature"}


def test_a_conference_and_a_market_never_mature(report):
    assert stages(report("temporal/ht09_contact_list.dat", "12h", "time,source,target", True)) == {"active"}
    for window in ("91d", None):
        market = report("temporal/soc-sign-bitcoinotc.csv.gz", window, "source,target,-,time")
        assert "mature" not in stages(market)


def test_a_question_site_is_active_within_a_year_and_then_matures(report):
    site = report("temporal/sx-mathoverflow.txt.gz", "28d")
    later = {snapshot.stage for snapshot in site.snapshots if snapshot.end > site.input.first + 365 * DAY}
    assert "active" in stages(site, until=site.input.first + 365 * DAY)
    assert (later, site.stage) == ({"active", "mature"}, "mature")


@pytest.mark.parametrize("name", ["native/secp256k1-posts.csv", "native/gpsd-dev"])
def test_small_projects_do_not_flap(report, name):
    project = report(name)
    assert "mature" in stages(project)
    assert len(moves(project)) <= (project.input.last - project.input.first) / (730 * DAY)
