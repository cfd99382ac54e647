import subprocess
import sys
from pathlib import Path

PROGRAM = Path(__file__).with_name("first_release.py")


def test_a_program_written_against_the_first_release_finds_all_that_it_relies_on(tmp_path):
    done = subprocess.run(
        [sys.executable, PROGRAM], cwd=tmp_path, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr
    assert set(PROGRAM.with_suffix(".txt").read_text().splitlines()) - set(done.stdout.splitlines()) == set()
