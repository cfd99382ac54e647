from datetime import UTC, datetime
from xml.etree import ElementTree

import pytest

from monitor._errors import InputError
from monitor.sources import read
from tests.sources.logs import T0, Store, answers_of, lines, posts_of, rows_of
from tests.sources.platforms.records import at

EXPORT = {
    "Posts.csv": "Id,PostTypeId,ParentId,OwnerUserId,Tags,CreationDate\n"
    + lines(
        [
            (1, 1, "", "7.0", "<ale><hops>", at(0)),
            (2, 2, "1.0", "8.0", "", at(1)),
            (3, 2, "1.0", "", "", at(2)),
        ]
    ),
    "Comments.csv": "Id,PostId,UserId,CreationDate\n" + lines([(1, 2, 9, at(3)), (2, 1, -1, at(4))]),
    "Votes.csv": f"Id,PostId,VoteTypeId,UserId,CreationDate\n1,1,5,6,{at(5)}\n",
}


def test_comments_in_csv_are_joined_to_their_posts_and_votes_are_no_comments(export):
    assert answers_of(folder := export(EXPORT)) == ["8>7", "9>8"]
    assert read(folder).tally.skipped == {"opener": 1, "anonymous": 1, "bot": 1}


def test_all_posts_under_a_question_have_its_tags(export):
    posts = [(name, tag, 1, name == "7") for name in "789" for tag in ("ale", "hops")]
    assert posts_of(export(EXPORT)) == posts


@pytest.mark.parametrize("padding", [0, *range(262_000, 262_005)])
def test_characters_that_xml_forbids_do_not_stop_a_dump(write, padding):
    body = "x" * padding + "&#x0E;&#1;&#xA;" * 9 + "\x0e"
    asked = f'<row Id="1" OwnerUserId="7" CreationDate="{at(0)}" Body="{body}"/>'
    answer = f'<row Id="2" ParentId="1" OwnerUserId="8" CreationDate="{at(1)}"/>'
    assert answers_of(write("Posts.xml", f"<posts>{asked}{answer}</posts>")) == ["8>7"]


def test_a_real_dump_agrees_with_a_plain_reading(data):
    folder = data / "native" / "beer.stackexchange"
    posts, comments = (ElementTree.parse(folder / name).getroot() for name in ("Posts.xml", "Comments.xml"))
    owner = {post.get("Id"): post.get("OwnerUserId") for post in posts}
    expected = set()
    for row in *posts, *comments:
        pair = (
            row.get("OwnerUserId") or row.get("UserId"),
            owner.get(row.get("ParentId") or row.get("PostId")),
        )
        if len(set(pair) - {None, "-1"}) == 2:
            expected.add(
                (*pair, datetime.fromisoformat(row.get("CreationDate")).replace(tzinfo=UTC).timestamp())
            )
    assert rows_of(folder) == expected
    assert read(folder).tally.rows == 2_106 + 1_860


def test_a_dump_may_grow_and_needs_its_posts(write, tmp_path):
    when = 'CreationDate="2024-03-09T16:00:00.000"'
    write("site.7z", b"7z\xbc\xaf\x27\x1c")
    write("Users.xml", '<?xml version="1.0"?><users><row Id="1"/></users>')
    write("Comments.xml", f'<comments><row Id="1" PostId="2" UserId="9" {when}/></comments>')
    with pytest.raises(InputError, match=r"Posts\.xml"):
        read(tmp_path)
    store, rows = Store(tmp_path), ""
    for row in 'Id="1" OwnerUserId="7"', 'Id="2" ParentId="1" OwnerUserId="8"':
        rows += f"<row {row} {when}/>"
        write("Posts.xml", f"<posts>{rows}</posts>")
        store.poll()
    assert store.rows == {("8", "7", T0), ("9", "8", T0)}


def served(user, second, **more):
    return {"owner": {"user_id": user}, "creation_date": T0 + second, **more}


QUESTION = served(
    7,
    0,
    question_id=1,
    tags=["ale"],
    comments=[served(9, 1)],
    answers=[served(8, 2, answer_id=2, comments=[served(9, 3)])],
)


@pytest.mark.parametrize(
    "record",
    [{"items": [QUESTION]}, {"backend_name": "StackExchange", "data": QUESTION}],
    ids=["API", "Perceval"],
)
def test_questions_of_the_api_hold_their_answers_and_comments(export, record):
    assert answers_of(folder := export({"page.json": record})) == ["9>7", "8>7", "9>8"]
    assert [post[1:] for post in posts_of(folder)] == [("ale", 1, True), *[("ale", 1, False)] * 3]
