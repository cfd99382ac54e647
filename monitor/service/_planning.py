"""Which snapshots are due, and which have gone out of date."""

from collections.abc import Sequence
from typing import NamedTuple

from monitor._times import FOREVER, WEEK
from monitor.config import NetworkConfig
from monitor.graph import Windows
from monitor.maturity import (
    LOOK_BACK,
    NATURAL_WINDOW,
    STRETCH,
    Extras,
    Memory,
    Method,
    Team,
    check_window_count,
    choose_window,
    ends_due,
    windows_for,
)
from monitor.sources import normal_name
from monitor.store import Pseudonyms, StoredNetwork

_FEWEST_TO_CHOOSE = 100  # rows
_STRAY = 0.1  # of the interactions in as long a time before


class Plan(NamedTuple):
    method: Method
    ends: Sequence[int]
    memory: Memory | None


def plan(network: StoredNetwork, config: NetworkConfig, pseudonyms: Pseudonyms, now: int) -> Plan | None:
    """Call only when the source has been read through as of `now`. None while there is no window."""
    closed_before = _closed_before(network, config, now)
    if network.state.history_until is None:
        network.update(history_until=closed_before - 1)
    windows = _windows(network, config, now)
    if windows is None:
        return None
    teams = tuple(
        Team(team.name, tuple(pseudonyms.of(normal_name(seed)) for seed in team.seeds), team.limit)
        for team in config.teams
    )
    extras = Extras(archive=True, redundancy=config.redundancy, teams=teams)
    method = Method(windows, network.state.directed, config.thresholds.resolve(), extras)
    first = network.traces.first if len(network.traces) else closed_before

    last = _still_current(network, closed_before) if method == network.state.method else None
    closed = windows.ends(first if last is None else last + 1, closed_before)
    check_window_count(closed)  # before anything is thrown away
    ends = ends_due(network.traces, windows, closed, network.state.source_window)
    if method != network.state.method:
        if network.state.method is None or network.state.method.windows != windows:
            network.snapshots.delete(-FOREVER, FOREVER)
        network.update(method=method, settled=False)
    network.snapshots.delete(closed_before - 1, FOREVER)
    if last is None:
        network.snapshots.delete(-FOREVER, first - 1)
    network.stretches.delete_from(-FOREVER if last is None else last + 1, network.state.expired_until)
    network.update(current_until=last, changed_from=None)
    return Plan(method, ends, None if last is None else network.snapshots.memory(last))


def expire(network: StoredNetwork, retention: int) -> None:
    """Rows outlast their snapshots by what it takes to make those anew, and wait for their summary."""
    method, last = network.state.method, network.state.current_until
    if method and last is not None:
        until = last - max(retention, method.windows.length)
        summed_up = last // STRETCH * STRETCH
        network.expire(until, min(until - (LOOK_BACK + 1) * method.windows.length, summed_up))


def _closed_before(network: StoredNetwork, config: NetworkConfig, now: int) -> int:
    traces = network.traces
    if network.state.closed_until is not None:
        return network.state.closed_until + 1
    if config.clock == "wall":
        return now
    if not len(traces):
        return -FOREVER
    last, past = traces.last, traces.count_until(now)
    # Rows from ahead of the wall clock close no window, unless the log really goes on there, as a replay may.
    if last > now and len(traces) - past < _STRAY * (past - traces.count_until(now - (last - now))):
        return traces.time_of(past - 1)
    return last


def _windows(network: StoredNetwork, config: NetworkConfig, now: int) -> Windows | None:
    traces, given = network.traces, network.state.source_window
    if config.window or given:
        network.update(chosen_window=None)
    elif network.state.chosen_window is None and len(traces):
        span = traces.last - traces.first
        if len(traces) >= _FEWEST_TO_CHOOSE or choose_window(span) == NATURAL_WINDOW:
            # A log that has just begun looks short, but will not stay so.
            growing = config.clock == "wall" and traces.last > now - WEEK
            network.update(chosen_window=choose_window(span, at_least=max(config.step or 0, WEEK * growing)))
    length = config.window or given or network.state.chosen_window
    if not length:
        return None
    before = network.state.method
    if before and not (config.step or given) and before.windows == Windows(length, length // 4 or length):
        return before.windows  # a step that is the exact quarter stays, and so do the ends of its snapshots
    return windows_for(0, length, config.step, given)


def _still_current(network: StoredNetwork, closed_before: int) -> int | None:
    """The end of the last snapshot that no change of the interactions has touched."""
    state = network.state
    if state.current_until is None:
        return None
    untouched = min(closed_before, FOREVER if state.changed_from is None else state.changed_from) - 1
    if untouched >= state.current_until:
        return state.current_until
    if snapshot := network.snapshots.last(untouched):
        return snapshot.end
    return None if state.expired_until is None else network.snapshots.first_end()  # its past is gone
