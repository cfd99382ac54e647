"""How much longer `read` takes for a folder with a file for each post than for the same posts in one file."""

import argparse
import json
import random
import tempfile
import time
from datetime import UTC, datetime
from email.utils import format_datetime
from pathlib import Path

from benchmarks.measuring import print_table
from monitor.sources import read

TEXT = "Some words of a post. " * 15


def posts(count):
    """Threads of ten. Each post is its author, its thread, its number there, its parent's, and its time."""
    chance = random.Random(0)
    for index in range(count):
        thread, number = divmod(index, 10)
        sent = datetime.fromtimestamp(1_600_000_000 + 9_000 * index, UTC)
        yield int(300 * chance.random() ** 2), thread, number + 1, number and chance.randint(1, number), sent


def discourse(user, thread, number, parent, sent):
    place = {"topic_id": thread, "post_number": number, "reply_to_post_number": parent or None}
    author = {"user_id": user, "username": f"member{user}"}
    return json.dumps({**author, **place, "created_at": sent.isoformat(), "cooked": TEXT}) + "\n"


def mail(user, thread, number, parent, sent):
    reply = f"In-Reply-To: <{thread}.{parent}@example.org>\n" if parent else ""
    return (
        f"From member Sun Sep 13 12:00:00 2020\nFrom: member{user}@example.org\n"
        f"Date: {format_datetime(sent)}\nMessage-ID: <{thread}.{number}@example.org>\n{reply}\n{TEXT}\n\n"
    )


def record(user, thread, number, parent, sent):
    fields = {"author": f"member{user}", "thread": thread, "time": sent.isoformat(), "text": TEXT}
    return json.dumps(fields) + "\n"


def row(user, thread, number, parent, sent):
    return f"member{user},{thread},{sent.isoformat()},{TEXT}\n"


FORMS = {
    "Discourse": ("", discourse),
    "mail": ("", mail),
    "JSON of no known platform": ("", record),
    "CSV": ("author,thread,time,text\n", row),
}


def cpu_seconds(path):
    began = time.process_time()
    read(path)
    return time.process_time() - began


def compare(header, written, place, repeats):
    one, folder = place / "together", place / "apart"
    one.write_text(header + "".join(written))
    folder.mkdir()
    for number, post in enumerate(written):
        (folder / f"{number:07}").write_text(header + post)
    if list(read(one).interactions.rows()) != list(read(folder).interactions.rows()):
        raise RuntimeError("the folder and the file were read differently")
    rounds = [(cpu_seconds(one), cpu_seconds(folder)) for _ in range(repeats)]
    together, apart = map(min, zip(*rounds, strict=True))
    return f"{together:.2f} s", f"{apart:.2f} s", f"{apart / together:.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--posts", type=int, default=5_000)
    parser.add_argument("--repeats", type=int, default=15, help="the fastest counts")
    given = parser.parse_args()
    rows = []
    for name, (header, write) in FORMS.items():
        with tempfile.TemporaryDirectory() as place:
            written = [write(*post) for post in posts(given.posts)]
            rows.append((name, *compare(header, written, Path(place), given.repeats)))
    print_table((f"{given.posts:,} posts", "one file", "a file each", "ratio"), rows)


if __name__ == "__main__":
    main()
