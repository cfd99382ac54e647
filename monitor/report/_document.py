"""The JSON form of a report, as `analyze --json` prints it and the service serves it."""

from dataclasses import asdict
from typing import Any

from monitor._times import SECOND, format_time
from monitor.maturity import Event, Snapshot
from monitor.report._headline import worries
from monitor.report._report import Report


def to_document(report: Report) -> dict[str, Any]:
    read, windows = report.input, report.method and report.method.windows
    latest = report.snapshots[-1] if report.snapshots else None
    return {
        "network": report.network,
        "window_seconds": windows and windows.length // SECOND,
        "step_seconds": windows and windows.step // SECOND,
        "window_chosen": report.window_chosen,
        "directed": report.directed,
        "stage": report.stage,
        "reason": report.reason,
        "form": latest and latest.form,
        "score": latest and latest.score,
        "trend": latest and latest.trend,
        "risk": latest and latest.signals.risk,
        "risk_drivers": list(latest.risk_drivers if latest else ()),
        "standing_warnings": list(latest.standing_warnings if latest else ()),
        "worries": [vars(worry) for worry in worries(latest, report.events)] if latest else [],
        "notice": report.notice,
        "missing": list(latest.missing if latest else ()),
        "input": {
            **vars(read),
            "first": None if read.first is None else format_time(read.first),
            "last": None if read.last is None else format_time(read.last),
        },
        "snapshots": [snapshot_document(snapshot, timed=report.timed) for snapshot in report.snapshots],
        "transitions": [_event(event) for event in report.events if event.kind == "transition"],
        "shifts": [_event(event) for event in report.events if event.kind == "shift"],
        "warnings": [
            {"at": format_time(event.at), "kind": event.kind, "reason": event.reason}
            for event in report.warnings
        ],
        **({"people": asdict(report.people)} if report.people else {}),
    }


def snapshot_document(snapshot: Snapshot, *, timed: bool = True) -> dict[str, Any]:
    return {
        "end": format_time(snapshot.end) if timed else None,
        "stage": snapshot.stage,
        "form": snapshot.form,
        "score": snapshot.score,
        "trend": snapshot.trend,
        **vars(snapshot.signals),
        "risk_drivers": list(snapshot.risk_drivers),
        "standing_warnings": list(snapshot.standing_warnings),
        "reason": snapshot.reason,
        "missing": list(snapshot.missing),
        "criteria": [vars(finding) for finding in snapshot.findings],
        "year_criteria": [vars(finding) for finding in snapshot.year_findings],
        "teams": [vars(team) for team in snapshot.teams],
    }


def _event(event: Event) -> dict[str, Any]:
    return {"at": format_time(event.at), "from": event.before, "to": event.after, "reason": event.reason}
