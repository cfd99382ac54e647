"""Which stretch of the history each window is compared with."""

from dataclasses import dataclass

from monitor.graph import History, Interactions, Windows

LOOK_BACK = 4


@dataclass(frozen=True)
class Span:
    """A window that closes at `end`, and its past.

    The look-back is `(past_start, end - window]`, of which the log covers the share `coverage`. `previous` is
    the end of the last earlier window with activity, if there is one. Nothing at or before `start` matters.
    """

    end: int
    start: int
    past_start: int
    previous: int | None
    coverage: float


def span_of(history: History[Interactions], windows: Windows, end: int) -> Span:
    """The look-back is four windows, and longer if need be to hold three times this window's interactions.

    So after a weekend, a holiday or an outage it reaches the time before, and nobody looks new.
    """
    length = windows.length
    opens = end - length
    before = history.count_until(opens)
    inside = history.count_until(end) - before
    if not inside or not before:
        return Span(end, opens - windows.step, opens, None, 0)
    past_start = min(opens - LOOK_BACK * length, history.time_of(max(before - 3 * inside, 0)) - 1)
    recent = history.time_of(max(before - 1 - inside // 8, 0))  # passes over a mere trickle
    previous = opens - (opens - recent) // length * length
    coverage = min((opens - history.time_of(0)) / (LOOK_BACK * length), 1)
    return Span(end, min(past_start, previous - length), past_start, previous, coverage)
