"""Written by `make refit`, from the git histories of docs/evaluation.md. Do not edit."""

from monitor.maturity._logistic import Logistic, Term

HALVING = Logistic(
    baseline=0.0886,
    terms={
        "pace": Term(weight=-1.747, typical=-0.043),
        "turnout": Term(weight=-1.036, typical=-0.046),
        "of_best": Term(weight=-0.718, typical=-0.689),
        "unevenness": Term(weight=0.707, typical=-0.662),
        "age": Term(weight=-0.442, typical=1.751),
    },
)

FADING = Logistic(
    baseline=0.3542,
    terms={
        "presence": Term(weight=-1.327, typical=0.559),
        "pace": Term(weight=-0.978, typical=-0.154),
        "last_quarter": Term(weight=-0.18, typical=-0.583),
        "tenure": Term(weight=-0.446, typical=1.367),
    },
)
