import pytest

from monitor.sources import read
from tests.sources.logs import T0, answers_of, lines, posts_of
from tests.sources.platforms.records import json_lines


def comment(key, name, parent):
    return {
        "id": f"c{key}",
        "author": name,
        "created_utc": T0 + key,
        "link_id": "t3_c1",
        "parent_id": parent,
        "subreddit": "club",
    }


# Submissions and comments are numbered apart, so one of each may have the same id.
SUBMISSION = {
    "id": "c1",
    "author": "ann",
    "created_utc": T0,
    "title": "Hi",
    "subreddit": "club",
    "link_flair_text": "help",
}
COMMENTS = [
    comment(1, "bob", "t3_c1"),
    comment(2, "cy", "t1_c1"),
    comment(3, "[deleted]", "t3_c1"),
    comment(4, "AutoModerator", "t3_c1"),
    comment(5, "dee", "t1_c3"),
]
EXPORT = {"RS": json_lines([SUBMISSION]), "RC": json_lines(COMMENTS)}


def listing(kind, things):
    return {"kind": "Listing", "data": {"children": [{"kind": kind, "data": thing} for thing in things]}}


NESTED = [COMMENTS[0] | {"replies": listing("t1", COMMENTS[1:2])}, *COMMENTS[2:]]
TABLES = {
    f"{len(rows)}.csv": lines([rows[0], *(row.values() for row in rows)]) for rows in ([SUBMISSION], COMMENTS)
}


@pytest.mark.parametrize(
    "files", [EXPORT, TABLES, {"page.json": [listing("t3", [SUBMISSION]), listing("t1", NESTED)]}]
)
def test_a_comment_answers_its_parent_under_the_flair_of_its_submission(export, files):
    assert answers_of(folder := export(files)) == ["bob>ann", "cy>bob"]
    assert posts_of(folder) == [(name, "help", 1, name == "ann") for name in ("ann", "bob", "cy", "dee")]


def test_without_the_submission_no_commenter_is_taken_for_its_author(export):
    folder = export({"RC": json_lines([*COMMENTS[:2], comment(6, "dee", "t3_c1")])})
    assert (answers_of(folder), read(folder).tally.skipped) == (["cy>bob"], {"no_parent": 2})
    assert {post[1:] for post in posts_of(folder)} == {("club", 1, False)}


def test_one_table_may_hold_submissions_and_comments(write):
    path = write(
        "all.csv", f"id,author,created_utc,parent_id,link_id\ns,ann,{T0},,\nc,bob,{T0 + 1},t3_s,t3_s\n"
    )
    assert answers_of(path) == ["bob>ann"]
