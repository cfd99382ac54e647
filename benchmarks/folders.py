"""How much longer `read` takes for a folder with a file for each post than for the same posts in one file."""

import argparse
import json
import random
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.measuring import print_table
from monitor.sources import read


def discourse_posts(count):
    """Topics of ten posts, with the keys that the reader uses and a paragraph of text."""
    chance = random.Random(0)
    for number in range(count):
        user, place = int(300 * chance.random() ** 2), number % 10
        yield {
            "id": number,
            "user_id": user,
            "username": f"member{user}",
            "topic_id": number // 10,
            "post_number": place + 1,
            "reply_to_post_number": chance.randint(1, place) if place > 1 else None,
            "created_at": datetime.fromtimestamp(1_600_000_000 + 9_000 * number, UTC).isoformat(),
            "cooked": "<p>" + "Some words of a post. " * 15 + "</p>",
        }


def plain_posts(count):
    """Of no known platform, so that their columns have to be found."""
    for post in discourse_posts(count):
        keys = {"author": "username", "thread": "topic_id", "time": "created_at", "text": "cooked"}
        yield {name: post[key] for name, key in keys.items()}


def cpu_seconds(path):
    began = time.process_time()
    read(path)
    return time.process_time() - began


def compare(posts, place, repeats):
    one, folder = place / "posts.json", place / "posts"
    one.write_text(json.dumps(posts))
    folder.mkdir()
    for number, post in enumerate(posts):
        (folder / f"{number:07}.json").write_text(json.dumps(post))
    if list(read(one).interactions.rows()) != list(read(folder).interactions.rows()):
        raise RuntimeError("the folder and the file were read differently")
    rounds = [(cpu_seconds(one), cpu_seconds(folder)) for _ in range(repeats)]
    together, apart = map(min, zip(*rounds, strict=True))
    return f"{together:.2f} s", f"{apart:.2f} s", f"{apart / together:.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--posts", type=int, default=5_000)
    parser.add_argument("--repeats", type=int, default=5, help="the fastest counts")
    given = parser.parse_args()
    rows = []
    for name, posts in (("Discourse", discourse_posts), ("no known platform", plain_posts)):
        with tempfile.TemporaryDirectory() as place:
            rows.append((name, *compare(list(posts(given.posts)), Path(place), given.repeats)))
    print_table((f"{given.posts:,} posts", "one file", "a file each", "ratio"), rows)


if __name__ == "__main__":
    main()
