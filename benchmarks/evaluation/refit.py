"""Fits the models of halving and of fading to the git histories, and writes the coefficients that ship."""

from pathlib import Path

from benchmarks.evaluation import corpus, forecasts, people
from benchmarks.evaluation.models import fit
from monitor.maturity import _coefficients

HEAD = '''"""Written by `make refit`, from the git histories of docs/evaluation.md. Do not edit."""

from monitor.maturity._logistic import Logistic, Term
'''


def source(name, model):
    terms = "".join(f'        "{factor}": {term},\n' for factor, term in model.terms.items())
    return f"\n{name} = Logistic(\n    baseline={model.baseline},\n    terms={{\n{terms}    }},\n)\n"


def write(git):
    halving = fit(forecasts.risk_trials(git), forecasts.FACTORS)
    fading = fit(people.fading_trials(git), people.FACTORS)
    Path(_coefficients.__file__).write_text(HEAD + source("HALVING", halving) + source("FADING", fading))


if __name__ == "__main__":
    write(corpus.git())
