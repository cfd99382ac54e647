"""The real communities, each followed once with default options."""

import csv
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace

from benchmarks.measuring import DATA
from monitor._times import parse_duration, parse_time
from monitor.graph import Traces
from monitor.maturity import Method, follow, windows_for
from monitor.maturity._risk import risk_factors
from monitor.sources import ReadOptions, read
from monitor.workers import Workers

GIT_UNTIL = parse_time("2025-06-01")  # the copies were taken at different dates after this
ENRON = ("temporal/ia-enron-employees.edges.gz", None, "source,target,-,time")
OTHERS = [  # path, window, columns, undirected
    ("temporal/sx-mathoverflow.txt.gz",),
    ("native/secp256k1-posts.csv",),
    ("native/gpsd-dev",),
    ("temporal/soc-sign-bitcoinotc.csv.gz", None, "source,target,-,time"),
    ("temporal/CollegeMsg.txt.gz", "7d"),
    ("temporal/ht09_contact_list.dat", "12h", "time,source,target", True),
    ("temporal/email-Eu-core-temporal.txt.gz",),
    ("temporal/email-Eu-core-temporal-Dept3.txt.gz",),
    ("temporal/thiers_2012.csv.gz", "1d", "time,source,target,-,-", True),
    ENRON,
]


@dataclass(frozen=True)
class Community:
    """`factors` holds what the risk model was given, by the end of each snapshot that has a risk."""

    name: str
    traces: Traces
    method: Method
    snapshots: list
    factors: dict
    graduated: bool | None = None

    @property
    def events(self):
        return [event for snapshot in self.snapshots for event in snapshot.events]


def followed(path, window=None, columns="", undirected=False, until=None):
    log = read(
        DATA / path, ReadOptions(columns=tuple(filter(None, columns.split(","))), undirected=undirected)
    )
    log = log.until(until) if until else log
    windows = windows_for(log.span, window and parse_duration(window), None, log.window)
    method, snapshots, factors = Method(windows, log.interactions.directed), [], {}
    with Workers(1) as workers, workers.pool() as pool:
        for step in follow(log.traces, method, windows.ends(log.traces.first, log.closed_before), pool):
            snapshots.append(replace(step.snapshot, communities=(), links=(), findings=(), year_findings=()))
            if step.snapshot.signals.risk is not None:
                factors[step.snapshot.end] = risk_factors(step.memory.year, step.memory.vitality.best)
    name = (DATA / path).name.removesuffix(".gz").removesuffix(".xz").rsplit(".", 1)[0]
    return Community(name, log.traces, method, snapshots, factors)


def _all(arguments):
    with ProcessPoolExecutor() as pool:
        return [each.result() for each in [pool.submit(followed, *given) for given in arguments]]


def git():
    files = sorted((DATA / "communities/git").iterdir())
    return _all((f"communities/git/{file.name}", None, "", False, GIT_UNTIL) for file in files)


def apache():
    with (DATA / "communities/apache-outcomes.csv").open() as file:
        outcomes = {row["project"]: row["status"] == "graduated" for row in csv.DictReader(file)}
    projects = _all((f"communities/apache/{name}.csv.gz", None, "", True) for name in outcomes)
    return [replace(each, graduated=outcomes[each.name]) for each in projects]


def others():
    return _all(OTHERS)
