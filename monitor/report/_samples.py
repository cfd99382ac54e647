"""A snapshot as Prometheus gauges. The live scrape and the backfill both come from here."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

from monitor._times import SECOND
from monitor.maturity import FORMS, SIGNALS, STAGES, TRENDS, WARNINGS, Snapshot, Stage


class Sample(NamedTuple):
    """A value of None is left out, as Prometheus expects of what is absent."""

    name: str
    help: str
    value: float | None
    labels: Mapping[str, str] = MappingProxyType({})


def stage_samples(current: Stage) -> Iterator[Sample]:
    for stage in STAGES:
        yield Sample("nop_stage", "1 for the current stage, else 0.", stage == current, {"stage": stage})


def snapshot_samples(snapshot: Snapshot) -> Iterator[Sample]:
    yield from stage_samples(snapshot.stage)
    for form in FORMS:
        yield Sample("nop_form", "1 for the form of maturity, else 0.", form == snapshot.form, {"form": form})
    for trend in TRENDS if snapshot.trend else ():
        yield Sample("nop_trend", "1 for the trend, else 0.", trend == snapshot.trend, {"trend": trend})
    for kind in WARNINGS:
        stands = kind in snapshot.standing_warnings
        yield Sample("nop_warning", "1 while a warning of this kind stands, else 0.", stands, {"kind": kind})
    yield Sample("nop_maturity_score_ratio", "Maturity from 0 to 1, for trends.", snapshot.score)
    yield Sample(
        "nop_snapshot_end_timestamp_seconds", "When the snapshot's window closed.", snapshot.end / SECOND
    )
    for signal in SIGNALS:
        yield Sample(signal.metric, signal.help, getattr(snapshot.signals, signal.name))
    for finding in snapshot.findings:
        labels = {"criterion": finding.name}
        yield Sample("nop_criterion_met", "1 if the criterion is met, 0 if not.", finding.met, labels)
    for finding in snapshot.year_findings:
        labels = {"criterion": finding.name}
        yield Sample(
            "nop_year_criterion_met", "1 if the year's criterion is met, 0 if not.", finding.met, labels
        )
    for team in snapshot.teams:
        labels = {"team": team.name}
        yield Sample("nop_team_active_seeds", "A watched team's seeds that were active.", team.seeds, labels)
        yield Sample(
            "nop_team_members", "Members in the community grown from the seeds.", team.members, labels
        )
        yield Sample("nop_team_ties", "Ties within a watched team.", team.ties, labels)
        yield Sample(
            "nop_team_conductance_ratio",
            "Share of a team's tie ends that lead out.",
            team.conductance,
            labels,
        )
