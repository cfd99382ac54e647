import pytest

from monitor.sources import read
from tests.sources.logs import T0, answers_of, posts_of
from tests.sources.platforms.records import json_lines


def event(number, name, relation=None, kind="m.room.message", **content):
    content = {"msgtype": "m.text", "m.relates_to": relation, **content}
    return {
        "type": kind,
        "room_id": "!r",
        "sender": f"@{name}:x",
        "event_id": f"${number}",
        "origin_server_ts": 1_000 * (T0 + number),
        "content": content,
    }


def reply(number):
    return {"m.in_reply_to": {"event_id": f"${number}"}}


EVENTS = [
    event(0, "dee", kind="m.room.member"),
    event(1, "ann"),
    event(2, "bob", reply(1)),
    event(3, "bob", {"rel_type": "m.replace", "event_id": "$2"}),
    event(4, "cy", reply(2) | {"rel_type": "m.thread", "event_id": "$1", "is_falling_back": True}),
    event(5, "feed", reply(4), msgtype="m.notice"),
    event(6, "ann", **{"m.mentions": {"user_ids": ["@cy:x"]}}),
    event(7, "ann", formatted_body='<a href="https://matrix.to/#/%40bob%3Ax">Bob</a>'),
]
EXPORT = {"room.json": {"room_name": "Club", "messages": EVENTS}}


@pytest.mark.parametrize("files", [EXPORT, {"page.json": {"chunk": EVENTS}}, {"events": json_lines(EVENTS)}])
def test_replies_threads_and_mentions_count_and_edits_and_notices_do_not(export, files):
    assert answers_of(folder := export(files)) == [
        "@bob:x>@ann:x",
        "@cy:x>@ann:x",
        "@ann:x>@cy:x",
        "@ann:x>@bob:x",
    ]
    assert read(folder).tally.skipped == {"notice": 2, "opener": 1, "bot": 1}
    assert {post[1:] for post in posts_of(folder)} == {("!r", None, False)}
