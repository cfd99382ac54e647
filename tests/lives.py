"""Simulated communities that many tests share."""

from functools import cache

from monitor._times import DAY
from monitor.graph import Contributions
from monitor.report import analyze
from monitor.simulate import simulate
from monitor.sources import Log, Tally
from monitor.workers import Workers

WINDOW = 28 * DAY


@cache
def life(scenario="growth", members=80, seed=7):
    return simulate(scenario, members=members, seed=seed)


def phases(cycle=None):
    """The rows of each true stage. For the default, those are infancy, active and mature."""
    cycle = cycle or life()
    starts = [change.at for change in cycle.changes]
    log = cycle.interactions
    ends = [*starts[1:], log.time_of(len(log) - 1) + 1]
    return [log.between(start - 1, end - 1).rows() for start, end in zip(starts, ends, strict=True)]


def report_on(interactions, window=WINDOW, threads=2, contributions=None, **options):
    tally = Tally(len(interactions), len(interactions))
    log = Log("forum", interactions, tally, contributions=contributions or Contributions.none())
    return analyzed(log, threads, window=window, **options)


def analyzed(log, threads=2, **options):
    with Workers(threads) as workers, workers.pool() as pool:
        return analyze(log, pool, **options)


@cache
def project(scenario="specialists", members=120, seed=7):
    """The report on a simulated project, with default options."""
    cycle = life(scenario, members, seed)
    return report_on(cycle.interactions, None, contributions=cycle.contributions)


def moves(report):
    return [(event.before, event.after) for event in report.events if event.kind == "transition"]
