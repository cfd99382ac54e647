"""What the windows say: the evidence on each of their criteria, weighed snapshot by snapshot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from monitor.graph import Windows
from monitor.maturity._criteria import Criterion, Thresholds
from monitor.maturity._evidence import Cusum, weigh
from monitor.maturity._measure import Measurement
from monitor.maturity._snapshot import Finding
from monitor.maturity._spans import LOOK_BACK
from monitor.maturity._stretch import STRETCH

_PATIENCE = 0.25  # with clusters intact, new ties are first taken for a reorganisation, which passes
_LAPSE_AFTER = 2  # windows or stretches, whichever are longer


@dataclass(frozen=True)
class WindowEvidence:
    """A CUSUM test for each criterion. `thin_for` is for how long windows have held too little to weigh."""

    cusums: Mapping[str, Cusum] = field(default_factory=dict)
    thin_for: int = 0

    def weigh(
        self,
        criteria: Sequence[Criterion],
        seen: Measurement,
        thresholds: Thresholds,
        *,
        weight: float,
        share: float,
    ) -> "WindowEvidence":
        """After a snapshot that brings `weight` windows of new data, at `share` of the usual volume."""
        gain = seen.signals.structure_gain
        clustered = gain is not None and gain >= thresholds.structure_gain.enter * min(share, 1)
        cusums = dict(self.cusums)
        for criterion in criteria:
            if not criterion.looks_back or seen.span.coverage * LOOK_BACK >= 1:
                cusums[criterion.name] = weigh(
                    self._cusum(criterion),
                    criterion,
                    seen.estimates.get(criterion.name),
                    thresholds.of(criterion),
                    weight=weight,
                    discount=_discount(criterion, seen, share),
                    leave_rate=_PATIENCE if clustered and criterion.stage == "mature" else 1,
                )
        return WindowEvidence(cusums)

    def pass_over(self, windows: Windows) -> "WindowEvidence":
        """After a thin window. What was believed of a community that has shrunk for good is forgotten."""
        thin_for = self.thin_for + windows.step
        lapsed = thin_for > _LAPSE_AFTER * max(windows.length, STRETCH)
        return WindowEvidence({} if lapsed else self.cusums, thin_for)

    def is_strained(self, criterion: Criterion, thresholds: Thresholds) -> bool:
        """Whether the criterion is met only because keeping takes less than getting."""
        cusum = self._cusum(criterion)
        return bool(cusum.met) and (cusum.pooled or 0) < thresholds.of(criterion).enter

    def finding(
        self, criterion: Criterion, seen: Measurement, thresholds: Thresholds, share: float
    ) -> Finding:
        cusum, estimate = self._cusum(criterion), seen.estimates.get(criterion.name)
        return Finding(
            criterion.name,
            criterion.stage,
            value=estimate.value if estimate else None,
            error=estimate.error if estimate else None,
            pooled=cusum.pooled,
            threshold=cusum.threshold(thresholds.of(criterion), _discount(criterion, seen, share) or 1),
            met=cusum.met,
            evidence=cusum.progress,
        )

    def _cusum(self, criterion: Criterion) -> Cusum:
        return self.cusums.get(criterion.name, Cusum())


def _discount(criterion: Criterion, seen: Measurement, share: float) -> float:
    """A quiet window, or a log too young for a full look-back, lowers a signal with no change of habits."""
    coverage = seen.span.coverage if criterion.looks_back and seen.span.previous is not None else 1
    return float((min(share, 1) * coverage ** (1 / 3)) ** criterion.fragility)
