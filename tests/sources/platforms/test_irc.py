import pytest

from monitor._errors import InputError
from monitor.sources import read
from tests.sources.logs import T0, answers_of, posts_of, rows_of

SAID = [
    ("@ann", "how do I start"),
    ("bob", "Ann: read the guide"),
    ("cy", "note: it is long"),
    ("Ann", "bob, thanks a lot"),
]
LOGS = {
    "club.log": ("2024-03-09T15:00:00  *** dee has joined\n", "2024-03-09T16:0{}:00  <{}> {}\n"),
    "irssi/club.log": ("--- Log opened Sat Mar 09 15:00:00 2024\n", "16:0{} <{}> {}\n"),
    "club/2024-03-09.log": ("[15:00:00] *** Joins: dee\n", "[16:0{}:00] <{}> {}\n"),
    "2024/03/09/club.txt": ("", "[16:0{}] <{}> {}\n"),
    "weechat/club.txt": ("", "2024-03-09 16:0{}:00\t{}\t{}\n"),
    "joins/club.txt": ("2024-03-09 15:00:00\t-->\tdee has joined\n", "2024-03-09 16:0{}:00\t{}\t{}\n"),
}


def log(name):
    first, line = LOGS[name]
    return {name: first + "".join(line.format(minute, *said) for minute, said in enumerate(SAID))}


EXPORT = log("irssi/club.log")


@pytest.mark.parametrize("name", LOGS)
def test_a_line_answers_the_nick_that_it_begins_with(export, name):
    assert rows_of(folder := export(log(name))) == {("bob", "Ann", T0 + 60), ("Ann", "bob", T0 + 180)}
    assert {post[1:] for post in posts_of(folder)} == {("club", None, False)}


def test_where_no_one_is_addressed_lines_answer_in_turn_across_days(export):
    files = {
        "club.2024-03-09.log": "23:59 <ann> hi\n",
        "club.2024-03-10.log": "00:01 < bob> hi\n00:02  * cy waves\n",
    }
    assert answers_of(export(files)) == ["bob>ann", "cy>bob"]


def test_a_log_without_any_date_is_refused(write):
    with pytest.raises(InputError, match="IRC log without dates"):
        read(write("club.log", "10:00 <ann> hi\n"))


def test_times_and_two_names_between_tabs_are_still_pairs(write):
    assert answers_of(write("log", "2024-03-09 16:00:00\tann\tBob Van Dyke\n")) == ["ann>Bob Van Dyke"]
