"""The helper processes of the command line."""

import subprocess

import psutil

from tests.lives import life
from tests.running import Monitor, command, wait_for
from tests.stored import append_rows


def test_they_give_what_one_thread_gives(tmp_path):
    append_rows(tmp_path / "log.csv", life().interactions.rows())
    alone, helped = (command("analyze", tmp_path / "log.csv", "--json", "--workers", n) for n in (1, 3))
    assert (helped.returncode, helped.stdout) == (0, alone.stdout)


def test_they_end_with_a_parent_that_is_killed():
    with Monitor("analyze", "-", "--workers", 2, stdin=subprocess.PIPE) as waiting:
        parent = psutil.Process(waiting.child.pid)
        wait_for(lambda: len(parent.children()) == 2)
        helpers = parent.children()

    def has_ended(helper):
        try:
            return helper.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert wait_for(lambda: all(map(has_ended, helpers)), 30)
