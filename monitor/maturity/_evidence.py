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
class Cusum:
    """`met` is None at first. `evidence` is then for (+) or against (-), and later always for a change."""

    met: bool | None = None
    evidence: float = 0.0
    windows: float = 0.0
    pooled: float | None = None

    @property
    def progress(self) -> float:
        return min(abs(self.evidence) / {None: _TO_DECIDE, False: _TO_ENTER, True: _TO_LEAVE}[self.met], 1)

    def threshold(self, pair: Threshold, discount: float) -> float:
        """What the signal is held against. `discount` lowers the bar for keeping, never for getting."""
        if self.met is None:
            return (pair.enter + pair.leave) / 2
        return pair.leave * max(discount, _FLOOR) if self.met else pair.enter


def weigh(
    cusum: Cusum,
    criterion: Criterion,
    estimate: Estimate | None,
    threshold: Threshold,
    *,
    weight: float,
    discount: float,
    leave_rate: float,
) -> Cusum:
    """The test's state after one more snapshot, which brings `weight` windows of new data.

    `discount` is the share of its true value that the signal may show for lack of data alone. Evidence for
    losing the criterion counts `leave_rate` times, and less in a window so quiet that the floor applies.
    """
    if estimate is None:
        return _settle(replace(cusum, windows=cusum.windows + weight))
    value, bar = estimate.value, cusum.threshold(threshold, discount)
    margin = value - bar
    if cusum.met is None and margin < 0:
        margin = min(value - bar * discount, 0)
    errors = margin / math.hypot(estimate.error, criterion.noise_floor)
    support = weight * max(-_MOST_AT_ONCE, min(errors, _MOST_AT_ONCE))

    if cusum.met is None:
        evidence = cusum.evidence + support
    elif not cusum.met:
        evidence = max(cusum.evidence + support, 0)
    elif support >= 0:
        evidence = max(cusum.evidence - support, 0)
    else:
        doubt = min(discount / _FLOOR, 1) ** 2
        evidence = cusum.evidence - support * (leave_rate * doubt)

    pooled = value
    if cusum.pooled is not None:
        pooled = cusum.pooled + (value - cusum.pooled) * weight / _POOLED_OVER
    return _settle(Cusum(cusum.met, evidence, cusum.windows + weight, pooled))


def _settle(cusum: Cusum) -> Cusum:
    if cusum.met is None and (cusum.progress == 1 or cusum.windows >= _UNDECIDED_FOR):
        return replace(cusum, met=cusum.evidence > 0, evidence=0.0)
    return replace(cusum, met=not cusum.met, evidence=0.0) if cusum.progress == 1 else cusum
