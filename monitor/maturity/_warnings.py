"""The kinds of event, and the detectors of those that are warnings."""

from dataclasses import dataclass, field, fields
from typing import NamedTuple

from monitor.maturity._concentration import Concentration
from monitor.maturity._core_loss import CoreLoss
from monitor.maturity._snapshot import Alarm
from monitor.maturity._trend import Decline
from monitor.maturity._year import Year


class EventKind(NamedTuple):
    """`headline` follows the network's name. A transition's severity depends on its direction."""

    severity: str
    headline: str
    advice: str = ""


EVENT_KINDS = {
    "transition": EventKind("notice", "went from {from} to {to}"),
    "shift": EventKind("info", "has regrouped"),
    "decline": EventKind(
        "warning", "is in decline", "Find out whether the work has moved or stopped, and ask for help early."
    ),
    "recovery": EventKind("notice", "is no longer in decline"),
    "core_loss": EventKind(
        "warning", "is losing its core", "Write to those who went quiet, and hand over what they held."
    ),
    "concentration": EventKind(
        "warning", "has come to rest on one person", "Pair someone with that person while there is time."
    ),
}


@dataclass(frozen=True)
class Detectors:
    """Each field is the state of one detector, whose `watch` gives the next state and perhaps an alarm."""

    decline: Decline = field(default_factory=Decline)
    core_loss: CoreLoss = field(default_factory=CoreLoss)
    concentration: Concentration = field(default_factory=Concentration)

    def watch(self, year: Year, step: int, *, dormant: bool) -> tuple["Detectors", list[Alarm]]:
        states, alarms = {}, []
        for detector in fields(self):
            states[detector.name], alarm = getattr(self, detector.name).watch(year, step, dormant=dormant)
            if alarm:
                alarms.append(alarm)
        return Detectors(**states), alarms

    @property
    def standing(self) -> tuple[str, ...]:
        """The kinds of the warnings that have been given and still hold."""
        return tuple(kind for kind in WARNINGS if getattr(self, kind).warned)


WARNINGS = tuple(detector.name for detector in fields(Detectors))
