import json
import re

import pytest

from tests.sources.logs import answers_of, posts_of
from tests.sources.platforms.records import at


def user(name):
    return {"application" if name == "Flow" else "user": {"id": name.lower(), "displayName": name}}


def message(hour, name, parent=None, **more):
    place = {} if "chatId" in more else {"channelIdentity": {"channelId": "19:a"}}
    return {
        "id": str(hour),
        "replyToId": parent,
        "messageType": "message",
        "createdDateTime": at(hour),
        "from": user(name),
        **place,
        **more,
    }


MESSAGES = [
    message(1, "Ann", replies=[message(2, "Bob", mentions=[{"mentioned": user("Dee")}])]),
    message(3, "Cy", "1"),
    message(4, "Flow", "1"),
    message(5, "Bob"),
    message(6, "Dee", "5", messageType="systemEventMessage"),
    message(7, "Ann", chatId="c"),
    message(8, "Cy", chatId="c"),
]
EXPORT = {"messages.json": {"value": MESSAGES}}
CAPITALS = re.sub(r'"(\w)(\w*)":', lambda key: f'"{key[1].upper()}{key[2]}":', json.dumps(MESSAGES))


@pytest.mark.parametrize("files", [EXPORT, {"messages.json": CAPITALS}])
def test_replies_answer_their_root_and_chats_are_read_in_turn(export, files):
    assert answers_of(folder := export(files)) == ["Bob>Ann", "Bob>Dee", "Cy>Ann", "Cy>Ann"]
    assert posts_of(folder)[2:5] == [
        ("Cy", "19:a", 1, False),
        ("Bob", "19:a", 2, True),
        ("Ann", "", None, False),
    ]
