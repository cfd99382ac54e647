import json

import pytest

from monitor._times import WEEK, parse_time
from monitor.config import load_config
from monitor.report import stored_report
from monitor.service import Service
from tests.stored import append_rows, write_config


class Bench:
    """A service that is started anew for each round, on a clock that the test moves."""

    def __init__(self, folder):
        self.folder, self.log, self.now = folder, folder / "log.csv", parse_time("2030-01-01")
        self.configure()

    def configure(self, network=(), **settings):
        settings.setdefault("alerts", [{"webhook": "http://127.0.0.1:1/never-called"}])
        self.config = write_config(self.folder, network, **settings)

    def service(self):
        return Service(load_config(self.config), lambda: self.now)

    def round(self, rows=None):
        """Returns the whole report, and sets `status` and `alerts`."""
        if rows is not None:
            append_rows(self.log, rows)
        with self.service() as service:
            name = service.config.networks[0].name
            service.run_round(name)
            self.status = service.statuses()[name]
            assert self.status.analysis_error is None
            with service.store.reading() as stored:
                self.alerts = [json.loads(each.body) for each in stored.outbox.all()]
                return stored_report(stored.network(name))

    def pass_time(self, duration):
        """With a round every week. Returns the last report."""
        for _ in range(duration // WEEK):
            self.round()
            self.now += WEEK
        return self.round()

    def told(self):
        return [(alert["from"], alert["to"]) for alert in self.alerts]

    def stored_bytes(self):
        return b"".join(path.read_bytes() for path in (self.folder / "data").iterdir())


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)
