"""The service makes of years of contributions with areas what `analyze` makes of them."""

import io
from itertools import pairwise

import pytest

from monitor._times import DAY
from monitor.report import analyze
from monitor.simulate import write_log
from monitor.sources import read
from monitor.workers import Workers
from tests.lives import WINDOW, life, moves


@pytest.mark.parametrize(
    ("scenario", "retention"), [("specialists", None), ("specialists", "84d"), ("withering", "364d")]
)
def test_a_log_that_comes_in_pieces_gives_the_same_history(bench, scenario, retention):
    cycle, text = life(scenario, 120), io.StringIO()
    write_log(cycle.interactions, text, contributions=cycle.contributions)
    lines = text.getvalue().splitlines(keepends=True)
    bench.configure({"step": "28d", "retention": retention})
    bench.now = cycle.contributions.time[-1].item() + DAY
    seen = {}
    for start, end in pairwise(len(lines) * piece // 9 for piece in range(10)):
        with bench.log.open("a") as file:
            file.writelines(lines[start:end])
        report = bench.round()
        seen |= {each.end: each for each in report.snapshots}

    with Workers(1) as workers, workers.pool() as pool:
        whole = analyze(read(bench.log), pool, window=WINDOW, step=WINDOW)
    assert list(seen.values()) == [each for each in whole.snapshots if each.end in seen]
    assert report.snapshots == whole.snapshots[-len(report.snapshots) :]
    assert (report.input.first > whole.snapshots[13].end) == bool(retention)
    assert "expertise" in {each.form for each in seen.values()}
    assert bench.told() == moves(whole) != []
