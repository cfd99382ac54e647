"""Reports in the terminal. Every piece of users' text goes through `Text`, so none is read as markup."""

from collections.abc import Sequence
from itertools import groupby

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from monitor._text import printable
from monitor._times import DAY, format_duration, format_time, to_datetime
from monitor.maturity import EVENT_KINDS, SIGNALS, Event, Finding, Snapshot, Stage, Watchlist
from monitor.report._backtest import Backtest
from monitor.report._report import Report

_COLOURS = {"unknown": "dim", "infancy": "yellow", "active": "blue", "mature": "green", "dormant": "magenta"}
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


def print_report(report: Report) -> None:
    console = Console(highlight=False)
    _print_input(console, report)
    if report.method and report.snapshots:
        console.print(_timeline(report))
        for event in report.events:
            _print_event(console, event, _when(event.at, report))
    elif report.snapshots:
        console.print(_signals(report.snapshots[0]))
    console.print(Text.assemble(("Stage: ", "bold"), _stage(report.stage), ". ", report.reason))
    if report.notice:
        console.print(Text(report.notice, "yellow"))
    for latest in report.snapshots[-1:]:
        if latest.stage == "dormant":
            console.print(Text(" ".join(latest.missing)))
        elif latest.stage != "unknown":
            console.print(_criteria(latest))
        _print_outlook(console, latest)
    if report.people and report.stage != "dormant":
        _print_people(console, report.people)
    _print_error(console, report)


def print_backtest(found: Backtest) -> None:
    console = Console(highlight=False)
    count = len(found.sequels)
    told = f": {count:,} {'warning' if count == 1 else 'warnings'} in {found.years:.1f} years\n"
    console.print(Text.assemble((printable(found.network), "bold"), told))
    for sequel in found.sequels:
        followed = "What followed: the log ends within a year, so it is too early to tell."
        if sequel.later and sequel.share is not None:
            followed = (
                f"What followed: {sequel.later.signals.activity:,} member-days in the next year, "
                f"{sequel.share:.0%} of the {sequel.warning.level:,} that it was measured against. "
                f"The stage was then {sequel.later.stage}."
            )
        _print_event(console, sequel.warning, format_time(sequel.warning.at)[:10], followed)
    if found.base_rate is None:
        console.print("The risk cannot be tested here: that takes two years of steady activity.")
        return
    table = _table("Risk", "Snapshots", "Mean risk", "Halved", left=1)
    for band in found.bands:
        figures = (f"{band.snapshots:,}", f"{band.risk:.0%}", f"{band.halved:.0%}")
        table.add_row(f"{band.low:.0%} to {band.high:.0%}", *figures)
    console.print(table)
    console.print(
        f"Activity halved within a year of {found.base_rate:.0%} of all these snapshots. "
        "Those of one year share their outcome, so a single history is a small sample."
    )


def _print_event(console: Console, event: Event, when: str, *more: str) -> None:
    title = Text("structural shift" if event.kind == "shift" else event.kind.replace("_", " "))
    if event.kind == "transition":
        title = Text.assemble(_stage(event.before), " → ", _stage(event.after))
    elif EVENT_KINDS[event.kind].severity == "warning":
        title.stylize("bold red")
    console.print(Text.assemble((when, "bold"), "  ", title))
    console.print(Padding(Text("\n".join((event.reason, *more))), (0, 0, 1, 2), expand=False))


def _print_outlook(console: Console, snapshot: Snapshot) -> None:
    signals, lines = snapshot.signals, {}
    if snapshot.trend:
        lines["Trend"] = f"{snapshot.trend}."
    if signals.risk is not None:
        drivers = " ".join(snapshot.risk_drivers)
        lines["Risk"] = f"{signals.risk:.0%} that activity halves within a year. {drivers}"
    if snapshot.standing_warnings:
        lines["Warnings that stand"] = ", ".join(snapshot.standing_warnings).replace("_", " ") + "."
    if signals.new_contributors is not None:
        returned = signals.newcomer_return
        lines["Newcomers"] = f"{signals.new_contributors:,} in the last 28 days." + (
            "" if returned is None else f" Of this year's, {returned:.0%} came back."
        )
    if signals.threads:
        wait = signals.first_response_seconds
        lines["Threads"] = (
            f"{signals.unanswered_share:.0%} of {signals.threads:,} new ones are unanswered."
            + ("" if wait is None else f" The first response takes a median of {wait / 3600:,.1f} hours.")
        )
    for title, text in lines.items():
        console.print(Text.assemble((f"{title}: ", "bold"), text))


def _print_people(console: Console, people: Watchlist) -> None:
    for title, members in (("Regular who is fading", people.fading), ("Newcomer who stays", people.rising)):
        if members:
            table = _table(title, "Days in the year", "In the last 12 weeks", left=1)
            for member in members:
                table.add_row(_name(member.name), str(member.days), str(member.recent_days))
            console.print(table)
    if people.areas:
        table = _table("Area that rests on one person", "Who", "Could take over", "Share", left=3)
        for area in people.areas:
            successors = _name(", ".join(area.successors) or "no one else has worked there")
            table.add_row(_name(area.name), _name(area.owner), successors, f"{area.share:.0%}")
        console.print(table)


def _name(name: str | None) -> Text:
    return Text(printable(name)) if name is not None else Text("name expired", "dim")


def print_overview(reports: Sequence[Report]) -> None:
    table = _table("Network", "Stage", "As of", "Why", left=4)
    for report in reports:
        as_of = _when(report.snapshots[-1].end, report) if report.snapshots else ""
        table.add_row(Text(printable(report.network)), _stage(report.stage), as_of, Text(report.reason))
    console = Console(highlight=False)
    console.print(table)
    for report in reports:
        _print_error(console, report)


def _print_error(console: Console, report: Report) -> None:
    if report.error:
        told = printable(f"{report.network}: the last round failed: {report.error}")
        console.print(Text(told, "red"), soft_wrap=True)


def _print_input(console: Console, report: Report) -> None:
    read = report.input
    told = f": {read.interactions:,} interactions among {read.members:,} members"
    if read.first is not None and read.last is not None:
        told += f", {_when(read.first, report)} to {_when(read.last, report)}"
    lines = [
        f"Skipped {count:,} as {reason.replace('_', ' ')}"
        + (f", first {read.examples[reason]}" if reason in read.examples else "")
        for reason, count in read.skipped.items()
        if count
    ]
    lines = [
        f"Read {read.rows:,} rows as {'directed' if report.directed else 'undirected'}",
        *lines,
        *read.notes,
    ]
    if report.method:
        windows, chosen = report.method.windows, " (chosen from the data)" * report.window_chosen
        lines.append(
            f"Window {format_duration(windows.length)}{chosen}, step {format_duration(windows.step)}, "
            f"{len(report.snapshots):,} snapshots"
        )
    console.print(Text.assemble((printable(report.network), "bold"), told), soft_wrap=True)
    for line in lines:
        console.print(Text(f"  {printable(line)}", "dim"), soft_wrap=True)


def _timeline(report: Report) -> Table:
    """Evenly spread snapshots, the first of every stage, and the last."""
    snapshots = report.snapshots
    shown = {snapshot.end for snapshot in snapshots[:: -max(len(snapshots) // _ROWS, 1)]}
    known = (snapshot for snapshot in snapshots if snapshot.stage != "unknown")
    shown |= {next(stretch).end for _, stretch in groupby(known, lambda snapshot: snapshot.stage)}
    has_core = snapshots[-1].signals.lasting_core is not None and snapshots[-1].form != "teams"
    columns, key = (_BY_YEAR, _YEAR_KEY) if has_core else (_BY_WINDOW, _WINDOW_KEY)
    table = _table("Window to", "Stage", "Score", *columns.values(), left=2)
    table.caption = key
    for snapshot in snapshots:
        if snapshot.end in shown:
            figures = (snapshot.score, *(getattr(snapshot.signals, name) for name in columns))
            table.add_row(_when(snapshot.end, report), _stage(snapshot.stage), *map(_figure, figures))
    table.padding = (0, 0)
    return table


def _criteria(snapshot: Snapshot) -> Table:
    """Those of the year and those of the window, as far as each has anything to show."""
    table = _table("Criterion", "Of the", "For", "Met", "Value", "Threshold", left=4)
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
    return met, _figure(finding.value), _figure(finding.threshold)


def _signals(snapshot: Snapshot) -> Table:
    table = _table("Signal", "Value", left=1)
    for name, value in vars(snapshot.signals).items():
        if value is not None:
            table.add_row(_TITLES[name], _figure(value))
    return table


def _table(*titles: str, left: int) -> Table:
    columns = (
        Column(title, justify="left" if place < left else "right", overflow="fold")
        for place, title in enumerate(titles)
    )
    return Table(*columns, box=box.SIMPLE_HEAD, caption_justify="left")


def _stage(stage: Stage) -> Text:
    return Text(stage, f"bold {_COLOURS[stage]}")


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:z.2f}"


def _when(time: int, report: Report) -> str:
    step = report.method.windows.step if report.method else DAY
    return to_datetime(time).isoformat(" ")[: 10 if step >= DAY else 16 if step >= DAY // 1440 else 19]
