"""The part of the page that holds members' names: lists of people, and two pictures of them."""

from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from typing import TYPE_CHECKING, Any

from monitor._times import format_time
from monitor.graph import Traces
from monitor.maturity import YEAR, Stretch, Watchlist, presence, specialities, watchlist

if TYPE_CHECKING:
    from monitor.store import StoredNetwork

_MOST_ROWS = 5_000_000  # beyond this a page would be kept waiting


def stored_people(network: "StoredNetwork", end: int) -> Watchlist | None:
    return (
        watchlist(network.traces, end, network.stretches.get)
        if _fits(network.traces, end - YEAR, end)
        else None
    )


def people_document(
    traces: Traces, end: int, kept: Callable[[int], Stretch | None] = lambda index: None
) -> dict[str, Any]:
    """As of the snapshot at `end`. A part that would take too many rows is None."""
    document: dict[str, Any] = dict.fromkeys(("watchlist", "presence", "specialities"))
    if not (len(traces) and _fits(traces, end - YEAR, end)):
        return document

    @cache
    def stretch(index: int) -> Stretch:
        return kept(index) or Stretch.of(traces, index)

    document["watchlist"] = asdict(watchlist(traces, end, stretch))
    if by_area := specialities(traces, end, stretch):
        document["specialities"] = asdict(by_area)
    if traces.first <= end and _fits(traces, traces.first, end):
        over_time = presence(traces, end, stretch)
        document["presence"] = {**asdict(over_time), "start": format_time(over_time.start)}
    return document


def _fits(traces: Traces, start: int, end: int) -> bool:
    return traces.count_until(end) - traces.count_until(start) <= _MOST_ROWS
