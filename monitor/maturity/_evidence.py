"""Whether a criterion is met, decided by evidence that builds up over windows (Page's CUSUM test)."""

import math
from dataclasses import dataclass, replace

from monitor.maturity._criteria import Criterion, Threshold
from monitor.maturity._signals import Estimate

# Evidence is counted in standard errors beyond the threshold, times windows of data.
_MOST_AT_ONCE = 3.0  # so that no single snapshot decides
_TO_ENTER = 1.1
_TO_LEAVE = 2.0
_TO_DECIDE = 1.4
_UNDECIDED_FOR = 4.0  # windows, after which the balance of evidence has to do
_POOLED_OVER = 1.0  # windows
_FLOOR = 0.75  # of the threshold for leaving, however quiet the window


@dataclass(frozen=True)
class Belief:
    """`met` is None at first. `evidence` is then for (+) or against (-), and later always for a change."""

    met: bool | None = None
    evidence: float = 0.0
    windows: float = 0.0
    pooled: float | None = None

    @property
    def progress(self) -> float:
        return min(abs(self.evidence) / {None: _TO_DECIDE, False: _TO_ENTER, True: _TO_LEAVE}[self.met], 1)

    def line(self, threshold: Threshold, allowance: float) -> float:
        """What the signal is held against. `allowance` lowers the bar for keeping, never for getting."""
        if self.met is None:
            return (threshold.enter + threshold.leave) / 2
        return threshold.leave * max(allowance, _FLOOR) if self.met else threshold.enter


def weigh(
    belief: Belief,
    criterion: Criterion,
    estimate: Estimate | None,
    threshold: Threshold,
    *,
    weight: float,
    allowance: float,
    haste: float,
) -> Belief:
    """The belief after one more snapshot, which brings `weight` windows of new data.

    `allowance` is the share of its true value that the signal may show for lack of data alone. Evidence for
    losing the criterion counts `haste` times, and less in a window so quiet that it is held to the floor.
    """
    if estimate is None:
        return _settle(replace(belief, windows=belief.windows + weight))
    value, line = estimate.value, belief.line(threshold, allowance)
    margin = value - line
    if belief.met is None and margin < 0:
        margin = min(value - line * allowance, 0)
    noise = math.hypot(estimate.error, criterion.wander)
    support = weight * max(-_MOST_AT_ONCE, min(margin / noise, _MOST_AT_ONCE))
    if belief.met:
        doubt = min(allowance / _FLOOR, 1) ** 2
        support = -support * (haste * doubt if support < 0 else 1)
    evidence = belief.evidence + support
    pooled = (
        value if belief.pooled is None else belief.pooled + (value - belief.pooled) * weight / _POOLED_OVER
    )
    return _settle(
        Belief(
            belief.met, evidence if belief.met is None else max(evidence, 0), belief.windows + weight, pooled
        )
    )


def _settle(belief: Belief) -> Belief:
    if belief.met is None and (belief.progress == 1 or belief.windows >= _UNDECIDED_FOR):
        return replace(belief, met=belief.evidence > 0, evidence=0.0)
    return replace(belief, met=not belief.met, evidence=0.0) if belief.progress == 1 else belief
