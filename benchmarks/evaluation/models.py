"""Fitting the small logistic models, and scoring forecasts."""

import numpy as np
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from monitor.maturity._logistic import Logistic, Term


def fit(trials, names):
    """`trials` is a Polars frame with a column for each factor, and the `outcome`."""
    values = trials.select(names).to_numpy()
    typical = values.mean(axis=0)
    fitted = LogisticRegression(max_iter=1000).fit(values - typical, trials["outcome"].to_numpy())
    terms = zip(names, fitted.coef_[0].round(3).tolist(), typical.round(3).tolist(), strict=True)
    return Logistic(
        round(float(expit(fitted.intercept_[0])), 4), {name: Term(*term) for name, *term in terms}
    )


def held_out(trials, names):
    """Each trial's chance, by a model that was fitted to all the other projects."""
    chances = np.zeros(len(trials))
    for project in trials["project"].unique():
        own = trials["project"] == project
        chances[own.to_numpy()] = fit(trials.filter(~own), names).chance(trials.filter(own))
    return chances


def auc(outcomes, scores):
    """The chance that a case with the outcome scores higher than one without."""
    return f"{roc_auc_score(outcomes, scores):.3f}" if len(set(outcomes)) == 2 else "-"


def brier_gain(outcomes, chances):
    """How much smaller the squared error is than that of always giving these outcomes' own rate."""
    outcomes = np.asarray(outcomes, float)
    return f"{1 - np.mean((chances - outcomes) ** 2) / outcomes.var():.0%}" if outcomes.var() else "-"


def rate(outcomes):
    outcomes = list(outcomes)
    return f"{np.mean(outcomes):.0%} of {len(outcomes):,}" if outcomes else "-"
