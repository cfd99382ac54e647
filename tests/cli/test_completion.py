import os

from tests.running import command


def test_the_shell_completes_commands_and_flags():
    def offered(line):
        asking = {
            "COMP_WORDS": line,
            "COMP_CWORD": str(line.count(" ")),
            "_NOP_MONITOR_COMPLETE": "complete_bash",
        }
        return command(env=os.environ | asking).stdout.split()

    assert offered("nop-monitor ana") == ["analyze"]
    assert offered("nop-monitor analyze --unt") == ["--until"]
