"""A fault of the source is reported as one, and never as news of the community."""

import gzip
import os

import pytest

from monitor._errors import InputError
from monitor._times import DAY, SECOND, WEEK, format_time
from monitor.config import load_config
from monitor.service import check
from tests.lives import WINDOW, moves, phases
from tests.stored import append_rows

INFANCY, ACTIVE, MATURE = phases()
RECENT = [row for row in ACTIVE if row[2] > ACTIVE[-1][2] - 4 * WINDOW]
EVERYTHING = [{"webhook": "http://127.0.0.1:1/", "events": ["transition", "source_down", "source_up"]}]


@pytest.fixture
def live(bench):
    """An active community on the wall clock, whose last row has just come."""
    bench.configure({"clock": "wall"}, alerts=EVERYTHING)
    bench.now = RECENT[-1][2] + SECOND
    assert bench.round(RECENT).stage == "active"
    return bench


def append(bench, text):
    with bench.log.open("a") as file:
        file.write(text)


def kinds(bench):
    return [alert["kind"] for alert in bench.alerts]


@pytest.mark.parametrize(
    ("line", "reason"),
    [("17,ann,bo,{}\n", "malformed"), ("ann,bo,day {:.4}\n", "bad_time"), ("ann,,{}\n", "missing_member")],
)
def test_an_export_that_changes_its_format_is_broken_until_it_is_mended(live, line, reason):
    before = live.round().snapshots
    for _ in range(3):  # two rows in a poll are a few bad lines, but not poll after poll
        append(live, 2 * line.format(format_time(live.now)))
        live.round()
    live.now += 3 * WINDOW
    assert live.round().snapshots == live.round().snapshots == before
    assert reason in live.status.source_error
    assert f"log.csv line {len(RECENT) + 6}" in live.status.source_error
    assert kinds(live) == ["source_down"]
    with pytest.raises(InputError, match="newest records are unreadable"):
        list(check(load_config(live.config), live.now))

    assert len(live.round(row for row in MATURE if row[2] < live.now).snapshots) == len(before) + 12
    assert live.status.source_error is None
    assert kinds(live)[-1] == "source_up"
    assert "dormant" not in str(live.told())


def test_reading_a_broken_source_again_does_not_make_it_sound(live):
    append(live, "17,ann,bo,today\n" * 9)
    live.round()
    with live.service() as service, service.store.writing() as stored:
        stored.network("forum").ask_to_read_again()
    live.round()
    assert "newest records are unreadable" in live.status.source_error


def test_posts_which_are_read_whole_are_judged_on_their_new_records_too(bench):
    posts = "".join(f"{time // SECOND},t{time % 7},{author}\n" for author, _, time in RECENT[:300])
    bench.log.write_text("time,thread,author\n" + posts)
    bench.round()
    append(bench, "1700000000,t1,ann,one more\n" * 20)
    bench.round()
    assert "newest records are unreadable" in bench.status.source_error


def test_each_bad_line_is_logged_with_its_place_and_breaks_nothing(live, caplog):
    caplog.set_level("INFO")
    for place in (2, 3):
        append(live, "garbage\n")
        live.round()
        assert f"log.csv line {len(RECENT) + place}" in caplog.text
    assert (live.status.source_error, live.status.report.input.skipped["malformed"]) == (None, 2)


def test_a_log_that_always_had_many_bad_lines_is_not_broken_by_a_few_more(bench):
    bench.round((a, b if index % 3 else "", time) for index, (a, b, time) in enumerate(RECENT[:600]))
    bench.round(("ann", "", time) for _, _, time in RECENT[600:608])
    assert bench.status.source_error is None


@pytest.mark.parametrize("emptied", [True, False])
def test_a_sudden_silence_is_a_doubt_about_the_source_before_it_is_dormancy(live, emptied):
    if emptied:
        live.log.write_bytes(b"")
    assert live.pass_time(3 * WEEK).stage == "active"
    assert "gone quiet all at once" in live.status.source_error
    assert kinds(live) == ["source_down"]
    assert live.pass_time(7 * WEEK).stage == "dormant"
    assert (kinds(live)[0], live.told()[-1]) == ("source_down", ("active", "dormant"))


def test_a_community_that_fades_or_was_long_dead_raises_no_doubt(live, tmp_path_factory):
    for week in range(1, 11):
        live.now += WEEK
        report = live.round([("ann", "bo", live.now - DAY), ("bo", "ann", live.now - week * SECOND)])
    assert (report.stage, kinds(live)) == ("dormant", ["transition"])

    old = type(live)(tmp_path_factory.mktemp("old"))
    old.configure({"clock": "wall"}, alerts=EVERYTHING)
    old.now = live.now
    assert old.round(RECENT).stage == old.pass_time(WEEK).stage == "dormant"
    assert (old.status.source_error, old.alerts) == (None, [])


def test_one_failed_round_is_no_outage_and_receivers_hear_only_what_they_ask_for(live):
    live.configure({"clock": "wall"}, alerts=[*EVERYTHING, {"webhook": "http://127.0.0.1:1/transitions"}])
    for failing_rounds, expected in ((1, []), (3, ["source_down", "source_up"])):
        live.log.rename(live.folder / "away")
        for _ in range(failing_rounds):
            live.round()
        (live.folder / "away").rename(live.log)
        live.round()
        assert kinds(live) == expected


@pytest.mark.parametrize("clock", ["data", "wall"])
def test_a_packed_file_that_is_still_being_copied_is_waited_for(bench, clock):
    append_rows(bench.log, INFANCY + ACTIVE)
    packed, copy = gzip.compress(bench.log.read_bytes()), bench.folder / "log.csv.gz"
    bench.configure({"source": {"path": copy.name}, "clock": clock})
    bench.now = INFANCY[0][2] if clock == "wall" else bench.now
    copy.write_bytes(packed[:900])
    bench.round()
    assert bench.status.rounds == 0
    bench.now = ACTIVE[-1][2]
    copy.write_bytes(packed)
    os.utime(copy, (0, 0))
    assert (moves(bench.round()), bench.alerts) == ([("infancy", "active")], [])


@pytest.mark.parametrize("clock", ["data", "wall"])
def test_the_backfill_of_a_network_that_began_empty_is_history(bench, clock):
    bench.configure({"clock": clock})
    bench.now = INFANCY[0][2]
    bench.round([])
    bench.now = ACTIVE[-1][2] + SECOND
    assert (moves(bench.round(INFANCY + ACTIVE)), bench.alerts) == ([("infancy", "active")], [])
    bench.now = MATURE[-1][2]
    bench.round(MATURE)
    assert bench.told() == [("active", "mature")]


def test_the_rest_of_a_log_whose_beginning_was_loaded_first_is_history(bench):
    bench.configure({"clock": "wall"})
    bench.now = ACTIVE[-1][2] + SECOND
    assert bench.round(INFANCY[: len(INFANCY) * 2 // 3]).stage == "dormant"
    assert (bench.round(INFANCY + ACTIVE).stage, bench.alerts) == ("active", [])


def test_a_rotation_out_of_sight_is_said_but_an_export_that_is_written_anew_is_not(bench, caplog):
    bench.round(RECENT[:100])
    bench.log.unlink()
    assert bench.round(RECENT[:150][::-1]).input.notes == ()
    (bench.folder / "old").mkdir()
    bench.log.rename(bench.folder / "old" / "log.csv")
    (note,) = bench.round(RECENT[200:600]).input.notes
    assert "were not read" in note
    assert note in caplog.text
