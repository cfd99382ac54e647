"""Past warnings, and what followed them."""

from rich.console import Console
from rich.text import Text

from monitor._text import printable
from monitor._times import format_time
from monitor.report._backtest import Backtest
from monitor.report._terminal._pieces import print_event, table_of


def print_backtest(found: Backtest) -> None:
    console = Console(highlight=False)
    count = len(found.sequels)
    message = f": {count:,} {'warning' if count == 1 else 'warnings'} in {found.years:.1f} years\n"
    console.print(Text.assemble((printable(found.network), "bold"), message))
    for sequel in found.sequels:
        followed = "What followed: the log ends within a year, so it is too early to tell."
        if sequel.later and sequel.share is not None:
            followed = (
                f"What followed: {sequel.later.signals.activity:,} member-days in the next year, "
                f"{sequel.share:.0%} of the {sequel.warning.level:,} that it was measured against. "
                f"The stage was then {sequel.later.stage}."
            )
        print_event(console, sequel.warning, format_time(sequel.warning.at)[:10], followed)
    if found.base_rate is None:
        console.print("The risk cannot be tested here: that takes two years of steady activity.")
        return
    table = table_of("Risk", "Snapshots", "Mean risk", "Halved", left=1)
    for band in found.bands:
        figures = (f"{band.snapshots:,}", f"{band.risk:.0%}", f"{band.halved:.0%}")
        table.add_row(f"{band.low:.0%} to {band.high:.0%}", *figures)
    console.print(table)
    console.print(
        f"Activity halved within a year of {found.base_rate:.0%} of all these snapshots. "
        "Those of one year share their outcome, so a single history is a small sample."
    )
