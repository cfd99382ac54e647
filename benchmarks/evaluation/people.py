"""The lists of people, each against what its members did in the next year."""

import numpy as np
import polars as pl

from benchmarks.evaluation.forecasts import groups
from benchmarks.evaluation.models import auc, held_out, rate
from benchmarks.measuring import print_table
from monitor.maturity import STRETCH
from monitor.maturity._coefficients import FADING
from monitor.maturity._people import Attendance, Register, are_regular
from monitor.maturity._practice import Practice
from monitor.maturity._stretch import HALF_YEAR, QUARTER, STRETCHES_A_YEAR, Stretch
from monitor.maturity._watchlist import are_fading, are_rising, fading_factors, lone_areas

FACTORS = ["presence", "pace", "last_quarter", "tenure"]


def _quarters(community):
    """For every third stretch with a year on either side: the register and attendance then, and a year on.

    All number their members alike.
    """
    first, last = community.traces.first // STRETCH, community.snapshots[-1].end // STRETCH
    whole = Register.of([Stretch.of(community.traces, index) for index in range(last, first - 15, -1)])

    def as_of(age):
        part = slice(age, age + 2 * STRETCHES_A_YEAR + 1)
        return Register(whole.stretches[part], whole.keys, whole.numbers[part])

    for age in range(STRETCHES_A_YEAR, last - first - STRETCHES_A_YEAR, QUARTER):
        yield as_of(age), as_of(age - STRETCHES_A_YEAR)


def fading_trials(communities):
    frames = []
    for each in communities:
        for then, later in _quarters(each):
            before, after = then.attendance(0), later.attendance(0)
            days = before.this_year.sum(axis=0)
            columns = {
                "outcome": 4 * after.this_year.sum(axis=0) < days,
                "listed": are_fading(before),
                "idle": (before.this_year > 0).argmax(axis=0),
                **fading_factors(before),
            }
            regulars = pl.DataFrame(columns).filter(are_regular(before.this_year))
            frames.append(regulars.with_columns(project=pl.lit(each.name)))
    return pl.concat(frames)


def _newcomers(before: Attendance, after: Attendance):
    """Whether those listed became regulars, and whether the half year's other newcomers did."""
    new = before.days[:HALF_YEAR].any(axis=0) & ~before.days[HALF_YEAR:].any(axis=0)
    listed, regular = are_rising(before), are_regular(after.this_year)
    return regular[listed].tolist(), regular[new & ~listed].tolist()


def _successions(then, later):
    """Where another took a lone area over: had they been named, and were they among the three busiest?"""
    before, after = then.attendance(0), Practice.of(later)
    busiest = np.argsort(-before.this_year.sum(axis=0, dtype=np.int64), kind="stable")[:4].tolist()
    for area, _, owner, _, successors in lone_areas(Practice.of(then), before):
        if area in after.areas and (heir := after.members_of(after.areas.index(area))[0]) != owner:
            yield heir in successors, heir in [each for each in busiest if each != owner][:3]


def _column(communities, fitted_here):
    trials = fading_trials(communities)
    outcomes = trials["outcome"]
    rising, passing, successions = [], [], []
    for each in communities:
        for then, later in _quarters(each):
            listed, others = _newcomers(then.attendance(0), later.attendance(0))
            rising += listed
            passing += others
            successions += _successions(then, later)
    chances = held_out(trials, FACTORS) if fitted_here else FADING.chance(trials)
    return {
        "AUC for a regular falling to under a quarter": auc(outcomes, chances),
        "AUC of the time since last seen": auc(outcomes, trials["idle"]),
        "fell, of the regulars listed as fading": rate(outcomes.filter(trials["listed"])),
        "fell, of the other regulars": rate(outcomes.filter(~trials["listed"])),
        "were regulars next year, of the newcomers listed": rate(rising),
        "were regulars next year, of the other newcomers": rate(passing),
        "whoever took over a lone area had been named": rate(named for named, _ in successions),
        "or was among the three busiest others": rate(busy for _, busy in successions),
    }


def print_all(git, apache, others):
    by_title = groups(git, apache, others)
    columns = [_column(communities, title == "git") for title, communities in by_title.items()]
    print_table(("", *by_title), [(name, *(column[name] for column in columns)) for name in columns[0]])
