"""Simulated life cycles, whose truth is known."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.evaluation import corpus, shift_peers
from benchmarks.measuring import print_table
from monitor._times import format_time
from monitor.maturity import YEAR
from monitor.maturity._stages import YEAR_SPEAKS_FROM
from monitor.report import analyze
from monitor.simulate import SCENARIOS, simulate
from monitor.sources import Log, Tally
from monitor.workers import Workers

FIRST_SEED = 10_000  # the thresholds were tuned on seeds below 1,000
FORUMS, PROJECTS = SCENARIOS[:8], SCENARIOS[8:]
WITHOUT_NEWS = ("steady", "seasonal", "specialists", "generalists")


def report_on(log, window):
    with Workers(1) as workers, workers.pool() as pool:
        return analyze(log, pool, window=window)


def live(scenario, seed):
    """One life cycle's counts, and what the peers make of it if it is mature throughout."""
    most = 5000 if scenario in FORUMS else 1000
    members = round(40 * (most / 40) ** np.random.default_rng(seed).random() ** 2)
    cycle = simulate(scenario, members=members, seed=seed)
    log = Log(scenario, cycle.interactions, Tally(), contributions=cycle.contributions)
    report = report_on(log, cycle.window)
    start, *changes = cycle.changes
    judged_from = start.at + (YEAR_SPEAKS_FROM + cycle.window if scenario in PROJECTS else 0)
    snapshots = [each for each in report.snapshots if each.end > judged_from]
    first = next(each.stage for each in snapshots if each.stage != "unknown")
    counts = Counter(cycles=1, wrong_start=first != start.stage, years=log.span / YEAR)
    counts.update(warnings=len(report.warnings), expertise=snapshots[-1].form == "expertise")
    counts["steady"] = len(snapshots) // 4 - 2 * len(changes)
    unexplained = [each.event for each in snapshots if each.event]
    stage = start.stage
    for change, until in zip(changes, [*(each.at for each in changes[1:]), np.inf], strict=False):
        if change.stage == stage and not change.reorganised:
            continue
        stage, kind = change.stage, "shift" if change.reorganised else "transition"
        earliest = change.at - YEAR * change.gradual
        latest = change.at + 2 * YEAR if change.gradual else min(until, change.at + 4 * cycle.window)
        found = [each for each in unexplained if (each.kind, each.after) == (kind, change.stage)]
        found = [each for each in found if earliest < each.at <= latest][:1]
        unexplained = [each for each in unexplained if each not in found]
        kind, limit = ("gradual", YEAR) if change.gradual else (kind, 2 * cycle.window)
        counts[kind] += 1
        counts[f"timely {kind}"] += any(each.at - change.at <= limit for each in found)
    counts.update(f"false {each.kind}" for each in unexplained)
    peers = None
    if all(change.stage == "mature" for change in cycle.changes):
        ends = np.array([each.end for each in report.snapshots])
        truths = [
            set(np.flatnonzero((ends > each.at) & (ends <= each.at + 2 * cycle.window))) for each in changes
        ]
        peers = shift_peers.scores(report, cycle.interactions), truths
    return scenario, members, counts, peers


def print_stages(lives):
    def total(chosen):
        return sum((counts for _, _, counts, _ in chosen), Counter())

    def row(name, counts):
        timely = (f"{counts[f'timely {kind}']} of {counts[kind]}" for kind in ("transition", "gradual"))
        falses = (counts["false transition"], counts["false shift"], counts["wrong_start"])
        return name, counts["cycles"], *timely, f"{counts['steady']:,}", *falses

    groups = {scenario: [each for each in lives if each[0] == scenario] for scenario in SCENARIOS}
    for low, high in ((40, 79), (80, 499), (500, 5000)):
        groups[f"{low} to {high:,} members"] = [each for each in lives if low <= each[1] <= high]
    titles = ("life cycles", "sudden changes found", "gradual ones found", "steady windows")
    print_table(
        ("", *titles, "false transitions", "false shifts", "wrong first stage"),
        [row(name, total(chosen)) for name, chosen in {**groups, "**all**": lives}.items()],
    )
    totals = {name: total(groups[name]) for name in (*WITHOUT_NEWS, "withering")}
    print_table(
        ("", "years", "warnings", "end with `expertise`"),
        [(name, round(each["years"]), each["warnings"], each["expertise"]) for name, each in totals.items()],
    )


def print_shifts(lives, enron):
    """Each peer gets the lowest threshold that keeps it to 1 false alarm in 200 on these very communities."""
    mature = [each for each in lives if each[3]]
    total = sum((counts for _, _, counts, _ in mature), Counter())

    def in_2001(times):
        return (
            ", ".join(day for time in times if (day := format_time(time)[:10]).startswith("2001"))
            or "nothing"
        )

    ours = in_2001(event.at for event in enron.events if event.kind == "shift")
    rows = [("**fit of communities (ours)**", total["timely shift"], total["false shift"], ours)]
    for name, on_enron in shift_peers.scores(enron, enron.traces.interactions).items():
        for threshold in np.arange(1, 200, 0.1):
            raised = [
                (set(shift_peers.alarms(scores[name], threshold)), truths) for *_, (scores, truths) in mature
            ]
            false = sum(len(alarms.difference(*truths)) for alarms, truths in raised)
            if 200 * false <= total["steady"]:
                break
        found = sum(bool(alarms & truth) for alarms, truths in raised for truth in truths)
        flagged = (enron.snapshots[index].end for index in shift_peers.alarms(on_enron, threshold))
        rows.append((name, found, false, in_2001(flagged)))
    titles = (
        f"found, of {total['shift']}",
        f"false, in {total['steady']:,} mature windows",
        "on Enron in 2001",
    )
    print_table(("detector", *titles), rows)


def print_all(cycles):
    """So many `cycles` of forums, and a sixth as many of projects, which live far longer."""
    scenarios = [*FORUMS * (cycles // len(FORUMS)), *PROJECTS * (cycles // 6 // len(PROJECTS))]
    with ProcessPoolExecutor() as pool:
        lives = list(pool.map(live, scenarios, range(FIRST_SEED, FIRST_SEED + len(scenarios))))
    print_stages(lives)
    print_shifts(lives, corpus.followed(*corpus.ENRON))
