"""Tables, colours and figures that all terminal output shares."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from monitor._text import printable
from monitor._times import DAY, MINUTE, to_datetime
from monitor.maturity import EVENT_KINDS, Event, Stage
from monitor.report._report import Report

COLOURS = {"unknown": "dim", "infancy": "yellow", "active": "blue", "mature": "green", "dormant": "magenta"}
_BARS = "▁▂▃▄▅▆▇█"


def table_of(*titles: str, left: int) -> Table:
    """The first `left` columns are text, and the others figures."""
    columns = (
        Column(title, justify="left" if place < left else "right", overflow="fold")
        for place, title in enumerate(titles)
    )
    return Table(*columns, box=box.SIMPLE_HEAD, caption_justify="left")


def stage_text(stage: Stage) -> Text:
    return Text(stage, f"bold {COLOURS[stage]}")


def name_text(name: str | None) -> Text:
    return Text("name expired", "dim") if name is None else Text(printable(name))


def figure(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:,}" if isinstance(value, int) else f"{value:z.2f}"


def sparkline(values: Sequence[float]) -> str:
    """A bar for each value, from 0 to the highest.

    >>> sparkline([0, 1, 4, 8])
    '▁▂▅█'
    """
    highest = max(values, default=0) or 1
    return "".join(_BARS[round(value / highest * (len(_BARS) - 1))] for value in values)


def when(time: int, report: Report) -> str:
    """As precise as the report's step."""
    step = report.method.windows.step if report.method else DAY
    written = to_datetime(time).isoformat(" ")
    if step >= DAY:
        return written[:10]
    return written[:16] if step >= MINUTE else written[:19]


def event_title(event: Event) -> Text:
    if event.kind == "transition":
        return Text.assemble(stage_text(event.before), " → ", stage_text(event.after))
    title = "structural shift" if event.kind == "shift" else event.kind.replace("_", " ")
    return Text(title, "bold red" if EVENT_KINDS[event.kind].severity == "warning" else "")


def print_event(console: Console, event: Event, date: str, *more: str) -> None:
    console.print(Text.assemble((date, "bold"), "  ", event_title(event)))
    console.print(Padding(Text("\n".join((event.reason, *more))), (0, 0, 0, 2), expand=False))
