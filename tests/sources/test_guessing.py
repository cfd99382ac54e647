"""What is no table of members is refused, with its likely cause and no advice that cannot help."""

import json

import pytest

from monitor._errors import InputError
from monitor.sources import read
from tests.sources.logs import T0, lines, pairs_of, random_rows, rows_of

SAID = [
    "how do I start",
    "read the guide first",
    "thanks",
    "I had that too, and it went away",
    "try it again",
]
CHAT = [(T0 + index, "ann bob cy".split()[index % 3], said) for index, said in enumerate(SAID)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            "who,what,time\n" + lines((name, said.replace(",", ""), time) for time, name, said in CHAT),
            "holds sentences",
        ),
        ("from,to,date\n09:00,10:30,2024-03-13\n10:30,11:00,2024-03-14\n", "holds times"),
        (f"user,mentioned,time\nann,true,{T0}\nbob,false,{T0}\n", "holds flags"),
        ("who,pinned,time\n" + lines((name, time % 2, time) for time, name, _ in CHAT), "holds flags"),
        (
            "who,edit_at,time\n" + lines((name, time % 2 * time, time) for time, name, _ in CHAT),
            "holds times",
        ),
        (
            "".join(
                f"Wed 23:5{time % 10} | {name} says {said}\n".replace("|", "-") for time, name, said in CHAT
            ),
            "running text",
        ),
        (
            "author,time,text\n" + lines((name, time, said.replace(",", "")) for time, name, said in CHAT),
            "no column says whom",
        ),
        ("likes,shares,time\n" + lines((time % 7, time % 3, time) for time, _, _ in CHAT), "holds counts"),
    ],
    ids=[
        "sentences",
        "times",
        "words as flags",
        "digits as flags",
        "numeric times",
        "prose",
        "no target",
        "counts",
    ],
)
def test_would_be_members_that_are_none_are_refused_without_advice_on_columns(write, content, cause):
    with pytest.raises(InputError, match=cause) as refused:
        read(write("log.txt", content))
    assert "--columns" not in str(refused.value)


def test_two_columns_that_are_mostly_equal_are_not_taken_for_both_ends(write):
    rows = lines((name, 0, 0, time) for time, name, _ in CHAT)
    with pytest.raises(InputError, match="cannot tell"):
        read(write("log.csv", "by_whom,unread,seen,time\n" + rows))


@pytest.mark.parametrize("header", ["paying account,paid account", "first_num,second_num"])
def test_numbered_members_are_no_counts(write, header):
    assert pairs_of(write("log.csv", f"{header},time\n1,2,{T0}\n2,3,{T0}\n")) == [("1", "2"), ("2", "3")]


def test_long_names_are_members_and_the_user_has_the_last_word(write):
    names = [("Ann Marie van der Berg", "Bank of the West"), ("Bob de la Cruz", "Ann Marie van der Berg")]
    assert pairs_of(write("a.tsv", lines(((*pair, T0) for pair in names), "\t"))) == names
    hours = write("b.csv", f"from,to,time\n09:00,10:30,{T0}\n")
    assert pairs_of(hours, columns=("source=from", "target=to")) == [("09:00", "10:30")]


@pytest.mark.parametrize("form", ["json", "csv"])
def test_files_of_one_record_have_their_columns_chosen_together(write, tmp_path, form):
    rows = random_rows(30)
    for index, (source, target, time) in enumerate(rows):
        record = {"user_id": source[6:], "user_name": source, "reply_to_user_name": target, "time": time}
        write(f"{index}.{form}", json.dumps(record) if form == "json" else lines([record, record.values()]))
    assert rows_of(tmp_path) == set(rows)
