"""The risk, the trend and the warnings, each against what happened next."""

import statistics

import numpy as np
import polars as pl

from benchmarks.evaluation.models import auc, brier_gain, held_out, rate
from benchmarks.evaluation.stages import years
from benchmarks.measuring import print_table
from monitor._times import DAY
from monitor.maturity import STRETCH, TRENDS, YEAR
from monitor.maturity._coefficients import HALVING
from monitor.maturity._stretch import QUARTER, STRETCHES_A_YEAR
from monitor.maturity._year import Years
from monitor.report._backtest import Sequel, a_year_later, halved, risk_bands

FACTORS = ["pace", "turnout", "of_best", "unevenness", "age"]
STRUCTURE = ["structure_gain", "practice_gain", "compression_ratio", "clustering", "modularity"]
NOTICE = 274 * DAY  # nine months


def risk_trials(communities):
    """A row for each stretch's snapshot that has a risk and a year after it. An absent signal is 0."""
    rows = []
    for each in communities:
        measured = Years(each.traces, lambda index: None)
        for snapshot in each.snapshots:
            outcome, signals = halved(each.snapshots, snapshot), snapshot.signals
            if snapshot.end % STRETCH == 0 and snapshot.end in each.factors and outcome is not None:
                quarter = measured.register_at(snapshot.end // STRETCH).attendance(0).days[:QUARTER].sum()
                rows.append(
                    {
                        "project": each.name,
                        "outcome": outcome,
                        "trend": snapshot.trend,
                        "quarter": quarter * STRETCHES_A_YEAR / QUARTER / signals.activity,
                        "heads": np.log(signals.contributors),
                        **each.factors[snapshot.end],
                        **{name: float(getattr(signals, name) or 0) for name in STRUCTURE},
                    }
                )
    return pl.DataFrame(rows)


def _print_risk(trials):
    outcomes = trials["outcome"]
    models = {
        "**`risk`**": FACTORS,
        "the last quarter's trend alone": ["quarter"],
        "a head count alone": ["heads"],
        "a head count with the compression and clustering signals": ["heads", *STRUCTURE],
        "`risk` with those signals": [*FACTORS, *STRUCTURE],
    }
    chances = {title: held_out(trials, names) for title, names in models.items()}
    rows = [(title, auc(outcomes, each), brier_gain(outcomes, each)) for title, each in chances.items()]
    print_table((f"halving, in {rate(outcomes)} snapshots", "AUC", "Brier score better by"), rows)
    bands = risk_bands(list(zip(chances["**`risk`**"], outcomes, strict=True)))
    print_table(
        ("risk", "snapshots", "mean risk", "halved"),
        [
            (f"{b.low:.0%} to {b.high:.0%}", f"{b.snapshots:,}", f"{b.risk:.1%}", f"{b.halved:.1%}")
            for b in bands
        ],
    )


def _notice(community):
    """How long before the year first fell under a tenth of the best, if it did, a `decline` was told."""
    best = 0
    for snapshot in community.snapshots:
        best = max(best, snapshot.signals.activity)
        if 10 * snapshot.signals.activity < best:
            told = [e.at for e in community.events if e.kind == "decline" and e.at <= snapshot.end - NOTICE]
            return snapshot.end - max(told, default=snapshot.end)
    return None


def _column(communities, trials):
    sequels = [
        (each, Sequel(event, a_year_later(each.snapshots, event.at)))
        for each in communities
        for snapshot in each.snapshots
        for event in snapshot.warnings
    ]

    def shares(kind, word=""):
        known = (sequel for _, sequel in sequels if sequel.share is not None)
        return [each.share for each in known if each.warning.kind == kind and word in each.warning.reason]

    def ever_back(community, warning):
        later = (s.signals.activity for s in community.snapshots if s.end >= warning.at + YEAR)
        return max(later) > 0.7 * warning.level

    notices = [notice for notice in map(_notice, communities) if notice is not None]
    in_time = [notice / DAY for notice in notices if notice >= NOTICE]
    declines = [(c, each.warning) for c, each in sequels if each.warning.kind == "decline" and each.later]
    outcomes, chances = trials["outcome"], HALVING.chance(trials)
    return {
        "warnings a decade, recoveries included": f"{10 * len(sequels) / years(communities):.1f}",
        "fell under a tenth, and had `decline` nine months before": f"{len(in_time)} of {len(notices)}",
        "median notice, in days": f"{statistics.median(in_time):,.0f}" if in_time else "-",
        "after `decline`, the next year was above 70% of the level": rate(s > 0.7 for s in shares("decline")),
        "after `decline`, any later year was": rate(ever_back(*each) for each in declines),
        "**activity halved** after any snapshot with a risk": rate(outcomes),
        **{f"halved after `{trend}`": rate(outcomes.filter(trials["trend"] == trend)) for trend in TRENDS},
        "halved after `core_loss`": rate(s < 0.5 for s in shares("core_loss")),
        "halved after `concentration`": rate(s < 0.5 for s in shares("concentration")),
        "of those, in an area": rate(s < 0.5 for s in shares("concentration", "area")),
        "AUC of the `risk` that ships": auc(outcomes, chances),
        "its Brier score better by": brier_gain(outcomes, chances),
        "AUC of the last quarter's trend": auc(outcomes, -trials["quarter"]),
    }


def groups(git, apache, others):
    """The git histories, and the communities that nothing was fitted to."""
    long_lived = [each for each in apache if each.traces.last - each.traces.first >= 2.5 * YEAR]
    return {
        "git": git,
        f"{len(long_lived)} long Apache logs": long_lived,
        **{e.name: [e] for e in others[:3]},
    }


def print_all(git, apache, others):
    by_title = groups(git, apache, others)
    trials = {title: risk_trials(communities) for title, communities in by_title.items()}
    _print_risk(trials["git"])
    columns = [_column(by_title[title], trials[title]) for title in by_title]
    print_table(("", *by_title), [(name, *(column[name] for column in columns)) for name in columns[0]])
