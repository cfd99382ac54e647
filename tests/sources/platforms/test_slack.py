import json
import shutil

from monitor.sources import read
from tests.sources.logs import T0, Store, pairs_of, posts_of

USERS = [{"id": "U1", "name": "ann"}, {"id": "U2", "name": "bob"}, {"id": "U3", "name": "ci", "is_bot": True}]


def message(user, second, **fields):
    return (
        {"type": "message", "ts": f"{T0 + second}.000100", "text": "hi"}
        | ({"user": user} if user else {})
        | fields
    )


def test_a_slack_export_gives_replies_mentions_and_direct_messages(write, tmp_path):
    thread = {"thread_ts": f"{T0}.000100"}
    first = [
        message("U1", 0, **thread),
        message("U2", 1, subtype="channel_join", text="<@U2> has joined"),
        message("U3", 2, **thread),
        message(None, 3, subtype="bot_message", bot_id="B1", text="<@U1>"),
        message(None, 4, **thread),
    ]
    write("export/users.json", json.dumps(USERS))
    write("export/dms.json", json.dumps([{"id": "D1", "members": ["U1", "U2"]}]))
    write("export/general/2024-03-09.json", json.dumps(first, indent=4))
    store = Store(folder := tmp_path / "export")
    store.poll()
    write(
        "export/general/2024-03-10.json", json.dumps([message("U2", 90_000, text="<@U1> <@U9|x>", **thread)])
    )
    write("export/D1/2024-03-10.json", json.dumps([message("U1", 90_001)]))
    store.poll()
    assert pairs_of(folder) == [("ann", "bob"), ("bob", "U9"), ("bob", "ann")]
    assert store.tally.skipped == {"opener": 1, "notice": 1, "bot": 2, "anonymous": 1}
    store.assert_equals(read(shutil.make_archive(tmp_path / "slack", "zip", folder)))


EXPORT = {
    "users.json": USERS,
    "dms.json": [{"id": "D1", "members": ["U1", "U2"]}],
    "help/2024-03-09.json": [message("U1", 0, text="<@U2>?"), message("U2", 1, thread_ts=f"{T0}.000100")],
    "D1/2024-03-09.json": [message("U1", 2)],
}


def test_a_message_in_a_channel_opens_a_thread_and_a_direct_one_does_not(export):
    assert posts_of(export(EXPORT)) == [
        ("ann", "help", 1, True),
        ("bob", "help", 1, False),
        ("ann", "", None, False),
    ]
