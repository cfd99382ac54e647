"""Whether the stages of real communities are believable, and whether they tell anything of the future."""

from itertools import groupby, pairwise

import numpy as np
import polars as pl

from benchmarks.evaluation.models import auc, held_out, rate
from benchmarks.measuring import print_table
from monitor._times import format_duration, format_time
from monitor.maturity import STRETCH, YEAR
from monitor.report._backtest import halved

NAMED = ("rails+rails", "git+git", "numpy+numpy", "scipy+scipy", "astropy+astropy")
ENDED = ("Theano+Theano", "atom+atom", "adobe+brackets", "rkt+rkt")


def years(communities):
    return sum(each.snapshots[-1].end - each.traces.first for each in communities if each.snapshots) / YEAR


def _column(communities):
    settled = [
        snapshot
        for each in communities
        for snapshot in each.snapshots
        if snapshot.end > each.traces.first + YEAR // 2
    ]
    moves = [(e.before, e.after) for each in communities for e in each.events if e.kind == "transition"]
    after = {
        stage: [halved(each.snapshots, s) for each in communities for s in each.snapshots if s.stage == stage]
        for stage in ("infancy", "active", "mature")
    }
    return {
        "years observed": f"{years(communities):,.0f}",
        "`unknown` after the first half year": rate(each.stage == "unknown" for each in settled),
        "transitions a decade": f"{10 * len(moves) / years(communities):.1f}",
        "from `mature` to `infancy`": moves.count(("mature", "infancy")),
        "ever `mature`": sum(any(s.stage == "mature" for s in each.snapshots) for each in communities),
        **{
            f"activity halved within a year of `{stage}`": rate(o for o in outcomes if o is not None)
            for stage, outcomes in after.items()
        },
    }


def story(community, digits=7):
    known = (each for each in community.snapshots if each.stage != "unknown")
    spells = groupby(known, lambda each: each.stage)
    return ", ".join(f"{stage} {format_time(next(spell).end)[:digits]}" for stage, spell in spells)


def _life(community):
    yearly = [each.signals for each in community.snapshots[:: -YEAR // community.method.windows.step]]
    above = [
        each.practice_gain > each.practice_gain_error for each in yearly if each.practice_gain is not None
    ]
    latest = community.snapshots[-1]
    began = format_time(community.traces.first)[:7]
    return community.name, began, story(community), latest.form or "", f"{sum(above)} of {len(above)}"


def _print_graduation(apache):
    """A project without the signal counts as 0."""
    signals = {
        "members": "head count: members of the last window",
        "contributors": "head count: contributors of the last year",
        "structure_gain": "structure gain",
        "clustering": "clustering",
    }
    last = pl.DataFrame(
        {
            "project": each.name,
            "outcome": each.graduated,
            "score": float(each.snapshots[-1].score or 0),
            **{name: float(getattr(each.snapshots[-1].signals, name) or 0) for name in signals},
        }
        for each in apache
        if each.snapshots
    ).with_columns(heads=pl.col("members").log1p())
    rows = [
        (title, auc(last["outcome"], last[name])) for name, title in {"score": "**score**", **signals}.items()
    ]
    for title, names in (
        ("head count", ["heads"]),
        ("head count, structure gain and clustering", ["heads", "structure_gain", "clustering"]),
    ):
        rows.append(
            (f"a model of the {title}, each project held out", auc(last["outcome"], held_out(last, names)))
        )
    print_table((f"at the last snapshot of {len(last)} projects", "AUC for graduation"), rows)


def _print_steadiness(git):
    rows = []
    for name in ("structure_gain", "practice_gain"):
        pairs = []
        for each in git:
            yearly = [
                getattr(s.signals, name)
                for s in each.snapshots
                if s.end % YEAR // STRETCH == s.end % STRETCH == 0
            ]
            pairs += [pair for pair in pairwise(yearly) if None not in pair]
        first, second = np.array(pairs).T
        rows.append((f"`{name}`", f"{np.median(first):.3f}", f"{np.corrcoef(first, second)[0, 1]:.2f}"))
    print_table(("on the git histories", "median", "correlation from year to year"), rows)


def print_all(git, apache, others):
    one, two = _column(git), _column(apache)
    titles = ("", f"{len(git)} git histories", f"{len(apache)} incubating projects")
    print_table(titles, [(name, one[name], two[name]) for name in one])
    by_name = {each.name: each for each in git}
    titles = (
        "project",
        "began",
        "stages, and from when",
        "last form",
        "years with a practice gain above its error",
    )
    print_table(titles, [_life(by_name[name]) for name in (*NAMED, *ENDED)])
    _print_graduation(apache)
    _print_steadiness(git)
    rows = [(each.name, format_duration(each.method.windows.length), story(each, 10)) for each in others]
    print_table(("network", "window", "stages, and from when"), rows)
