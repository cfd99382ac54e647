"""Small logs, and a store that takes batches as the service does."""

import random

from monitor._times import SECOND
from monitor.sources import ReadOptions, read, watch

T0 = 1_710_000_000


def random_rows(count, seed=0, members=12):
    """Distinct times in seconds, about seven hours apart."""
    chance = random.Random(seed)
    names = [f"member{number}" for number in range(members)]
    return [(*chance.sample(names, 2), T0 + 25_000 * index + chance.randrange(999)) for index in range(count)]


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def in_seconds(interactions):
    return {(source, target, time / SECOND) for source, target, time in interactions.rows()}


def rows_of(path, **options):
    log = read(path, ReadOptions(**options))
    assert_balanced(log.tally)
    return in_seconds(log.interactions)


def pairs_of(path, **options):
    return sorted(row[:2] for row in rows_of(path, **options))


def posts_of(path, **options):
    """Each contribution's member, area, thread and whether it opens that. Threads count from 1."""
    rows = sorted(
        read(path, ReadOptions(**options)).contributions.rows(), key=lambda row: (row[1], row[0], row[2])
    )
    threads = list(dict.fromkeys(row[3] for row in rows if row[3]))
    return [
        (name, area, threads.index(key) + 1 if key else None, opens) for name, _, area, key, opens in rows
    ]


def answers_of(path, **options):
    """In order of time, as `bob>ann`."""
    rows = sorted(rows_of(path, **options), key=lambda row: (row[2], row))
    return [f"{source}>{target}" for source, target, _ in rows]


def assert_balanced(tally):
    assert tally.rows + tally.extra == tally.candidates + sum(tally.skipped.values())


class Store:
    """Polls a new source each time, as after a restart."""

    def __init__(self, path=None, **options):
        self.open = lambda: watch(path, ReadOptions(**options))
        self.rows, self.posts, self.cursor, self.tally = set(), set(), None, None

    def poll(self):
        batches = list(self.open().poll(self.cursor))
        for batch in batches:
            self.take(batch)
        return batches

    def take(self, batch):
        if batch.replaces_from is not None:
            self.rows = {row for row in self.rows if row[2] < batch.replaces_from / SECOND}
            self.posts = {post for post in self.posts if post[1] < batch.replaces_from}
        self.posts |= set(batch.contributions.rows())
        self.rows |= in_seconds(batch.interactions)
        self.cursor, self.tally = batch.cursor, batch.tally
        assert_balanced(batch.tally)
        assert batch.tally.candidates >= len(self.rows)

    def assert_equals(self, log):
        assert self.rows == in_seconds(log.interactions)
        assert self.posts == set(log.contributions.rows())
        assert (self.tally.rows, self.tally.skipped) == (log.tally.rows, log.tally.skipped)
