"""Seeded walks through all that can befall a service, held against a plain model after every step."""

import json
import os
import random
from contextlib import ExitStack
from functools import lru_cache

import pytest

from monitor._times import DAY, HOUR, WEEK, format_time
from monitor.config import load_config
from monitor.graph import Interactions
from monitor.maturity import Thresholds
from monitor.report import stored_report
from monitor.service import open_sender
from monitor.service._delivery import Dispatcher
from monitor.service._http import make_app
from tests.lives import WINDOW, life, report_on
from tests.running import receiver
from tests.stored import append_rows

LIVES = [("relapse", 25, 2), ("growth", 30, 2), ("decay", 30, 1)]
STEP = 2 * WEEK
LATEST = 26 * WEEK  # how late a row may be: within the shortest retention
RETENTIONS = [40 * WEEK, None, 52 * WEEK]


@lru_cache(4)
def analysed(rows, until, min_members):
    thresholds = Thresholds(min_members=min_members)
    return report_on(Interactions.from_rows(rows), step=STEP, until=until, thresholds=thresholds).snapshots


class Walk:
    """`time` is the true time. `acknowledged` are the rows that were in the source at a poll, or pushed."""

    def __init__(self, bench, seed, stack):
        self.bench, self.rng, self.pushed = bench, random.Random(seed), seed % 5 == 2
        self.coming = life(*LIVES[seed % len(LIVES)]).interactions.rows()
        self.time, self.late, self.acknowledged, self.strays = self.coming[0][2], [], set(), set()
        self.clock, self.retention = ("data", "wall")[seed % 2], RETENTIONS[seed // 2 % 3]
        self.min_members = 10
        self.may_expire_until, self.exact, self.broken = 0, True, False
        self.answers = {"steady": 200, "moody": 200}
        self.hooks = {
            name: stack.enter_context(receiver(lambda name=name: (self.answers[name], {})))
            for name in self.answers
        }
        self.running, self.last_end, self.unannounced = stack.enter_context(ExitStack()), 0, "unknown"
        self.restart()
        self.write(self.pass_time(16 * WEEK))
        self.check()

    def step(self):
        weights = {
            self.append: 10,
            self.hold_back: 3,
            self.deliver_late: 3,
            self.stray: 2,
            self.leap: 2,
            self.reconfigure: 2,
            self.change_answer: 2,
            self.restart: 2,
            self.rotate: 2 * (not self.pushed),
            self.change_format: 2 * (not self.pushed),
        }
        (action,) = self.rng.choices(list(weights), list(weights.values()))
        print(action.__name__, format_time(self.time))
        action()
        self.check()

    def append(self):
        self.write(self.pass_time(self.rng.randint(1, 14) * WEEK))

    def hold_back(self):
        """Some rows, or all but those of the last days."""
        rows, share = self.pass_time(self.rng.randint(3, 12) * WEEK), self.rng.choice([0.5, 1, 1])
        held = {row for row in rows[:-10] if self.rng.random() < share}
        self.late += sorted(held)
        self.write([row for row in rows if row not in held])

    def deliver_late(self):
        rows, self.late = [row for row in self.late if row[2] > self.time - LATEST], []
        self.write(rows)

    def stray(self):
        if len(self.strays) < 3:
            row = ("ann", "bo", self.time + self.rng.choice([240, 400, 1000]) * DAY + len(self.strays))
            self.strays.add(row)
            self.write([row])

    def leap(self):
        self.round(self.time + self.rng.choice([400 * DAY, -400 * DAY, -HOUR]))
        self.check_rows()
        assert self.snapshots[-1].end <= self.horizon()

    def reconfigure(self):
        match self.rng.choice(["clock", "retention", "thresholds"]):
            case "clock":
                self.clock = "wall" if self.clock == "data" else "data"
                self.last_end = 0
            case "retention":
                self.retention = self.rng.choice(RETENTIONS)
            case "thresholds":
                self.min_members = 22 - self.min_members
                self.unannounced = "unknown"
        # A history that is made anew from rows of which some are gone for good cannot equal the whole one.
        self.exact &= self.stored == self.acknowledged
        self.service.config = self.configure()

    def change_answer(self):
        self.answers["moody"] = self.rng.choice([200, 400, 503])

    def restart(self):
        self.running.close()
        self.configure()
        self.service = self.running.enter_context(self.bench.service())

    def rotate(self):
        """With rows that no poll has seen yet, to a name with the date."""
        self.append()
        self.bench.log.rename(self.bench.folder / f"log.csv-{format_time(self.time)[:10].replace('-', '')}")
        append_rows(self.bench.log, [])

    def change_format(self):
        rows = self.pass_time(self.rng.randint(4, 10) * WEEK)
        lines = [f"7,{source},{target},{format_time(time)}\n" for source, target, time in rows]
        with self.bench.log.open("a") as file:
            file.writelines(lines + ["7,ann,bo,today\n"] * 60)
        self.late, self.broken = self.late + rows, True

    def pass_time(self, duration):
        self.time += duration + self.rng.randrange(DAY)
        rows = [row for row in self.coming if row[2] < self.time]
        self.coming = self.coming[len(rows) :]
        return rows

    def horizon(self):
        """No window may close after it. A stray that is less than a window ahead passes for a true row."""
        return max([self.time, *(time for *_, time in self.strays if time <= self.time + WINDOW)])

    def configure(self):
        network = {
            "source": {"push": True} if self.pushed else {"path": "log.csv"},
            "step": f"{STEP // DAY}d",
            "clock": self.clock,
            "retention": self.retention and f"{self.retention // DAY}d",
            "thresholds": {"min_members": self.min_members},
        }
        alerts = [{"webhook": hook.url, "name": name} for name, hook in self.hooks.items()]
        self.bench.configure(network, alerts=alerts, access={"push_token": "token"})
        return load_config(self.bench.config)

    def write(self, rows):
        if rows and self.pushed:
            body = [{"source": source, "target": to, "time": format_time(time)} for source, to, time in rows]
            web, path = make_app(self.service).test_client(), "/api/v1/networks/forum/interactions"
            assert web.post(path, json=body, auth=("", "token")).json["new"] == len(rows)
        elif rows:
            append_rows(self.bench.log, rows)
        self.acknowledged.update(rows)
        self.broken &= not rows

    def round(self, now):
        self.bench.now = now
        self.service.run_round("forum")
        with self.service.store.reading() as stored:
            network = stored.network("forum")
            self.stored = set(network.history.between(0, 1 << 62).rows())
            self.snapshots = stored_report(network).snapshots
        return self.service.statuses()["forum"]

    def check(self):
        status = self.round(self.time)
        if status.state.doubts.leapt_to:  # weeks have passed without a round, and without rows
            self.time += HOUR
            status = self.round(self.time)
        assert status.analysis_error is None
        assert ("unreadable" in (status.source_error or "")) == self.broken
        self.check_rows()
        if not self.broken:
            self.check_history(in_doubt=status.source_error)
        elif self.last_end:
            assert self.snapshots[-1].end == self.last_end
        self.check_receivers()

    def check_rows(self):
        if self.retention:
            self.may_expire_until = max(self.may_expire_until, self.time - self.retention - 5 * WINDOW)
        assert self.stored <= self.acknowledged
        assert [row for row in self.acknowledged - self.stored if row[2] > self.may_expire_until] == []

    def check_history(self, in_doubt):
        snapshots = self.snapshots
        self.last_end = snapshots[-1].end
        times = sorted({row[2] for row in self.acknowledged - self.strays})
        due = times[-5] if self.clock == "data" or in_doubt else self.time
        assert due - STEP <= self.last_end <= self.horizon()
        expected = analysed(frozenset(self.acknowledged), self.last_end, self.min_members)
        assert snapshots[0].end <= max(expected[0].end, self.may_expire_until + 5 * WINDOW + STEP)
        if self.exact:
            assert snapshots == expected[-len(snapshots) :]
        else:
            ties = [[(each.end, each.signals.ties) for each in kept] for kept in (snapshots, expected)]
            assert ties[0][-13:] == ties[1][-len(ties[0][-13:]) :]

    def check_receivers(self):
        """What a receiver has refused counts as heard, as long as it waits or is parked."""
        for each in self.service.config.alerts:
            dispatcher = Dispatcher(each.label, open_sender(each), self.service.store, self.service.clock)
            while not dispatcher.deliver():
                pass
        with self.service.store.reading() as stored:
            unsent = stored.outbox.all()
        alerts = self.hooks["steady"].alerts()
        ids = [alert["id"] for alert in alerts]
        assert len(set(ids)) == len(ids)
        assert all(alert["corrects"] in ids[:at] for at, alert in enumerate(alerts) if "corrects" in alert)

        refused, accepted = [json.loads(each.body) for each in unsent], self.hooks["moody"].alerts()
        assert accepted == [alert for alert in alerts if alert not in refused]
        assert refused == [alert for alert in alerts if alert not in accepted]
        assert self.answers["moody"] == 503 or all(each.parked for each in unsent)

        known = [each.stage for each in self.snapshots if each.stage != "unknown"]
        if known and not self.broken:
            self.unannounced = known[-1] if self.unannounced == "unknown" else self.unannounced
            assert (alerts[-1]["to"] if alerts else self.unannounced) == known[-1]


@pytest.mark.parametrize("seed", range(int(os.environ.get("NOP_MONITOR_WALKS", 3))))
def test_nothing_is_lost_the_history_is_that_of_analyze_and_receivers_know_the_stage(bench, seed):
    """NOP_MONITOR_WALKS=100 makes this the long version."""
    with ExitStack() as stack:
        walk = Walk(bench, seed, stack)
        while walk.coming:
            walk.step()
    assert walk.hooks["steady"].alerts()
