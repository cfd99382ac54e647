"""A bare clone of our own, kept current. It holds no file's content where the server allows that."""

import os
import re
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote, urlsplit

from monitor._errors import InputError
from monitor.sources._bytes._git import own_environment
from monitor.sources._connectors._pace import Pace

_URL = re.compile(r"(https?|ssh|git|file)://.+|\w[\w.-]*@\w[\w.-]*:.+", re.IGNORECASE)
_CREDENTIALS = re.compile(r"(?i)^(https?://)([^/]*)@")
_BRANCH = "refs/heads/watched"
_HELPER = '!f() { printf "username=%s\\npassword=%s\\n" "$NOP_GIT_USER" "$NOP_GIT_TOKEN"; }; f'
_SETTINGS = ("gc.autoDetach=false", "maintenance.autoDetach=false", f"core.hooksPath={os.devnull}")
_WANTS_TOKEN = re.compile(
    r"Authentication failed|could not read (Username|Password)|denied|error: 40[13]", re.I
)


def is_git_url(written: str) -> bool:
    return bool(_URL.fullmatch(written))


def without_credentials(url: str) -> str:
    return _CREDENTIALS.sub(r"\1", url)


class Upstream:
    """A repository elsewhere. Its token is in no file or command line, and goes to its host only."""

    def __init__(self, url: str, token: str | None, user: str | None, pace: Pace) -> None:
        self._url, self._pace = without_credentials(url), pace
        if written := _CREDENTIALS.match(url):
            name, _, password = map(unquote, written[2].partition(":"))
            user, token = (user or name, token or password) if token or password else (None, name)
        self._token, self._settings = token, list(_SETTINGS)
        self._environment = own_environment() | {
            "GIT_ALLOW_PROTOCOL": "http:https:ssh:git:file",
            "GIT_TERMINAL_PROMPT": "0",
            "GIT_ASKPASS": "",
            "SSH_ASKPASS_REQUIRE": "never",
        }
        if token:
            site = "{0.scheme}://{0.netloc}".format(urlsplit(self._url))
            self._settings += ["credential.helper=", f"credential.{site}.helper={_HELPER}"]
            self._environment |= {"NOP_GIT_USER": user or "x-access-token", "NOP_GIT_TOKEN": token}

    def probe(self) -> None:
        self._git("ls-remote", "--exit-code", "--", self._url, "HEAD")

    def update(self, clone: Path) -> None:
        """To the commit that HEAD is there, also after a force-push or a change of the default branch.

        No one else may be at work in the clone.
        """
        for abandoned in clone.parent.glob(f"{clone.stem}.new*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        if not clone.exists():
            draft = clone.with_suffix(f".new{os.urandom(4).hex()}")  # git outlives a kill, and writes on
            sparse = ("--single-branch", "--no-tags", "--filter=blob:none", "--template=", "--origin=origin")
            self._git("clone", "--progress", "--bare", *sparse, "--", self._url, str(draft))
            draft.rename(clone)
        for left_by_a_kill in (*clone.glob("*.lock"), *clone.glob("refs/heads/*.lock")):
            left_by_a_kill.unlink()
        within = f"--git-dir={clone}"
        self._git(
            within, "fetch", "--progress", "--no-tags", "--update-shallow", "origin", f"+HEAD:{_BRANCH}"
        )
        self._git(within, "symbolic-ref", "HEAD", _BRANCH)
        if self._git(within, "ls-tree", "HEAD", ".mailmap").split()[1:2] == [b"blob"]:
            self._git(within, "cat-file", "-s", "HEAD:.mailmap")  # which fetches it

    def _git(self, *arguments: str) -> bytes:
        command = ["git", *(part for each in self._settings for part in ("-c", each)), *arguments]
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            try:  # in a session of its own it has no terminal to ask on, and its helpers can be ended with it
                process = subprocess.Popen(
                    command,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=errors,
                    env=self._environment,
                    start_new_session=True,
                )
            except FileNotFoundError:
                raise InputError("git is not installed") from None
            status = self._wait(process, errors.fileno())
            if status:
                errors.seek(max(errors.seek(0, os.SEEK_END) - 4_000, 0))
                raise self._failure(errors.read().decode(errors="replace"))
            output.seek(0)
            return output.read()

    def _wait(self, process: subprocess.Popen[bytes], errors: int) -> int:
        """A clone may take any time, for as long as git reports progress."""
        patience, written = 5 * self._pace.request, 0
        try:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(patience)
                if written == (written := os.fstat(errors).st_size):
                    raise InputError(f"git has made no progress for {patience:g} s; check the server")
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()

    def _failure(self, said: str) -> InputError:
        said = said.replace(self._token, "<secret>") if self._token else said
        lines = [
            line.strip()
            for line in said.splitlines()
            if re.match(r"fatal|error|ssh:|\S+: Perm|Host key", line)
        ]
        cause = lines[0][:300] if lines else "it has no default branch"
        if _WANTS_TOKEN.search(said):
            remedy = (
                "give a new `token`"
                if self._token
                else "if it is private, give a `token` or git's own credentials"
            )
            return InputError(f"access is refused ({cause}); {remedy}")
        return InputError(f"git says: {cause}; check the address")
