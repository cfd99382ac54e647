"""`simulate`: a log whose true history is known."""

import json
from pathlib import Path
from typing import Annotated

import typer

from monitor._errors import InputError
from monitor._times import SECOND, format_time
from monitor._writing import text_to
from monitor.cli._writing import OutputOption

app = typer.Typer()
_SCENARIOS = (
    "A forum: growth, decay, relapse, reorganisation, steady, seasonal, quarter or triple. "
    "A project with areas: specialists, generalists, withering or upkeep."
)


@app.command()
def simulate(
    scenario: Annotated[str, typer.Argument(help=_SCENARIOS)] = "growth",
    members: Annotated[int, typer.Option(min=20, max=50_000, help="How many take part at a time.")] = 200,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same log.")] = 0,
    output: OutputOption = None,
    truth: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the true changes as JSON.")
    ] = None,
) -> None:
    """Write the log of a simulated community as CSV."""
    from monitor import simulate

    if truth and output and truth.resolve() == output.resolve():
        raise InputError("--truth and --output name one file; give each its own")
    cycle = simulate.simulate(scenario, members=members, seed=seed)
    with text_to(output) as out:
        simulate.write_log(cycle.interactions, out, contributions=cycle.contributions)
    if truth:
        changes = [
            {"at": format_time(each.at), "stage": each.stage, "reorganised": each.reorganised}
            | ({"gradual": True} if each.gradual else {})
            for each in cycle.changes
        ]
        truth.write_text(
            json.dumps({"window_seconds": cycle.window // SECOND, "changes": changes}, indent=2) + "\n"
        )
