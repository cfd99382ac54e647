"""Prints the tables of docs/evaluation.md."""

import argparse

from benchmarks.evaluation import corpus, forecasts, people, simulated, stages


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["real", "simulated"], help="real, simulated, or both")
    parser.add_argument("--cycles", type=int, default=240)
    given = parser.parse_args()
    if "real" in given.parts:
        git, apache, others = corpus.git(), corpus.apache(), corpus.others()
        stages.print_all(git, apache, others)
        forecasts.print_all(git, apache, others)
        people.print_all(git, apache, others)
    if "simulated" in given.parts:
        simulated.print_all(given.cycles)


if __name__ == "__main__":
    main()
