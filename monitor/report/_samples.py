"""A snapshot as Prometheus gauges. The live scrape and the backfill both come from here."""

from collections.abc import Iterator

from monitor._times import SECOND
from monitor.maturity import FORMS, SIGNALS, STAGES, TRENDS, WARNINGS, Snapshot, Stage
from monitor.report._gauges import Gauge, Sample

_STAGE = Gauge("nop_stage", "1 for the current stage, else 0.", ("stage",))
_FORM = Gauge("nop_form", "1 for the form of maturity, else 0.", ("form",))
_TREND = Gauge("nop_trend", "1 for the trend, else 0.", ("trend",))
_WARNING = Gauge("nop_warning", "1 while a warning of this kind stands, else 0.", ("kind",))
_SCORE = Gauge("nop_maturity_score_ratio", "Maturity from 0 to 1, for trends.")
_END = Gauge("nop_snapshot_end_timestamp_seconds", "When the snapshot's window closed.")
_SIGNALS = {signal.name: Gauge(signal.metric, signal.help) for signal in SIGNALS}
_CRITERION = Gauge("nop_criterion_met", "1 if the criterion is met, 0 if not.", ("criterion",))
_YEAR_CRITERION = Gauge(
    "nop_year_criterion_met", "1 if the year's criterion is met, 0 if not.", ("criterion",)
)
_TEAM_SEEDS = Gauge("nop_team_active_seeds", "A watched team's seeds that were active.", ("team",))
_TEAM_MEMBERS = Gauge("nop_team_members", "Members in the community grown from the seeds.", ("team",))
_TEAM_TIES = Gauge("nop_team_ties", "Ties within a watched team.", ("team",))
_TEAM_CONDUCTANCE = Gauge(
    "nop_team_conductance_ratio", "Share of a team's tie ends that lead out.", ("team",)
)


def stage_samples(current: Stage) -> Iterator[Sample]:
    for stage in STAGES:
        yield _STAGE, stage == current, stage


def snapshot_samples(snapshot: Snapshot) -> Iterator[Sample]:
    yield from stage_samples(snapshot.stage)
    for form in FORMS:
        yield _FORM, form == snapshot.form, form
    for trend in TRENDS if snapshot.trend else ():
        yield _TREND, trend == snapshot.trend, trend
    for kind in WARNINGS:
        yield _WARNING, kind in snapshot.standing_warnings, kind
    yield _SCORE, snapshot.score
    yield _END, snapshot.end / SECOND
    for name, gauge in _SIGNALS.items():
        yield gauge, getattr(snapshot.signals, name)
    for finding in snapshot.findings:
        yield _CRITERION, finding.met, finding.name
    for finding in snapshot.year_findings:
        yield _YEAR_CRITERION, finding.met, finding.name
    for team in snapshot.teams:
        yield _TEAM_SEEDS, team.seeds, team.name
        yield _TEAM_MEMBERS, team.members, team.name
        yield _TEAM_TIES, team.ties, team.name
        yield _TEAM_CONDUCTANCE, team.conductance, team.name
