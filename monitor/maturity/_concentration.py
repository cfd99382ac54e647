"""The warning that the community, or one of its main areas, has come to rest on one person."""

from dataclasses import dataclass

from monitor._text import printable
from monitor.maturity._phrases import percent, sentences
from monitor.maturity._snapshot import Alarm
from monitor.maturity._stretch import YEAR
from monitor.maturity._year import Year

# The busiest member's share of the work: under the first it is shared, and over the second it rests on one.
_COMMUNITY = (0.35, 0.60)
_AREA = (0.50, 0.75)
_LEAST_ACTIVITY = 52  # member-days
_LONGEST_NAME = 80


@dataclass(frozen=True)
class Concentration:
    """Only work that has been `shared` can come to rest on one person. `shared_areas` are main areas."""

    shared: bool = False
    shared_areas: tuple[str, ...] = ()
    warned: bool = False

    def watch(self, year: Year, step: int, *, dormant: bool) -> tuple["Concentration", Alarm | None]:
        top = year.half_year_top_share
        if top is None or dormant or year.age < YEAR or year.activity < _LEAST_ACTIVITY:
            return Concentration(self.shared, self.shared_areas, self.warned and not dormant), None
        shared = _is_shared(top, _COMMUNITY, self.shared)
        shared_areas = tuple(
            area.name
            for area in year.main_areas
            if _is_shared(area.top_share, _AREA, area.name in self.shared_areas)
        )
        lost = [each for each in year.main_areas if each.name in {*self.shared_areas} - {*shared_areas}]
        if self.shared and not shared:
            reason = sentences(
                "the community has come to rest on one person",
                f"they did {percent(top)} of the work of the last half year",
            )
        elif lost and not self.warned:
            reason = sentences(
                f'the area "{printable(lost[0].name[:_LONGEST_NAME])}" has come to rest on one person',
                f"they did {percent(lost[0].top_share)} of the year's work on it",
            )
        else:
            eased = shared and len(shared_areas) == len(year.main_areas)
            return Concentration(shared, shared_areas, self.warned and not eased), None
        return Concentration(shared, shared_areas, True), Alarm("concentration", reason, year.activity)


def _is_shared(top_share: float, lines: tuple[float, float], was_shared: bool) -> bool:
    shared_below, resting_above = lines
    return top_share <= resting_above if was_shared else top_share < shared_below
