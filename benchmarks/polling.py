"""A poll after one new commit, mail or post, beside the first reading. Both include storing the rows."""

import os
import statistics
import tempfile
from email.utils import formatdate
from pathlib import Path

from benchmarks.measuring import in_own_process, print_table, seconds
from benchmarks.repository import add_commit, make_repository
from monitor.config import Config
from monitor.service import _ingest
from monitor.service._source import open_source
from monitor.store import Pseudonyms, Store

BODY = "A line of the kind that people write to each other on a list, quoted or not.\n" * 25


def mail(number):
    member, parent = number**2 % 1999, f"In-Reply-To: <{number - 1 - number % 2}@example.org>\n"
    return (
        f"From list@example.org Mon Jan  1 00:00:00 2024\nFrom: Given Family{member} <{member}@example.org>\n"
        f"To: list@example.org\nDate: {formatdate(1_200_000_000 + 2000 * number)}\nSubject: Something\n"
        f"Message-ID: <{number}@example.org>\n{parent * (number % 8 > 1)}\n{BODY}\n"
    )


def post(number):
    parent = number - 1 if number % 8 else ""
    head = "id,parent,thread,author,time\n" * (not number)
    return (
        f"{head}{number},{parent},{number // 8},member{number**2 % 19_997},{1_200_000_000 + 200 * number}\n"
    )


def append(path, record, numbers):
    with path.open("a") as file:
        file.writelines(map(record, numbers))
    os.utime(path, (0, path.stat().st_mtime - 60))


def measure(folder, kind, count):
    path = folder / kind
    if kind == "commits":
        make_repository(path, count * 3 // 4)
    else:
        append(path, RECORDS[kind], range(count))
    network = {"name": "polled", "source": {"path": kind}}
    (config,) = Config.model_validate({"networks": [network]}, context={"folder": folder}).networks
    source, polls = open_source(config.source), []
    with Store.open_exclusively(folder / "data") as store:

        def poll():
            assert _ingest.poll(store, config, source, Pseudonyms(None), lambda: True).state == "read through"

        first = seconds(poll)
        for number in range(9):
            if kind == "commits":
                add_commit(path, number)
            else:
                append(path, RECORDS[kind], [count + number])
            polls.append(seconds(poll))
    return first, statistics.median(polls)


RECORDS = {"mails": mail, "posts": post}


def main():
    rows = []
    for kind, usual in (("commits", 30_000), ("mails", 20_000), ("posts", 200_000)):
        for count in (usual, 10 * usual):
            with tempfile.TemporaryDirectory() as folder:
                first, poll = in_own_process(measure, Path(folder), kind, count)
            rows.append(
                (f"{count:,} {kind}", f"{first:.1f} s", f"{poll * 1000:.0f} ms", f"{poll / first:.1%}")
            )
    print_table(("source", "first reading", "a poll", "share"), rows)


if __name__ == "__main__":
    main()
