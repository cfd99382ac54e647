"""What each stage asks of a window."""

from dataclasses import dataclass
from typing import NamedTuple

from monitor._errors import InputError
from monitor._times import DAY
from monitor.maturity._snapshot import Stage


@dataclass(frozen=True)
class Threshold:
    """A criterion becomes met above `enter` and stays so until its signal is below `leave`."""

    enter: float
    leave: float

    def __post_init__(self) -> None:
        if not 0 <= self.leave <= self.enter <= 1:
            raise InputError(
                f"needs 0 <= leave <= enter <= 1, but leave is {self.leave} and enter {self.enter}"
            )


@dataclass(frozen=True)
class Thresholds:
    """Everything about a verdict that users may set. The first five are named after their signals."""

    retention: Threshold = Threshold(0.70, 0.65)
    reciprocity: Threshold = Threshold(0.20, 0.16)
    structure_gain: Threshold = Threshold(0.06, 0.04)
    persistence: Threshold = Threshold(0.25, 0.18)
    continuity: Threshold = Threshold(0.20, 0.12)
    min_members: int = 10
    min_ties: int = 15
    dormant_below: float = 0.10
    dormant_after: int = 7 * DAY
    shift_drop: float = 0.15

    def of(self, criterion: "Criterion") -> Threshold:
        threshold: Threshold = getattr(self, criterion.name)
        return threshold

    def is_raised(self, *names: str) -> bool:
        """Whether the user asks more than the default of any of these."""

        def level(thresholds: object, name: str) -> float:
            given = getattr(thresholds, name)
            return float(given.enter if isinstance(given, Threshold) else given)

        return any(level(self, name) > level(Thresholds, name) for name in names)


class Criterion(NamedTuple):
    """One condition of a stage, on the signal called `name`.

    `noise_floor` is how much the signal moves in a steady community of any size, beyond its sampling error.
    When a window has only a share `s` of the usual activity, the signal may shrink to `s ** fragility` of
    itself for that reason alone. `strong` is the value that gives a full score.
    """

    name: str
    stage: Stage
    noise_floor: float
    fragility: float
    looks_back: bool
    strong: float
    present: str
    absent: str
    figure: str


CRITERIA = (
    Criterion(
        name="retention",
        stage="active",
        noise_floor=0.04,
        fragility=0.25,
        looks_back=True,
        strong=0.95,
        present="members come back",
        absent="too few members come back",
        figure="{:.0%} of activity is by returning members",
    ),
    Criterion(
        name="reciprocity",
        stage="active",
        noise_floor=0.02,
        fragility=0.6,
        looks_back=False,
        strong=0.6,
        present="they answer each other",
        absent="too few contacts are answered",
        figure="{:.0%} of contacts go both ways",
    ),
    Criterion(
        name="structure_gain",
        stage="mature",
        noise_floor=0.008,
        fragility=1,
        looks_back=False,
        strong=0.3,
        present="clusters are visible",
        absent="clusters are too faint",
        figure="the graph compresses {:.0%} better than chance",
    ),
    Criterion(
        name="persistence",
        stage="mature",
        noise_floor=0.04,
        fragility=0.75,
        looks_back=True,
        strong=0.8,
        present="ties last",
        absent="too few ties last",
        figure="tie persistence is {:.0%}",
    ),
    Criterion(
        name="continuity",
        stage="mature",
        noise_floor=0.03,
        fragility=1,
        looks_back=True,
        strong=0.6,
        present="communities carry over from one window to the next",
        absent="communities do not carry over from one window to the next",
        figure="continuity is {:.0%}",
    ),
)
