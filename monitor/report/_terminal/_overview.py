"""A line for each network, with what needs attention first."""

from collections.abc import Mapping, Sequence

from rich.console import Console
from rich.text import Text

from monitor._text import printable
from monitor._times import format_time
from monitor.report._headline import Headline
from monitor.report._terminal._pieces import event_title, name_text, sparkline, stage_text, table_of

_SHOWN_STRETCHES = 13


def print_overview(headlines: Sequence[Headline], faults: Mapping[str, str]) -> None:
    """`faults` holds what is wrong with the monitoring itself, by network."""
    table = table_of("Network", "Stage", "Trend", "Risk", "Last year", "Last event", "Source", left=7)
    table.padding, table.show_edge = (0, 0, 0, 0), False
    for each in sorted(headlines, key=lambda each: (not faults.get(each.network), -each.urgency)):
        event = each.last_event
        title = event and (Text(event.after) if event.kind == "transition" else event_title(event))
        table.add_row(
            name_text(each.network),
            stage_text(each.stage),
            each.trend or "-",
            "-" if each.risk is None else f"{each.risk:.0%}",
            sparkline(each.activity[-_SHOWN_STRETCHES:]),
            Text.assemble(format_time(event.at)[:7], " ", title) if event and title else "-",
            Text("fault", "red") if faults.get(each.network) else "ok",
        )
    console = Console(highlight=False)
    console.print(table)
    for network, fault in faults.items():
        console.print(Text(printable(f"{network}: {fault}"), "red"), soft_wrap=True)
