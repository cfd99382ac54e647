import gzip
import json
import random
import time

import pytest

from monitor._errors import InputError
from monitor.sources import read, watch
from monitor.sources._bytes import _inputs
from monitor.sources._tables import _line_table
from monitor.sources._watching import _tail
from tests.sources.logs import T0, Store, lines, random_rows

ROWS = random_rows(60)
HEADER = "source,target,time\n"
TEXTS = {
    "csv": (HEADER + lines(ROWS) + f"a,a,{T0}\n").encode(),
    "utf-16": ("time,from,to\n" + lines((t, a, b + "é") for a, b, t in ROWS))
    .replace("\n", "\r\n")
    .encode("utf-16"),
    "quotes": ("from,to,time,text\n" + lines((*row, '"one\ntwo, ""three""\n"') for row in ROWS)).encode(),
    "no final newline": lines(((time, a, b) for a, b, time in ROWS), " ").rstrip().encode(),
    "jsonl": "".join(json.dumps({"from": a, "to": b, "ts": time}) + "\n" for a, b, time in ROWS).encode(),
    "posts": ("time,thread,author\n" + lines((time, time % 3, a) for a, _, time in ROWS)).encode(),
}


@pytest.mark.parametrize("form", TEXTS)
@pytest.mark.parametrize("fresh", [True, False])
def test_a_file_cut_anywhere_and_fed_across_restarts_equals_reading_it_at_once(write, form, fresh):
    text = TEXTS[form]
    cuts = sorted(random.Random(form).sample(range(200, len(text)), 15))
    store = Store(path := write("log", ""))
    assert store.poll() == []
    for start, end in zip([0, *cuts], cuts, strict=False):
        write("log", text[start:end], append=True, fresh=fresh)
        store.poll()
    write("log", text[cuts[-1] :], append=True)
    store.poll()
    store.assert_equals(read(path))


def test_a_half_written_line_waits_for_its_end(write):
    store = Store(write("log.csv", f"time,from,to\n{T0},ann,bob\n{T0},ann,ca", fresh=True))
    store.poll()
    assert (store.rows, store.tally.rows) == ({("ann", "bob", T0)}, 1)
    write("log.csv", "t\n", append=True, fresh=True)
    [batch] = store.poll()
    assert (batch.interactions.rows(), batch.replaces_from) == ([("ann", "cat", T0 * 10**6)], None)


def test_a_writer_that_puts_the_newline_first_causes_no_replacement(write):
    store = Store(write("log.csv", HEADER.strip()))
    for row in ROWS[:4]:
        write("log.csv", "\n" + lines([row]).strip(), append=True)
        assert [batch.replaces_from for batch in store.poll()] == [None]
    assert (store.rows, store.tally.rows) == (set(ROWS[:4]), 4)


def test_an_export_that_is_written_again_keeps_its_unfinished_last_line(write):
    store = Store(write("log.csv", lines(ROWS).strip()))
    store.poll()
    for fresh in True, False:
        write("log.csv", lines(ROWS).strip(), fresh=fresh)
        assert store.poll() == []


def test_a_log_may_run_on_steadily_into_the_future(write):
    today = int(time.time())
    store = Store(path := write("log.csv", lines(ROWS)))
    for days in 20, 40, 60, 900:
        write("log.csv", lines([("a", "b", today + days * 86_400)]), append=True)
        store.poll()
    assert store.tally.skipped == {"absurd_time": 1}
    store.assert_equals(read(path))


def test_a_poll_with_nothing_new_opens_no_file(write, monkeypatch):
    store = Store(write("log.csv", lines(ROWS)))
    store.poll()
    monkeypatch.setattr(_inputs.Input, "open", None)
    assert store.poll() == []


@pytest.mark.parametrize("rotated", ["log.csv.1", "log.csv-20240301.gz"])
def test_rows_written_just_before_a_rotation_are_found(write, rotated):
    store = Store(write("log.csv", "target,source,time\n" + lines((b, a, t) for a, b, t in ROWS[:20])))
    store.poll()
    old = write("log.csv", lines((b, a, t) for a, b, t in ROWS[20:30]), append=True).read_bytes()
    write(rotated, gzip.compress(old) if rotated.endswith("gz") else old)
    write("log.csv", lines((b, a, t) for a, b, t in ROWS[30:]))
    store.poll()
    assert (store.rows, store.tally.rows) == (set(ROWS), len(ROWS))


@pytest.mark.parametrize("then", [ROWS[30:35], ROWS[30:], ROWS[::-1], ROWS[:10]])
def test_a_truncated_or_rewritten_file_loses_no_history(write, then):
    store = Store(write("log.csv", HEADER + lines(ROWS[:30])))
    store.poll()
    for content in "", HEADER + lines(then):
        write("log.csv", content)
        store.poll()
    assert store.rows == {*ROWS[:30], *then}


def test_a_change_in_the_middle_that_keeps_the_size_is_seen(write):
    store = Store(path := write("log.csv", lines([*ROWS[:30], ("ann", "bob", T0), *ROWS[30:]])))
    store.poll()
    write("log.csv", path.read_text().replace("ann", "cat"))
    store.poll()
    assert ("cat", "bob", T0) in store.rows


def test_new_options_do_not_replace_what_the_file_no_longer_holds(write):
    store = Store(path := write("log.csv", HEADER + lines(ROWS[:30])))
    store.poll()
    write("log.csv", HEADER + lines(ROWS[30:]))
    store.open = Store(path, bots=("member1",)).open
    store.poll()
    assert store.rows == {*ROWS[:30], *(row for row in ROWS[30:] if "member1" not in row)}


def test_a_file_renamed_in_a_watched_folder_is_not_counted_twice(write, tmp_path):
    store = Store(tmp_path)
    assert store.poll() == []
    path = write("log.csv", HEADER + lines(ROWS[:20]))
    store.poll()
    path.rename(tmp_path / "old.csv")
    write("log.csv", HEADER + lines(ROWS[20:]))
    assert [len(batch.interactions) for batch in store.poll()] == [40]
    store.assert_equals(read(tmp_path))


def test_a_packed_file_is_waited_for_while_it_is_written(write):
    packed = gzip.compress(lines(ROWS).encode())
    store = Store(write("log.gz", packed[:100], fresh=True))
    assert store.poll() == []
    write("log.gz", packed[:100])
    with pytest.raises(InputError, match="cut short"):
        store.poll()


def test_a_backfill_comes_in_bounded_batches_and_goes_on_after_any_of_them(write, monkeypatch):
    monkeypatch.setattr(_line_table, "BLOCK_BYTES", 150)
    monkeypatch.setattr(_tail, "BATCH_ROWS", 10)
    store, sizes = Store(path := write("log.csv", HEADER + lines(ROWS))), []
    while batch := next(store.open().poll(store.cursor), None):
        store.take(batch)
        sizes.append(len(batch.interactions))
    assert (sum(sizes), max(sizes) <= 17) == (len(ROWS), True)
    store.assert_equals(read(path))


def test_mostly_unreadable_input_is_an_error_and_delivers_nothing(write):
    with pytest.raises(InputError, match="unreadable"):
        next(watch(write("log.csv", HEADER + lines(ROWS[:2]) + "a,b,never\n" * 9)).poll(None))


@pytest.mark.parametrize("form", ["csv", "posts"])
def test_a_cursor_holds_no_name_and_has_a_version(write, form):
    store = Store(write("member0.csv", TEXTS[form]))
    store.poll()
    assert b"member" not in store.cursor
    store.cursor = store.cursor.replace(b'"version":2', b'"version":3')
    with pytest.raises(InputError, match="newer nop-monitor"):
        store.poll()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
@pytest.mark.parametrize("at_once", [True, False])
@pytest.mark.parametrize(
    ("damage", "told"),
    [("x" * 3_000_000 + "\n", "is longer than the limit of 1 MiB"), ("\0" * 4096, "begins with 4,096 NUL")],
    ids=["long line", "hole"],
)
def test_a_damaged_line_is_counted_with_its_place_and_later_rows_are_read(
    write, damage, told, at_once, encoding
):
    pieces = [
        "\ufeff" + HEADER + lines(ROWS[:20]),
        damage[:-9],
        damage[-9:] + lines(ROWS[20:40]),
        lines(ROWS[40:]),
    ]
    store, examples = Store(write("log.csv", "")), []
    for piece in ["".join(pieces)] if at_once else pieces:
        write("log.csv", piece.encode(encoding), append=True)
        examples += [batch.tally.examples.get("malformed", "") for batch in store.poll()]
    assert (store.rows, store.tally.skipped) == (set(ROWS), {"malformed": 1})
    assert f"log.csv line 22: {told}" in "".join(examples)
