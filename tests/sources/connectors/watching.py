"""Watching servers as the service does, on a clock that only sleeping moves."""

import json
import subprocess
import sys

from monitor.config import SourceConfig
from monitor.service._ingest import drain
from monitor.service._source import open_source
from monitor.sources import Copies
from monitor.sources._connectors._pace import Pace
from tests.sources.logs import Store

_FETCH = """
import sys
from pathlib import Path
from monitor.config import SourceConfig
from monitor.service._source import open_source
from monitor.sources import Copies
list(open_source(SourceConfig.model_validate_json(sys.argv[1]), copies=Copies(Path(sys.argv[2]))).poll(None))
"""


class Watched(Store):
    """A source is a server, or the keys of a config."""

    def __init__(self, folder, *sources, turn=30, request=60, **copies):
        super().__init__()
        self.folder, self.time, self.slept = folder, 1_800_000_000.0, []
        self.sources = [dict(getattr(source, "source", source)) for source in sources]
        self.copies = Copies(
            folder, pace=Pace(turn, request, sleep=self._sleep, now=lambda: self.time), **copies
        )

    def poll(self):
        configs = map(SourceConfig.model_validate, self.sources)
        self.outcome = drain(open_source(*configs, copies=self.copies).poll(self.cursor), self.take)
        return self.outcome

    def catch_up(self):
        for _ in range(500):
            if self.poll().state != "loading":
                break
        assert self.outcome.state == "read through", self.outcome
        return self

    def fault(self):
        assert self.poll().state == "broken", self.outcome
        return self.outcome.cause

    @property
    def history(self):
        return self.rows, self.posts

    @property
    def pairs(self):
        return [
            f"{source}>{target}" for source, target, _ in sorted(self.rows, key=lambda row: (row[2], row))
        ]

    @property
    def members(self):
        return {post[0] for post in self.posts}

    @property
    def notes(self):
        return " ".join(self.tally.notes)

    def _sleep(self, seconds):
        self.slept.append(seconds)
        self.time += seconds


def stored_bytes(folder):
    return b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())


def counting(server, act):
    """How many requests it takes."""
    before = len(server.requests)
    act()
    return len(server.requests) - before


def kill_while_fetching(server, folder, after):

    last = len(server.requests) + after
    with subprocess.Popen([sys.executable, "-c", _FETCH, json.dumps(server.source), folder]) as child:
        server.interfere = lambda _: child.kill() if len(server.requests) == last else None
        assert child.wait(120) == -9
