"""What the windows say: the evidence on each of their criteria, weighed snapshot by snapshot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from monitor.graph import Windows
from monitor.maturity._criteria import Criterion, Thresholds
from monitor.maturity._evidence import Belief, weigh
from monitor.maturity._measure import Measurement
from monitor.maturity._snapshot import Finding
from monitor.maturity._spans import LOOK_BACK
from monitor.maturity._stretch import STRETCH

_PATIENCE = 0.25  # with clusters intact, new ties are first taken for a reorganisation, which passes
_LAPSE_AFTER = 2  # windows or stretches, whichever are longer


@dataclass(frozen=True)
class Habits:
    """A belief for each criterion. `thin_for` is for how long windows have held too little to weigh."""

    beliefs: Mapping[str, Belief] = field(default_factory=dict)
    thin_for: int = 0

    def weigh(
        self,
        criteria: Sequence[Criterion],
        seen: Measurement,
        thresholds: Thresholds,
        *,
        weight: float,
        share: float,
    ) -> "Habits":
        """After a snapshot that brings `weight` windows of new data, at `share` of the usual volume."""
        gain = seen.signals.structure_gain
        clustered = gain is not None and gain >= thresholds.structure_gain.enter * min(share, 1)
        beliefs = dict(self.beliefs)
        for criterion in criteria:
            if not criterion.looks_back or seen.span.coverage * LOOK_BACK >= 1:
                beliefs[criterion.name] = weigh(
                    self._belief(criterion),
                    criterion,
                    seen.estimates.get(criterion.name),
                    thresholds.of(criterion),
                    weight=weight,
                    allowance=_allowance(criterion, seen, share),
                    haste=_PATIENCE if clustered and criterion.stage == "mature" else 1,
                )
        return Habits(beliefs)

    def pass_over(self, windows: Windows) -> "Habits":
        """After a thin window. What was believed of a community that has shrunk for good is forgotten."""
        thin_for = self.thin_for + windows.step
        lapsed = thin_for > _LAPSE_AFTER * max(windows.length, STRETCH)
        return Habits({} if lapsed else self.beliefs, thin_for)

    def is_strained(self, criterion: Criterion, thresholds: Thresholds) -> bool:
        """Whether the criterion is met only because keeping takes less than getting."""
        belief = self._belief(criterion)
        return bool(belief.met) and (belief.pooled or 0) < thresholds.of(criterion).enter

    def finding(
        self, criterion: Criterion, seen: Measurement, thresholds: Thresholds, share: float
    ) -> Finding:
        belief, estimate = self._belief(criterion), seen.estimates.get(criterion.name)
        return Finding(
            criterion.name,
            criterion.stage,
            value=estimate.value if estimate else None,
            error=estimate.error if estimate else None,
            pooled=belief.pooled,
            threshold=belief.line(thresholds.of(criterion), _allowance(criterion, seen, share) or 1),
            met=belief.met,
            evidence=belief.progress,
        )

    def _belief(self, criterion: Criterion) -> Belief:
        return self.beliefs.get(criterion.name, Belief())


def _allowance(criterion: Criterion, seen: Measurement, share: float) -> float:
    """A quiet window, or a log too young for a full look-back, lowers a signal with no change of habits."""
    coverage = seen.span.coverage if criterion.looks_back and seen.span.previous is not None else 1
    return float((min(share, 1) * coverage ** (1 / 3)) ** criterion.fragility)
