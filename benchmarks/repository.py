"""`analyze` on a repository of the size of Rails, beside `git log --name-status`."""

import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measuring import NOP_MONITOR, megabytes, print_table, run_process

FIRST_TIME, YEARS, COMMITS = 1_100_000_000, 21, 72_000


def make_repository(path, commits):
    """Twenty years in which a core moves on and a fringe passes. Every third commit comes by a merge."""
    rng, lines, mark = np.random.default_rng(0), [], 0
    files = [f"part{n % 14}/lib/folder{n % 53}/sub{n % 7}/file{n}.rb" for n in range(5000)]
    for number in range(commits):
        core = 60 * number // commits + int(rng.integers(15))
        author = core if rng.random() < 0.7 else 100 + int(rng.integers(commits // 11))
        time = FIRST_TIME + number * YEARS * 364 * 86400 // commits
        picked = (author * 97 + rng.zipf(1.3, rng.geometric(0.35))) % len(files)
        changes = "".join(f"M 644 inline {files[each]}\ndata <<.\n{number}\n.\n" for each in picked)
        lines.append(_commit(mark + 1, author, time, f"from :{mark}\n" * bool(mark) + changes))
        if number % 3 == 2:
            lines.append(_commit(mark + 2, core, time + 60, f"from :{mark}\nmerge :{mark + 1}\n{changes}"))
        mark += 1 + (number % 3 == 2)
    subprocess.run(["git", "init", "--quiet", "--bare", "--initial-branch=main", path], check=True)
    import_commits(path, "".join(lines))


def add_commit(path, number):
    time = FIRST_TIME + YEARS * 364 * 86400 + number
    change = f"from refs/heads/main^0\nM 644 inline part0/lib/folder0/sub0/file0.rb\ndata <<.\n{time}\n.\n"
    import_commits(path, _commit(1, 60 + number % 5, time, change))


def import_commits(path, stream):
    subprocess.run(
        ["git", "-C", path, "fast-import", "--quiet", "--force"], input=stream.encode(), check=True
    )


def _commit(mark, member, time, rest):
    who = f"Given{member} Family{member} <member{member}@example.org> {time} +0000"
    message = "Change something\n\nAnd say in a sentence or two why it had to be changed.\n"
    return (
        f"commit refs/heads/main\nmark :{mark}\nauthor {who}\ncommitter {who}\ndata <<.\n{message}.\n{rest}\n"
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "project.git")
        make_repository(path, COMMITS)
        subprocess.run(["git", "-C", path, "repack", "-adfq"], check=True)  # as a server would have packed it
        commands = (("git", "-C", path, "log", "--name-status"), (*NOP_MONITOR, "analyze", path, "--json"))
        run_process(*commands[1])  # fills the cache of kernels
        peer, ours = zip(*([run_process(*command) for command in commands] for _ in range(3)), strict=True)
    theirs, own = (statistics.median(time for time, _ in runs) for runs in (peer, ours))
    row = (
        f"{COMMITS * 4 // 3:,}",
        f"{theirs:.1f} s",
        f"{own:.1f} s",
        f"{own / theirs:.2f}",
        megabytes(ours[0][1]),
    )
    print_table(("commits", "`git log --name-status`", "`analyze`", "ratio", "peak memory"), [row])


if __name__ == "__main__":
    main()
