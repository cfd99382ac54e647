"""Real git repositories, made commit by commit."""

import os
import subprocess

from tests.sources.logs import T0


class Repository:
    """A person is a word, which is also their mailbox, or `Name <address>`."""

    def __init__(self, path):
        self.path, self.time = path, T0
        path.mkdir(parents=True, exist_ok=True)
        self.git("init", "-q", "-b", "main")

    def git(self, *arguments, given=None, **variables):
        environment = {"PATH": os.environ["PATH"], "GIT_CONFIG_NOSYSTEM": "1", **variables}
        command = ["git", "-C", self.path, *arguments]
        done = subprocess.run(
            command, input=given, env=environment, check=True, capture_output=True, text=True
        )
        return done.stdout.strip()

    def commit(self, author, *files, message="Change", committer=None, content=None):
        for name in files:
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_text(content or f"{name} {self.time}")
        self.git("add", "-A")
        self.git("commit", "--allow-empty", "-m", message, **self._signed(author, committer or author))

    def merge(self, merger, branch):
        self.git("merge", "--no-ff", "-m", "Merge", branch, **self._signed(merger, merger))

    def _signed(self, author, committer):
        self.time += 100
        variables = {}
        for role, person in (("AUTHOR", author), ("COMMITTER", committer)):
            name, _, address = person.removesuffix(">").partition(" <")
            variables |= {f"GIT_{role}_NAME": name, f"GIT_{role}_EMAIL": address or f"{name}@x"}
            variables[f"GIT_{role}_DATE"] = f"{self.time + 7 * (person != author)} +0100"
        return variables
