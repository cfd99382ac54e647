"""Our readers of written dates and of streamed JSON, against the libraries that could take their place."""

import io
import json
import random
import time
from contextlib import suppress
from datetime import UTC, datetime

import ijson
from dateutil import parser

from benchmarks.measuring import print_table
from monitor._errors import InputError
from monitor._times import from_datetime
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._json import records
from monitor.sources._bytes._lines import Text
from monitor.sources._times._dates import parse_date

FORMS = ("%a, %d %b %Y %H:%M:%S +0200", "%d/%b/%y %I:%M %p", "%m/%d/%Y %H:%M", "%B %d, %Y")
SCRAPS = ("23:52", "May", "12", "Sat", "3rd", "1.5", "10:30 pm", "March 2024")
LAX = [
    b'{"messages": [{"id": "1", "content": %s}]}' % value
    for value in (b"NaN", b'"a\ttab"', b'"caf\xe9"')  # as pandas, a script and a Windows editor write them
]


def dateutil_date(text):
    try:
        found = parser.parse(text)
    except (ValueError, OverflowError):
        return None
    return from_datetime(found if found.tzinfo else found.replace(tzinfo=UTC))


def fastest(*works):
    """Each one's result and its least CPU time in three rounds."""
    results, times = [None] * len(works), [float("inf")] * len(works)
    for _ in range(3):
        for index, work in enumerate(works):
            began = time.process_time()
            results[index] = work()
            times[index] = min(times[index], time.process_time() - began)
    return results, times


def dates():
    chance = random.Random(0)
    moments = [datetime.fromtimestamp(chance.randrange(10**9, 17 * 10**8), UTC) for _ in range(20_000)]
    written = [moment.strftime(chance.choice(FORMS)) for moment in moments]
    return fastest(lambda: list(map(dateutil_date, written)), lambda: list(map(parse_date, written)))


def messages():
    message = {"author": {"id": "1", "name": "ann", "roles": []}, "content": "word " * 30, "mentions": []}
    export = json.dumps({"messages": [{"id": str(number), **message} for number in range(200_000)]}, indent=2)
    written = export.encode()
    return fastest(lambda: ijson_ids(written), lambda: our_ids(written))


def ijson_ids(export):
    return [each.get("id") for each in ijson.items(io.BytesIO(export), "messages.item")]


def our_ids(export):
    parts = records(Text(Input.of_bytes("export", export), None))
    return [each.get("id") for part in parts for each in part["messages"]]


def count_read(read, samples):
    count = 0
    for sample in samples:
        with suppress(ijson.JSONError, UnicodeError, InputError):
            count += bool(read(sample))
    return count


def main():
    rows = []
    for name, library, measure in (
        ("20,000 written dates", "dateutil", dates),
        ("a chat export of 200,000 messages", f"ijson ({ijson.backend})", messages),
    ):
        (expected, found), (theirs, ours) = measure()
        if found != expected:
            raise RuntimeError(f"{library} reads {name} differently")
        rows.append((name, library, f"{theirs:.2f} s", f"{ours:.2f} s", f"{ours / theirs:.2f}"))
    print_table(("input", "library", "its time", "ours", "ratio"), rows)
    huge = b'{"messages": [{"content": "' + b"x" * 40_000_000 + b'"}]}'
    dating, streaming = (dateutil_date, parse_date), (ijson_ids, our_ids)
    print_table(
        ("", "library", "ours"),
        [
            (
                f"dates made of {len(SCRAPS)} scraps that name no day",
                *(count_read(each, SCRAPS) for each in dating),
            ),
            (f"read of {len(LAX)} exports in lax JSON", *(count_read(each, LAX) for each in streaming)),
            ("held in memory, of 1 message of 40 MB", *(count_read(each, [huge]) for each in streaming)),
        ],
    )


if __name__ == "__main__":
    main()
