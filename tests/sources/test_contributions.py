"""Who did something, where and in which thread, whether or not it answered anyone."""

import random

import pytest

from monitor._times import SECOND
from monitor.sources import ReadOptions, parse_push, read
from tests.sources.logs import T0, Store, lines, posts_of, random_rows
from tests.sources.platforms.test_mail import mail
from tests.sources.repositories import Repository


@pytest.mark.parametrize("name", ["area", "Tag", "category", "channel", "label"])
def test_a_table_s_posts_have_the_area_in_its_column(write, name):
    rows = [
        ("ann", 1, "ui", T0),
        ("bob", 1, "", T0 + 1),
        ("ci[bot]", 1, "", T0 + 2),
        ("bob", 2, "db", T0 + 3),
    ]
    path = write("posts.csv", f"author,thread,{name},time\n" + lines(rows))
    assert posts_of(path) == [("ann", "ui", 1, True), ("bob", "ui", 1, False), ("bob", "db", 2, True)]


def test_any_column_may_be_named_as_the_area_and_may_hold_several(write):
    path = write("posts.csv", f"author,thread,parts,time\nann,1,\"['ui', 'db']\",{T0}\n")
    assert posts_of(path, columns=("area=parts",)) == [("ann", "db", 1, True), ("ann", "ui", 1, True)]


def test_replies_stand_in_the_thread_of_their_root_which_may_be_missing(write):
    rows = [(1, "", "ann"), (2, 1, "bob"), (3, 2, "cat"), (4, 99, "dan"), (5, 99, "eve")]
    path = write("posts.csv", "id,parent,author,time\n" + lines((*row, T0 + row[0]) for row in rows))
    assert [post[2:] for post in posts_of(path)] == [
        (1, True),
        (1, False),
        (1, False),
        (2, False),
        (2, False),
    ]


def test_a_thread_whose_first_row_has_a_missing_parent_has_no_opener(write):
    path = write("posts.csv", f"id,parent,thread,author,time\n2,1,7,bob,{T0}\n3,2,7,cat,{T0 + 1}\n")
    assert posts_of(path) == [("bob", "", 1, False), ("cat", "", 1, False)]


def test_a_pair_contributes_for_its_source_or_if_undirected_for_both(write):
    path = write("log.csv", f"from,to,channel,time\nann,bob,ui,{T0}\n")
    assert posts_of(path) == [("ann", "ui", None, False)]
    assert posts_of(path, undirected=True) == [("ann", "ui", None, False), ("bob", "ui", None, False)]


def test_a_pair_that_reaches_no_one_is_still_a_contribution(write):
    path = write("log.csv", f"author,reply_to_user,time\nann,,{T0}\nbob,bob,{T0 + 1}\ncat,ci[bot],{T0 + 2}\n")
    assert [post[0] for post in posts_of(path)] == ["ann", "bob", "cat"]


def test_a_push_has_areas_too():
    log = parse_push(f"source,target,area,time\nann,bob,ui,{T0}".encode(), "", ReadOptions())
    assert [row[:3] for row in log.contributions.rows()] == [("ann", T0 * SECOND, "ui")]


def test_a_lone_maintainer_s_repository_has_contributions_by_folder_and_opens_nothing(tmp_path):
    repository = Repository(tmp_path)
    repository.commit("ann", "README", "src/ui/a", "src/ui/b")
    repository.commit("ann", *(f"vendor/{number}" for number in range(31)))
    assert posts_of(tmp_path) == [("ann@x", area, None, False) for area in (".", "src/ui", "")]
    assert not len(read(tmp_path).interactions)


def test_co_authors_and_reviewers_have_a_hand_in_a_commit(tmp_path):
    Repository(tmp_path).commit("ann", "ui/a", message="A\n\nCo-authored-by: B <bob@x>\nAcked-by: C <cat@x>")
    assert posts_of(tmp_path) == [(f"{name}@x", "ui", None, False) for name in ("ann", "bob", "cat")]


def test_list_mail_opens_threads_in_the_area_of_its_list(write):
    box = mail(1, "ann@x", None, "List-Id: Dev <dev.x>") + mail(2, "bob@x", 1, "List-Id: <dev.x>")
    assert posts_of(write("list", box)) == [("ann@x", "dev.x", 1, True), ("bob@x", "dev.x", 1, False)]


@pytest.mark.parametrize("recipients", [1, 60])
def test_personal_mail_opens_no_thread(write, recipients):
    to = ", ".join(f"p{number}@x" for number in range(recipients))
    assert posts_of(write("inbox", mail(1, "ann@x", None, f"To: {to}"))) == [("ann@x", "", None, False)]


@pytest.mark.parametrize("subject", ["Re: help", "[dev] RE: help", "AW: help"])
def test_an_answer_that_has_lost_its_parent_s_id_opens_no_thread(write, subject):
    box = mail(1, "ann@x", None, "Subject: Release") + mail(2, "bob@x", None, f"Subject: {subject}")
    assert posts_of(write("list", box)) == [("ann@x", "", 1, True), ("bob@x", "", None, False)]


@pytest.mark.parametrize(
    "header", ["from,to,area,time", "author,thread,area,time", "author,reply_to_user,x,time"]
)
def test_contributions_that_arrive_in_pieces_equal_those_read_at_once(write, header):
    chance = random.Random(header)
    rows = [
        (a, chance.choice([b, b, a, ""]), chance.choice("uvw"), time)
        for a, b, time in random_rows(90, members=5)
    ]
    chance.shuffle(rows)
    store = Store(path := write("log.csv", header + "\n"))
    for start in range(0, 90, 30):
        write("log.csv", lines(rows[start : start + 30]), append=True)
        store.poll()
        assert store.posts == set(read(path).contributions.rows()) != set()
