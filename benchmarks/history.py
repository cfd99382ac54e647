"""The service on a long history: its backfill, its next step, and a poll that finds nothing."""

import statistics
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.graphs import lfr
from benchmarks.measuring import in_own_process, megabytes, memory, print_table, seconds
from benchmarks.snapshot import as_log
from monitor.config import Config
from monitor.maturity import Extras, count_cores, describe
from monitor.service import Service

WEEK, FIRST_WEEK = 7 * 86400, 2400


def append_weeks(path, weeks, members, rows):
    """A steady community: every week's interactions are drawn from the ties of one LFR graph."""
    pairs = np.array(lfr(members).pairs())
    for week in weeks:
        rng = np.random.default_rng(week)
        source, target = rng.permuted(pairs[:, rng.integers(pairs.shape[1], size=rows)], axis=0)
        time = (FIRST_WEEK + week) * WEEK + np.sort(rng.integers(1, WEEK, size=rows))
        with path.open("ab") as file:
            pl.DataFrame({"source": source, "target": target, "time": time}).write_csv(
                file, include_header=not week
            )


def follow(folder, weeks, size):
    network = {"name": "big", "source": {"path": "log.csv"}, "window": "28d", "clock": "data"}
    with Service(Config.model_validate({"networks": [network]}, context={"folder": folder})) as service:
        backfill, steps = seconds(lambda: service.run_round("big")), []
        for week in range(weeks, weeks + 5):
            append_weeks(folder / "log.csv", [week], *size)
            steps.append(seconds(lambda: service.run_round("big")))
        idle = statistics.median(seconds(lambda: service.run_round("big")) for _ in range(9))
        latest = service.statuses()["big"].report.snapshots[-1]
        assert latest.end == (FIRST_WEEK + weeks + 4) * WEEK * 10**6
        peak = memory()
        with service.store.reading() as stored:
            window = stored.network("big").history.between(latest.end - 4 * WEEK * 10**6, latest.end)
    pairs = np.array([window.source, window.target])
    logs = (as_log(pairs, run) for run in range(3))
    snapshot = statistics.median(seconds(partial(describe, log, Extras(), count_cores())) for log in logs)
    return (
        f"{latest.signals.ties:,}",
        f"{backfill:.0f} s",
        f"{statistics.median(steps):.2f} s",
        f"{statistics.median(steps) / snapshot:.1f}",
        f"{idle * 1000:.0f} ms",
        megabytes(peak),
        megabytes((folder / "data" / "monitor.db").stat().st_size),
    )


def main():
    rows = []
    for weeks, members, weekly in ((50, 20_000, 60_000), (500, 20_000, 60_000), (24, 200_000, 500_000)):
        with tempfile.TemporaryDirectory() as folder:
            append_weeks(Path(folder, "log.csv"), range(weeks), members, weekly)
            costs = in_own_process(follow, Path(folder), weeks, (members, weekly))
        rows.append((f"{weeks * weekly:,}", weeks, *costs))
    costs = ("backfill", "next step", "over a snapshot", "idle poll", "peak memory", "store")
    print_table(("interactions", "weeks", "ties a window", *costs), rows)


if __name__ == "__main__":
    main()
