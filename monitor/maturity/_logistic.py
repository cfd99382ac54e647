"""A logistic model small enough to be read: a base rate, and a weight for each named factor."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Term(NamedTuple):
    """A factor adds `weight * (value - typical)` to the log-odds."""

    weight: float
    typical: float


class Logistic(NamedTuple):
    """`baseline` is the chance when every factor has its typical value."""

    baseline: float
    terms: Mapping[str, Term]

    def effects(self, factors: Mapping[str, ArrayLike]) -> dict[str, NDArray[Any]]:
        """What each factor adds to the log-odds."""
        return {
            name: term.weight * (np.asarray(factors[name]) - term.typical)
            for name, term in self.terms.items()
        }

    def chance(self, factors: Mapping[str, ArrayLike]) -> NDArray[np.float64]:
        """`1 / (1 + exp(-log odds))`, where the log-odds are the baseline's plus all effects.

        >>> model = Logistic(0.5, {"pace": Term(weight=-math.log(3), typical=0)})
        >>> model.chance({"pace": [-1, 0, 1]}).round(2).tolist()
        [0.75, 0.5, 0.25]
        """
        log_odds = math.log(self.baseline / (1 - self.baseline)) + sum(self.effects(factors).values())
        return np.asarray(1 / (1 + np.exp(-log_odds)))
