"""Which events are news, and which have to be corrected. It reads the store and changes nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

from monitor._times import FOREVER, format_time
from monitor.maturity import Event, Stage
from monitor.store import LoggedEvent, News, Review, StoredNetwork

_SOURCE_EVENTS = ("source_down", "source_up")
_NEARBY = 2  # windows: how far late rows may move an event, and for how long an event is recent


@dataclass(frozen=True)
class _Discrepancies:
    """How the events of the snapshots differ from those in the log."""

    revised: Sequence[tuple[LoggedEvent, int | None]]
    new: Sequence[Event]
    new_transitions: Sequence[Event]
    """Only those after the last one that the log has, since an earlier one says nothing about today."""


def review(network: StoredNetwork) -> Review:
    """Call when the snapshots have caught up.

    Afterwards, what receivers last heard is today's stage, and no event has been sent twice.
    """
    state = network.state
    if state.review_after is None or state.method is None:
        return Review(state.notified_stage)
    nearby, latest = _NEARBY * state.method.windows.length, state.current_until
    changes = _compare(network, state.review_after, nearby)
    stage = "unknown" if latest is None else network.snapshots.memory(latest).stage
    if latest is None or stage == "unknown":
        return Review(state.notified_stage, changes.revised, history=changes.new)

    news_after = FOREVER if state.history_until is None else state.history_until
    wrong = []
    if state.settled:  # else it is a first load or a new method, and nothing is said about the past
        news_after = min(news_after, latest - nearby)
        wrong = [each for each, at in changes.revised if at is None and _misled(network, each, stage)]

    news = [News(event) for event in changes.new if event.kind != "transition" and event.at > news_after]
    if not any(each.kind == "transition" for each in wrong):  # a correction leads straight to today's stage
        news += _transitions(network, changes.new_transitions, news_after, stage)
    news.sort(key=lambda each: (each.event.at, each.event.kind != "transition"))
    news += [_correction(network, each, each.after if each.kind == "transition" else stage) for each in wrong]
    sent = {each.event for each in news}
    return Review(stage, changes.revised, [event for event in changes.new if event not in sent], news)


def _compare(network: StoredNetwork, since: int, nearby: int) -> _Discrepancies:
    state = network.state
    if state.expired_under:  # an event that has expired is not taken back
        since = max(since, (network.snapshots.first_end() or FOREVER) - 1)
    logged = [each for each in network.events.standing_after(since) if each.kind not in _SOURCE_EVENTS]
    found = (
        [] if state.current_until is None else network.snapshots.events_between(since, state.current_until)
    )
    known = _pair(logged, found, nearby)
    stands_at = {each: event.at for event, each in known.items()}
    revised = [(each, stands_at.get(each)) for each in logged if stands_at.get(each) != each.stands_at]
    new = [event for event in found if event not in known]
    last_known = max((event.at for event in known if event.kind == "transition"), default=-FOREVER)
    return _Discrepancies(
        revised, new, [each for each in new if each.kind == "transition" and each.at > last_known]
    )


def _pair(logged: Sequence[LoggedEvent], found: Sequence[Event], nearby: int) -> dict[Event, LoggedEvent]:
    """The events that are in the log already, though late rows may have moved them."""
    unpaired = {(each.kind, each.after, each.stands_at): each for each in logged}
    pairs = {}
    for event in found:
        if same := unpaired.pop((event.kind, event.after, event.at), None):
            pairs[event] = same
    for event in (event for event in found if event not in pairs):
        times = [at for *what, at in unpaired if what == [event.kind, event.after] and at is not None]
        closest = min(times, key=lambda at: abs(at - event.at), default=None)
        if closest is not None and abs(closest - event.at) <= nearby:
            pairs[event] = unpaired.pop((event.kind, event.after, closest))
    return pairs


def _misled(network: StoredNetwork, taken_back: LoggedEvent, stage: Stage) -> bool:
    """A transition did not, if it named the stage that was true then or is true now."""
    if not taken_back.sent or taken_back.kind != "transition":
        return bool(taken_back.sent)
    then = network.snapshots.last(taken_back.at)
    return taken_back.after not in (stage, then and then.stage)


def _transitions(network: StoredNetwork, new: Sequence[Event], news_after: int, stage: Stage) -> list[News]:
    """What leads receivers from the stage that they last heard of to today's."""
    heard, news = network.state.notified_stage, []
    for event in new:
        if event.at > news_after and event.after != heard:
            news.append(News(event))
            heard = event.after
    if heard in ("unknown", stage):
        return news
    last_sent = network.events.last_sent_transition()
    if last_sent is None and heard == "dormant":  # the first load had only the beginning of the log
        return []
    if new and network.state.settled:  # late rows have revealed it
        return [News(new[-1])]
    return [_correction(network, last_sent, heard)] if last_sent else []


def _correction(network: StoredNetwork, wrong: LoggedEvent, before: Stage) -> News:
    today = network.snapshots.last(network.state.current_until or FOREVER)
    assert today is not None
    what = f"change to {wrong.after}" if wrong.kind == "transition" else wrong.kind.replace("_", " ")
    cause = "The rows have changed" if network.state.settled else "The history was made anew"
    reason = f"{cause}, and the {what} as of {format_time(wrong.at)} no longer holds. {today.reason}"
    return News(
        Event("transition", today.end, before, network.snapshots.memory(today.end).stage, reason), wrong
    )
