"""Which snapshots are due, and what has expired. These functions read the store and change nothing."""

from monitor._times import FOREVER, WEEK
from monitor.config import NetworkConfig
from monitor.graph import Windows
from monitor.maturity import (
    LOOK_BACK,
    NATURAL_WINDOW,
    STRETCH,
    Extras,
    Method,
    Team,
    check_window_count,
    choose_window,
    ends_due,
    windows_for,
)
from monitor.service import _closing
from monitor.sources import normal_name
from monitor.store import Doubts, Expiry, NetworkState, Plan, Pseudonyms, StoredNetwork

_FEWEST_TO_CHOOSE = 100  # rows
_FEWEST_TO_EXPIRE = 50  # moments that must agree on how late it is


def plan(network: StoredNetwork, config: NetworkConfig, pseudonyms: Pseudonyms, now: int) -> Plan | None:
    """Call only when the source has been read through as of `now`. None while there is no window."""
    state, traces = network.state, network.traces
    chosen = _chosen_window(network, config, now)
    windows = _windows(state, config, chosen)
    if windows is None:
        return None
    teams = tuple(
        Team(team.name, _seeds(network, team.seeds, pseudonyms), team.limit) for team in config.teams
    )
    extras = Extras(archive=True, redundancy=config.redundancy, teams=teams)
    method = Method(windows, state.directed, config.thresholds.resolve(), extras)

    patience = max(windows.length, method.thresholds.dormant_after) // 2
    if state.closed_until is not None:
        closed_before, doubts = state.closed_until + 1, Doubts()
    elif config.clock == "data":
        closed_before, doubts = _closing.by_data(traces, state, patience, now), Doubts()
    else:
        closed_before, doubts = _closing.by_wall(traces, state, patience, now)

    last = _still_current(network, closed_before) if method == state.method else None
    first = traces.first if len(traces) else closed_before
    closed = windows.ends(first if last is None else last + 1, closed_before)
    check_window_count(closed)
    ends = ends_due(traces, windows, closed, state.source_window)
    return Plan(method, chosen, doubts, closed_before, last, ends)


def expiry(network: StoredNetwork, retention: int, now: int) -> Expiry | None:
    """Counts back from the latest snapshot, as far as the wall clock and many rows agree that it is so late.

    Rows outlast their snapshots by what it takes to make those anew, and wait for their summary.
    """
    state = network.state
    if state.method is None or state.current_until is None or state.doubts.leapt_to is not None:
        return None
    length, latest = state.method.windows.length, min(state.current_until, now)
    if state.closed_until is None:
        moments = _closing.newest_moments(network.traces, FOREVER, _FEWEST_TO_EXPIRE)
        if len(moments) < _FEWEST_TO_EXPIRE:
            return None
        latest = min(latest, moments[_closing.MOST_STRAYS], moments[-1] + length - 1)
    until, summed_up = latest - max(retention, length), latest // STRETCH * STRETCH
    return Expiry(retention, until, min(until - (LOOK_BACK + 1) * length, summed_up))


def wants_expired_rows(network: StoredNetwork, retention: int | None) -> bool:
    """Whether rows have expired that the present retention would have kept."""
    state = network.state
    if state.expired_until is None:
        return False
    return retention is None or retention > (state.expired_under or retention) or not len(network.traces)


def _seeds(network: StoredNetwork, given: tuple[str, ...], pseudonyms: Pseudonyms) -> tuple[str, ...]:
    """A seed may be given by any of a member's names."""
    names = [pseudonyms.of(normal_name(seed)) for seed in given]
    return tuple(dict.fromkeys(each for name in names for each in (name, *network.other_names.bearers(name))))


def _chosen_window(network: StoredNetwork, config: NetworkConfig, now: int) -> int | None:
    """Chosen once, when there is enough to go on."""
    state, traces = network.state, network.traces
    if config.window or state.source_window:
        return None
    if state.chosen_window or not len(traces):
        return state.chosen_window
    span = traces.last - traces.first
    if len(traces) < _FEWEST_TO_CHOOSE and choose_window(span) != NATURAL_WINDOW:
        return None
    # A log that has just begun looks short, but will not stay so.
    growing = config.clock == "wall" and traces.last > now - WEEK
    return choose_window(span, at_least=max(config.step or 0, WEEK if growing else 0))


def _windows(state: NetworkState, config: NetworkConfig, chosen: int | None) -> Windows | None:
    given, before = state.source_window, state.method
    length = config.window or given or chosen
    if not length:
        return None
    if before and not (config.step or given) and before.windows == Windows(length, length // 4 or length):
        return before.windows  # a step that is the exact quarter stays, and so do the ends of its snapshots
    return windows_for(0, length, config.step, given)


def _still_current(network: StoredNetwork, closed_before: int) -> int | None:
    """The end of the last closed snapshot that no change of the rows has touched."""
    state = network.state
    if state.current_until is None:
        return None
    untouched = min(closed_before, FOREVER if state.changed_from is None else state.changed_from) - 1
    if untouched >= state.current_until:
        return state.current_until
    if snapshot := network.snapshots.last(untouched):
        return snapshot.end
    oldest = network.snapshots.first_end()  # if its past has expired, it is the best there is to go on from
    return (
        oldest if state.expired_until is not None and oldest is not None and oldest < closed_before else None
    )
