"""Real git histories, with default options. The expectations are model-labelled."""

from functools import cache

import pytest

from monitor._times import parse_time
from monitor.maturity._stretch import YEAR
from monitor.sources import read
from tests.lives import analyzed, moves


@pytest.fixture(scope="module")
def history(data):
    @cache
    def history(name):
        return analyzed(read(data / f"communities/git/{name}.csv.xz"), until=parse_time("2025-06-01"))

    return history


@pytest.mark.parametrize("name", ["numpy+numpy", "astropy+astropy"])
def test_a_thriving_project_matures_within_seven_years_and_has_expertise(history, name):
    report = history(name)
    matured = next(each.end for each in report.snapshots if each.stage == "mature")
    assert matured < report.input.first + 7 * YEAR
    assert report.snapshots[-1].form == "expertise"
    assert ("mature", "infancy") not in moves(report)


@pytest.mark.parametrize("name", ["Theano+Theano", "rkt+rkt"])
def test_an_abandoned_project_was_mature_and_ends_dormant(history, name):
    report = history(name)
    assert ("active", "mature") in moves(report) and ("mature", "infancy") not in moves(report)
    assert report.stage == "dormant"
