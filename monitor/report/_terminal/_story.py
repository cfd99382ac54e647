"""One network: the verdict, its life so far, and whom to talk to."""

import statistics

from rich.console import Console
from rich.text import Text

from monitor._text import printable
from monitor._times import format_duration
from monitor.maturity import Signals, Snapshot, Watchlist
from monitor.report._headline import worries
from monitor.report._report import Report
from monitor.report._terminal._details import criteria_table, signals_table, timeline_table
from monitor.report._terminal._pieces import (
    COLOURS,
    name_text,
    print_event,
    sparkline,
    stage_text,
    table_of,
    when,
)

_LATEST_EVENTS = 10
_LISTED = 5
_WIDEST = 100


def print_report(report: Report, *, details: bool = False) -> None:
    """With `details`, also every event, the signals over time, the criteria, and examples of skipped rows."""
    console = Console(highlight=False)
    _print_title(console, report)
    has_history = bool(report.method and report.snapshots)
    if has_history:
        _print_life(console, report)
    _print_verdict(console, report)
    if has_history:
        _print_events(console, report, details)
        if report.people and report.stage != "dormant":
            _print_people(console, report.people, details)
        if details:
            console.print(timeline_table(report))
            if report.stage not in ("dormant", "unknown"):
                console.print(criteria_table(report.snapshots[-1]))
    elif report.snapshots:
        console.print(signals_table(report.snapshots[0]))
    _print_input(console, report, details)


def _print_title(console: Console, report: Report) -> None:
    read = report.input
    message = f": {read.interactions:,} interactions among {read.members:,} members"
    if read.first is not None and read.last is not None:
        message += f", {when(read.first, report)} to {when(read.last, report)}"
    console.print(Text.assemble((printable(report.network), "bold"), message, "\n"), soft_wrap=True)


def _print_life(console: Console, report: Report) -> None:
    """A bar for each part of the history: its height is the members, and its colour and letter the stage."""
    snapshots = report.snapshots
    width = min(len(snapshots), console.width, _WIDEST)
    parts = [
        snapshots[each * len(snapshots) // width : (each + 1) * len(snapshots) // width]
        for each in range(width)
    ]
    heights = [statistics.fmean(each.signals.members for each in part) for part in parts]
    bars, stages = Text(), Text()
    spell = ""
    for place, (bar, part) in enumerate(zip(sparkline(heights), parts, strict=True)):
        stage = part[-1].stage
        if place == 0 or stage != parts[place - 1][-1].stage:
            has_room = all(each[-1].stage == stage for each in parts[place : place + len(stage)])
            spell = stage if has_room and place + len(stage) <= width else stage[0]
        bars.append(bar, COLOURS[stage])
        stages.append(spell[:1] or "─", COLOURS[stage])
        spell = spell[1:]
    first, last = when(snapshots[0].end, report), when(snapshots[-1].end, report)
    middle = f"members, up to {max(heights):,.0f}".center(width - len(first) - len(last) - 2)
    console.print(bars, stages, Text(f"{first} {middle} {last}\n", "dim"), sep="\n")


def _print_verdict(console: Console, report: Report) -> None:
    entered = [each.at for each in report.events if each.kind == "transition"][-1:]
    since = [f" since {when(time, report)}" for time in entered if report.stage != "unknown"]
    console.print(Text.assemble(("Stage: ", "bold"), stage_text(report.stage), *since, ". ", report.reason))
    if report.snapshots:
        for title, text in _outlook(report, report.snapshots[-1]):
            console.print(Text.assemble((f"{title}: ", "bold red" if title == "Worry" else "bold"), text))
    if report.notice:
        console.print(Text(report.notice, "yellow"))
    console.print()


def _outlook(report: Report, latest: Snapshot) -> list[tuple[str, str]]:
    signals, lines = latest.signals, list[tuple[str, str]]()
    if latest.stage == "dormant":
        return [("To wake up", " ".join(latest.missing))]
    if latest.trend:
        lines.append(("Trend", f"{latest.trend}."))
    if signals.risk is not None:
        drivers = " ".join(latest.risk_drivers)
        lines.append(("Risk", f"{signals.risk:.0%} that activity halves within a year. {drivers}"))
    lines += [
        ("Worry", f"{worry.text} {worry.advice}")
        for worry in worries(latest, report.events)
        if worry.kind not in ("risk", "trend")
    ]
    return lines + _welcome(signals)


def _welcome(signals: Signals) -> list[tuple[str, str]]:
    lines = []
    if signals.new_contributors is not None:
        message = f"{signals.new_contributors:,} in the last 28 days."
        if signals.newcomer_return is not None:
            message += f" Of this year's, {signals.newcomer_return:.0%} came back."
        lines.append(("Newcomers", message))
    if signals.threads:
        message = f"{signals.unanswered_share:.0%} of {signals.threads:,} new ones are unanswered."
        if signals.first_response_seconds is not None:
            message += (
                f" The first response takes a median of {signals.first_response_seconds / 3600:,.1f} hours."
            )
        lines.append(("Threads", message))
    return lines


def _print_events(console: Console, report: Report, details: bool) -> None:
    events = report.events if details else report.events[-_LATEST_EVENTS:]
    if earlier := len(report.events) - len(events):
        console.print(Text(f"Events before these: {earlier}", "dim"))
    for event in events:
        print_event(console, event, when(event.at, report))
    if events:
        console.print()


def _print_people(console: Console, people: Watchlist, details: bool) -> None:
    shown = slice(None if details else _LISTED)
    for title, members in (("Regulars who are fading", people.fading), ("Newcomers who stay", people.rising)):
        if members:
            table = table_of(title, "Days in the year", "In the last 12 weeks", left=1)
            for member in members[shown]:
                table.add_row(name_text(member.name), str(member.days), str(member.recent_days))
            console.print(table)
    if people.areas:
        table = table_of("Areas that rest on one person", "Who", "Could take over", "Share", left=3)
        for area in people.areas[shown]:
            names = (area.name, area.owner, ", ".join(area.successors) or "no one")
            table.add_row(*map(name_text, names), f"{area.share:.0%}")
        console.print(table)


def _print_input(console: Console, report: Report, details: bool) -> None:
    read = report.input
    skipped = {
        reason: f"{count:,} as {reason.replace('_', ' ')}" for reason, count in read.skipped.items() if count
    }
    lines = [f"Read {read.rows:,} rows as {'directed' if report.directed else 'undirected'}"]
    if details:
        examples = {reason: f", first {example}" for reason, example in read.examples.items()}
        lines += [f"Skipped {message}{examples.get(reason, '')}" for reason, message in skipped.items()]
    elif skipped:
        lines.append(f"Skipped {', '.join(skipped.values())}")
    lines += read.notes
    if report.method:
        windows, chosen = report.method.windows, " (chosen from the data)" if report.window_chosen else ""
        lines.append(
            f"Window {format_duration(windows.length)}{chosen}, step {format_duration(windows.step)}, "
            f"{len(report.snapshots):,} snapshots"
        )
    if not details:
        lines.append("For the signals over time, the criteria and examples of skipped rows, add --details")
    for line in lines:
        console.print(Text(printable(line), "dim"), soft_wrap=True)
