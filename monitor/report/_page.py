"""The page: served by the service, or written as one file. Both run the same script on the same JSON."""

import html
import importlib.util
import json
import math
from collections.abc import Sequence
from pathlib import Path
from string import Template
from typing import Any

from monitor._times import FOREVER
from monitor.graph import Traces
from monitor.maturity import SIGNALS
from monitor.report._closeup import closeup
from monitor.report._document import to_document
from monitor.report._people import people_document
from monitor.report._report import Report

_FOLDER = Path(__file__).parent / "page"
ASSETS = (
    "style.css",
    "plotly.js",
    "elements.js",
    "charts.js",
    "grid.js",
    "people.js",
    "snapshot.js",
    "evidence.js",
    "network.js",
    "overview.js",
    "app.js",
)
_CLOSEUPS = 120


def read_asset(name: str) -> str:
    if name != "plotly.js":
        return (_FOLDER / name).read_text("utf-8")
    plotly = importlib.util.find_spec("plotly")  # only its script is needed, so it is not imported
    assert plotly is not None and plotly.origin is not None
    return (Path(plotly.origin).parent / "package_data" / "plotly.min.js").read_text("utf-8")


def served_page(overview: Sequence[dict[str, Any]]) -> str:
    style, *scripts = ASSETS
    links = [f'<script defer src="assets/{name}"></script>' for name in scripts]
    return _page(overview, {}, f'<link rel="stylesheet" href="assets/{style}">', "\n".join(links))


def standalone_page(report: Report, traces: Traces) -> str:
    """Evenly spread snapshots have their matrix and communities, and the last also its people."""
    document = to_document(report)
    length = report.method.windows.length if report.method else FOREVER
    closeups: dict[int, dict[str, Any]] = {}
    people = None
    for index in range(len(report.snapshots))[:: -math.ceil(len(report.snapshots) / _CLOSEUPS or 1)]:
        snapshot = report.snapshots[index]
        window = traces.interactions.between(snapshot.end - length, snapshot.end)
        closeups[index] = closeup(snapshot, window, people=not closeups, watched=report.people)
    if report.method and report.snapshots:
        people = people_document(traces, report.snapshots[-1].end)
    style, *scripts = map(read_asset, ASSETS)
    inline = "\n".join(
        "<script>" + script.replace("</script", r"<\/script") + "</script>" for script in scripts
    )
    return _page(
        [document],
        {"document": document, "closeups": closeups, "people": people},
        f"<style>{style}</style>",
        inline,
    )


def _page(overview: Sequence[dict[str, Any]], data: dict[str, Any], style: str, scripts: str) -> str:
    known = json.dumps(
        {"signals": {signal.name: vars(signal) for signal in SIGNALS}, **data}, allow_nan=False
    )
    lines = (f"{each['network']} is {each['stage']}. {each['reason']}" for each in overview)
    return Template(read_asset("index.html")).substitute(
        style=style,
        scripts=scripts,
        data=known.replace("<", r"\u003c"),  # so that no name can close the element
        summary="".join(f"<p>{html.escape(line)}</p>" for line in lines),
    )
