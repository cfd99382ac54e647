"""Written by `make refit`, from the git histories that docs/evaluation.md describes. Do not edit."""

from monitor.maturity._logistic import Logistic, Term

HALVING = Logistic(
    0.08,
    {
        "pace": Term(-1.87, -0.1),
        "of_best": Term(-0.7, -0.7),
        "unevenness": Term(0.65, -0.7),
        "turnout": Term(-0.9, -0.05),
        "age": Term(-0.44, 1.6),
    },
)
FADING = Logistic(
    0.35,
    {
        "presence": Term(-2, 0.5),
        "last_quarter": Term(-0.3, -0.6),
        "tenure": Term(-0.3, 1.2),
        "pace": Term(-0.3, -0.2),
    },
)
