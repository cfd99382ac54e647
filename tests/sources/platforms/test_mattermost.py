from tests.sources.logs import T0, answers_of, posts_of
from tests.sources.platforms.records import json_lines


def said(name, second, message="Hi", **more):
    return {"user": name, "message": message, "create_at": 1_000 * (T0 + second), **more}


def served(number, name, root=""):
    return said(None, number) | {"id": f"p{number}", "root_id": root, "channel_id": "c", "user_id": name}


REPLIES = [
    said("bob", 1),
    said("cy", 2, "@bob yes"),
    said("helper", 3),
    said("cy", 4, props={"from_webhook": "true"}),
]
RECORDS = [
    {"type": "version", "version": 1},
    {"type": "bot", "bot": {"username": "helper"}},
    {"type": "post", "post": said("ann", 0, team="t", channel="help", replies=REPLIES)},
    {
        "type": "post",
        "post": said("dee", 5, team="t", channel="help", type="system_join_channel", replies=None),
    },
    {"type": "direct_post", "direct_post": said("ann", 6, channel_members=["ann", "cy"])},
]
EXPORT = {"import.jsonl": json_lines(RECORDS)}


def test_nested_replies_answer_their_root(export):
    assert answers_of(folder := export(EXPORT)) == ["bob>ann", "cy>ann", "cy>bob", "ann>cy"]
    assert posts_of(folder) == [
        ("ann", "help", 1, True),
        ("bob", "help", 1, False),
        ("cy", "help", 1, False),
        ("ann", "", 2, False),
    ]


def test_a_page_of_the_api(export):
    page = {"order": ["p1", "p0"], "posts": {"p1": served(1, "u2", "p0"), "p0": served(0, "u1")}}
    assert answers_of(export({"page.json": page})) == ["u2>u1"]
