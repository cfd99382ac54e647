"""The long tables: signals over time, and how each criterion stands."""

from itertools import groupby

from rich.table import Table
from rich.text import Text

from monitor.maturity import SIGNALS, Finding, Snapshot
from monitor.report._report import Report
from monitor.report._terminal._pieces import figure, stage_text, table_of, when

_TITLES = {signal.name: signal.title for signal in SIGNALS}
_COUNTS = {signal.name for signal in SIGNALS if signal.unit == "count"}
_BY_WINDOW = {
    "members": "Members",
    "ties": "Ties",
    "retention": "Return",
    "reciprocity": "Answer",
    "structure_gain": "Gain",
    "persistence": "Last",
}
_BY_YEAR = {
    "members": "Members",
    "activity": "Activity",
    "regulars": "Regulars",
    "lasting_core": "Core",
    "absence_factor": "Absence",
    "practice_gain": "Practice",
}
_WINDOW_KEY = "Return: retention. Answer: reciprocity. Gain: structure gain. Last: tie persistence."
_YEAR_KEY = (
    "Members are the window's, the rest the year's. Activity: member-days. Core: regulars of two years. "
    "Absence: how few do half the work. Practice: how much better than chance who works on what compresses."
)
_ROWS = 16


def timeline_table(report: Report) -> Table:
    """Evenly spread snapshots, the first of every stage, and the last."""
    snapshots = report.snapshots
    shown = {snapshot.end for snapshot in snapshots[:: -max(len(snapshots) // _ROWS, 1)]}
    known = (snapshot for snapshot in snapshots if snapshot.stage != "unknown")
    shown |= {next(stretch).end for _, stretch in groupby(known, lambda snapshot: snapshot.stage)}
    has_core = snapshots[-1].signals.lasting_core is not None and snapshots[-1].form != "teams"
    columns, key = (_BY_YEAR, _YEAR_KEY) if has_core else (_BY_WINDOW, _WINDOW_KEY)
    table = table_of("Window to", "Stage", "Score", *columns.values(), left=2)
    table.caption = key
    for snapshot in snapshots:
        if snapshot.end in shown:
            figures = (snapshot.score, *(getattr(snapshot.signals, name) for name in columns))
            table.add_row(when(snapshot.end, report), stage_text(snapshot.stage), *map(figure, figures))
    table.padding = (0, 0)
    return table


def criteria_table(snapshot: Snapshot) -> Table:
    """Those of the year and those of the window, as far as each has anything to show."""
    table = table_of("Criterion", "Of the", "For", "Met", "Value", "Threshold", left=4)
    table.caption = (
        "Either the year's criteria or the window's give a stage. Once met, a criterion needs less."
    )
    for horizon, findings in (("year", snapshot.year_findings), ("window", snapshot.findings)):
        if any(finding.met is not None for finding in findings):
            for finding in findings:
                table.add_row(_TITLES[finding.name], horizon, finding.stage, *_standing(finding))
    return table


def _standing(finding: Finding) -> tuple[Text, str, str]:
    met = {True: Text("yes", "green"), False: Text("no", "red"), None: Text("not known", "dim")}[finding.met]
    if finding.name in _COUNTS:
        return met, "-" if finding.value is None else f"{finding.value:,.0f}", f"{finding.threshold:.0f}"
    return met, figure(finding.value), figure(finding.threshold)


def signals_table(snapshot: Snapshot) -> Table:
    table = table_of("Signal", "Value", left=1)
    for name, value in vars(snapshot.signals).items():
        if value is not None:
            table.add_row(_TITLES[name], figure(value))
    return table
