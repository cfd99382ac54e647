"""How the yearly signals grow with ten times the members, areas or years."""

import time
import tracemalloc

import numpy as np

from benchmarks.measuring import megabytes, print_table
from monitor._times import WEEK
from monitor.graph import Contributions, Interactions, Traces
from monitor.maturity import YEAR
from monitor.maturity._year import Years

POSTS = 10  # for each member and year


def community(members, areas, years):
    """Each post answers someone, and touches one area in 200."""
    rng, count, each = np.random.default_rng(0), members * years * POSTS, areas // 200
    member, other = (members * rng.random((2, count)) ** 3).astype(np.int32)
    times, names = rng.integers(1, years * YEAR, count), [f"member{number}" for number in range(members)]
    nothing = np.zeros(count * each, np.int64)
    contributions = Contributions.from_columns(
        names,
        [f"area{number}" for number in range(areas)],
        member=member.repeat(each),
        area=(member.repeat(each) * 7 + rng.zipf(1.3, count * each)) % areas,
        thread=nothing,
        opens=nothing,
        time=times.repeat(each),
    )
    return Traces(Interactions.from_columns(names, member, other, times), contributions)


def follow(traces):
    years, year = Years(traces, lambda index: None), None
    for end in range(WEEK, traces.last, WEEK):
        year = years.at(end, year)
        years.take_closed(end)


def costs(traces):
    began = time.process_time()
    follow(traces)
    spent = time.process_time() - began
    tracemalloc.start()
    follow(traces)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return len(traces.contributions), spent, peak


def main():
    follow(community(100, 200, 2))  # loads the kernels
    sizes = {"5,000 members, 200 areas, 4 years": (5000, 200, 4)}
    sizes |= {"members": (50_000, 200, 4), "areas": (5000, 2000, 4), "years": (5000, 200, 40)}
    (name, base), *others = ((name, costs(community(*size))) for name, size in sizes.items())
    rows = [(name, f"{base[0]:,}", f"{base[1]:.2f} s", megabytes(base[2]))]
    for name, found in others:
        rows.append(
            (
                f"ten times the {name}",
                *(f"{more / one:.1f} times" for more, one in zip(found, base, strict=True)),
            )
        )
    print_table(("", "contributions", "CPU time", "memory"), rows)


if __name__ == "__main__":
    main()
