"""Life cycles: which habits and volume hold in which month."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from monitor._errors import InputError, did_you_mean
from monitor._times import DAY, parse_time
from monitor.graph import NO_THREAD, Contributions, Interactions, Longs
from monitor.simulate._people import MONTH, Habits, Population
from monitor.simulate._project import Project
from monitor.simulate._settling import settles_at

_FIRST_DAY = parse_time("2021-01-04") // DAY
_YEAR = 13 * MONTH


class _Phase(NamedTuple):
    stage: str
    volume: float = 1
    reorganised: bool = False
    seasonal: bool = False


def _steady(rng: np.random.Generator) -> _Phase:
    return _Phase(str(rng.choice(["infancy", "active", "mature"])))


def _volume_step(rng: np.random.Generator, volume: float) -> list[_Phase]:
    phase = _steady(rng)
    return [phase, phase._replace(volume=volume), phase._replace(volume=volume)]


_PLOTS: dict[str, Callable[[np.random.Generator], list[_Phase]]] = {
    "growth": lambda _: [_Phase("infancy", 0.6), _Phase("active"), _Phase("mature")],
    "decay": lambda _: [_Phase("mature"), _Phase("active"), _Phase("dormant", 0.01)],
    "relapse": lambda _: [_Phase("active"), _Phase("infancy"), _Phase("active")],
    "reorganisation": lambda _: [_Phase("mature"), *[_Phase("mature", reorganised=True)] * 2],
    "steady": lambda rng: [_steady(rng)] * 3,
    "seasonal": lambda rng: [_steady(rng)._replace(seasonal=True)] * 3,
    "quarter": lambda rng: _volume_step(rng, 0.25),
    "triple": lambda rng: _volume_step(rng, 3),
}


class _ProjectPlot(NamedTuple):
    """Whether members keep to their own areas, and how many of the core `remain` after a decline."""

    specialised: bool
    remain: int | None = None


_PROJECT_PLOTS = {
    "specialists": _ProjectPlot(specialised=True),
    "generalists": _ProjectPlot(specialised=False),
    "withering": _ProjectPlot(specialised=True, remain=0),
    "upkeep": _ProjectPlot(specialised=True, remain=2),
}
SCENARIOS = (*_PLOTS, *_PROJECT_PLOTS)


@dataclass(frozen=True)
class TrueChange:
    """From `at` on, people behave as in `stage`. A reorganisation keeps the stage.

    A `gradual` change does not happen on one day. It is dated when it has gone far enough.
    """

    at: int
    stage: str
    reorganised: bool = False
    gradual: bool = False


@dataclass(frozen=True, eq=False)
class LifeCycle:
    """A simulated log and its truth. The first change is the stage at the start."""

    interactions: Interactions
    changes: tuple[TrueChange, ...]
    window: int = MONTH * DAY
    contributions: Contributions = field(default_factory=Contributions.none)


def simulate(scenario: str, *, members: int, seed: int) -> LifeCycle:
    """A life among `members` people at a time.

    The seed also draws the community's character: how much it writes, the size of its teams, and how
    marked each habit is.
    """
    if scenario not in SCENARIOS:
        raise InputError(
            f'no scenario "{scenario}"{did_you_mean(scenario, SCENARIOS)}; there are {", ".join(SCENARIOS)}'
        )
    rng = np.random.default_rng(seed)
    return (
        _forum(scenario, members, rng)
        if scenario in _PLOTS
        else _project(_PROJECT_PLOTS[scenario], members, rng)
    )


def _forum(scenario: str, members: int, rng: np.random.Generator) -> LifeCycle:
    """Three phases of 8 to 11 months each."""
    messages = rng.uniform(8, 24)
    population = Population(members, int(rng.integers(7, min(max(members // 4, 8), 25) + 1)), rng)
    habits = _draw_habits(rng)
    day, rows, changes = _FIRST_DAY, [], list[TrueChange]()
    for phase in _PLOTS[scenario](rng):
        if phase.reorganised:
            population.reorganise(rng.uniform(0.5, 1))
        if phase.reorganised or not changes or changes[-1].stage != phase.stage:
            changes.append(TrueChange(day * DAY, phase.stage, phase.reorganised))
        for _ in range(rng.integers(8 * MONTH, 11 * MONTH)):
            volume = phase.volume * (_season(day) if phase.seasonal else 1)
            rows.append(population.live(day, habits[phase.stage], messages * volume))
            day += 1
    log = np.concatenate(rows)
    interactions = Interactions.from_columns(_names("member", population.arrivals), *log.T)
    return LifeCycle(interactions, _with_settling(changes, log, day * DAY))


def _project(plot: _ProjectPlot, members: int, rng: np.random.Generator) -> LifeCycle:
    """Four good years. In a decline the core then leaves over three to five, and two more follow."""
    project = Project(members, rng.uniform(0.6, 0.9) * plot.specialised, rng)
    good, declining = 4 * _YEAR, int(rng.uniform(3, 5) * _YEAR)
    cores = [project.core] * good
    if plot.remain is not None:
        cores += np.geomspace(project.core, plot.remain + 0.45, declining).round().astype(int).tolist()
        cores += [plot.remain] * 2 * _YEAR
    rows, changes = [], [TrueChange(_FIRST_DAY * DAY, "active")]
    for day, core in enumerate(cores, _FIRST_DAY):
        if core < 3 <= project.core or core < 1 <= project.core:
            changes.append(TrueChange(day * DAY, "active" if core else "dormant", gradual=True))
        project.core = core
        rows.append(project.live(day, _season(day) ** 0.5))
    log = np.concatenate(rows)
    if settled := settles_at(log, _FIRST_DAY * DAY, (_FIRST_DAY + good) * DAY):
        changes.insert(1, TrueChange(settled, "mature", gradual=True))
    names, (source, target, time, area) = _names("member", project.arrivals), log.T
    nothing = np.full(len(log), NO_THREAD)
    contributions = Contributions.from_columns(
        names,
        _names("area", project.areas),
        member=source,
        area=area,
        thread=nothing,
        opens=nothing,
        time=time,
    )
    return LifeCycle(
        Interactions.from_columns(names, source, target, time), tuple(changes), contributions=contributions
    )


def _with_settling(changes: list[TrueChange], log: Longs, last: int) -> tuple[TrueChange, ...]:
    """People who merely stay and answer for long enough are mature too."""
    truth = []
    for change, end in zip(changes, [*(each.at for each in changes[1:]), last], strict=True):
        truth.append(change)
        if change.stage == "active" and (settled := settles_at(log, change.at, end)):
            truth.append(TrueChange(settled, "mature", gradual=True))
    return tuple(truth)


def _names(kind: str, count: int) -> list[str]:
    return [f"{kind}{number}" for number in range(count)]


def _draw_habits(rng: np.random.Generator) -> dict[str, Habits]:
    between = rng.uniform
    active = Habits(between(0.02, 0.1), between(0.35, 0.7), between(0.02, 0.1), loyalty=0)
    return {
        "infancy": Habits(between(0.8, 2), between(0.01, 0.08), between(0.2, 0.5), loyalty=0),
        "active": active,
        "mature": replace(active, leaving=between(0.01, 0.05), broadcasting=0.01, loyalty=between(0.8, 0.95)),
        "dormant": active,
    }


def _season(day: int) -> float:
    """A yearly swing by a factor of three, and two almost silent weeks."""
    return 0.05 if day % 364 < 14 else 1 + 0.5 * float(np.sin(2 * np.pi * day / 364))
