import pytest

from monitor._errors import InputError
from monitor._times import SECOND, parse_time
from monitor.sources import read
from tests.sources.logs import answers_of, posts_of, rows_of

EXPORT = {
    "Club.txt": """13/03/2024, 08:55 - Messages and calls are end-to-end encrypted.
13/03/2024, 08:56 - Ann Lee changed the subject from "a: b" to "Club"
13/03/2024, 09:00 - Ann Lee: we meet at
23:52 sharp: bring food
13/03/2024, 09:00 - \u202a+49 151 2345678\u202c: fine
13/03/2024, 09:00 - Cy: <Media omitted>
14/03/2024, 10:00 - Bob: and you,
@491512345678 and @\u2068Ann Lee\u2069?
22/03/2024, 10:00 - Cy: a new week
"""
}


def test_a_message_answers_the_one_before_unless_it_names_someone_or_a_week_has_passed(export):
    phone, log = "+49 151 2345678", read(folder := export(EXPORT))
    assert answers_of(folder) == [f"{phone}>Ann Lee", f"Cy>{phone}", f"Bob>{phone}", "Bob>Ann Lee"]
    assert log.tally.skipped == {"notice": 2, "opener": 2}
    assert any("answer the one before it in its channel" in note for note in log.tally.notes)
    assert {post[1:] for post in posts_of(folder)} == {("Club", None, False)}


@pytest.mark.parametrize(
    "stamp",
    [
        "3/13/24, 9:05\u202fPM -",
        "13.03.24, 21:05 -",
        "13/3/2024 9:05 p.\xa0m. -",
        "2024-03-13, 21:05 -",
        "[13/03/2024, 21:05:00]",
        "13/03/2024 21:05:00:",
        "[13.3.2024 klo 21.05.00]",
        "[2024/3/13 下午9:05:00]",
        "2024. 3. 13. 오후 9:05 -",
        "١٣/٣/٢٠٢٤، ٩:٠٥ م -",  # noqa: RUF001
    ],
)
def test_dates_are_read_in_the_phone_s_locale(write, stamp):
    path = write("chat.txt", f"{stamp} Ann:\xa0a\r\n{stamp} Bob: b\r\n")
    assert rows_of(path) == {("Bob", "Ann", parse_time("2024-03-13T21:05") / SECOND)}
    assert {post[1] for post in posts_of(path)} == {""}


def test_on_ios_the_group_is_no_member_but_a_picture_is_a_message(write):
    said = [
        "[{}] Club: \u200eMessages are encrypted.",
        "[{}] ~\u202fAnn: hi",
        "\u200e[{}] Bob: \u200eimage omitted",
    ]
    assert answers_of(
        write("_chat.txt", "\n".join(line.format("13/03/2024, 09:00:10") for line in said))
    ) == ["Bob>Ann"]


def test_the_group_is_no_member_where_an_editor_has_dropped_the_marks(write):
    said = ["Club: Messages and calls are end-to-end encrypted.", "Ann: hi", "Bob: hi"]
    path = write("_chat.txt", "".join(f"[13/03/2024, 09:00:10] {line}\n" for line in said))
    assert answers_of(path) == ["Bob>Ann"]


def test_an_open_order_of_day_and_month_is_asked_for(write):
    with pytest.raises(InputError, match="--day-first"):
        read(write("chat.txt", "01/02/2024, 09:00 - Ann: a\n01/02/2024, 09:01 - Bob: b\n"))
