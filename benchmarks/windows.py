"""Whole processes: `analyze` on MathOverflow beside a user's own script, `--help`, and a first run."""

import os
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import DATA, NOP_MONITOR, megabytes, print_table, run_process

LOG = DATA / "temporal" / "sx-mathoverflow.txt.gz"
ANALYZE = (*NOP_MONITOR, "analyze", LOG, "--window", "28d", "--step", "7d", "--json")
SCRIPT = (sys.executable, Path(__file__).with_name("peer_script.py"))


def main():
    commands = {
        "script with igraph": (*SCRIPT, "igraph", LOG),
        "`analyze`": ANALYZE,
        "`analyze --workers 1`": (*ANALYZE, "--workers", 1),
        "`--help`": (*NOP_MONITOR, "--help"),
    }
    run_process(*ANALYZE)  # fills the cache of kernels
    turns = [[run_process(*command) for command in commands.values()] for _ in range(5)]
    runs = dict(zip(commands, zip(*turns, strict=True), strict=True))
    runs["script with networkx, once"] = [run_process(*SCRIPT, "networkx", LOG)]
    times = {name: statistics.median(time for time, _ in each) for name, each in runs.items()}
    rows = [
        (
            name,
            f"{time:.2f} s",
            f"{time / times['script with igraph']:.2f}",
            megabytes(max(peak for _, peak in runs[name])),
        )
        for name, time in times.items()
    ]
    print_table(("MathOverflow, median of 5", "time", "over igraph", "peak memory"), rows)
    first_runs()


def first_runs():
    rows = []
    for log in (DATA / "temporal" / "CollegeMsg.txt.gz", DATA / "native" / "secp256k1-posts.csv"):
        with tempfile.TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:
            first, *later = (run_process(*NOP_MONITOR, "analyze", log, "--json")[0] for _ in range(4))
        usual = statistics.median(later)
        rows.append((log.name, f"{first:.1f} s", f"{usual:.1f} s", f"{first / usual:.1f}"))
    print_table(("`analyze` on", "first run", "a later one", "ratio"), rows)


if __name__ == "__main__":
    main()
