import pytest

from tests.sources.logs import T0, answers_of, pairs_of, posts_of, rows_of

NAMES = {1: "Alex", 2: "Alex", 3: "Bea", 4: None}


def message(number, user, parent=None, **more):
    said = {"id": number, "type": "message", "date": "2001-01-01T00:00:00", "date_unixtime": str(T0 + number)}
    return (
        said
        | {"from": NAMES[user], "from_id": f"user{user}"}
        | ({"reply_to_message_id": parent} if parent else {})
        | more
    )


def chat(messages, key=1, kind="private_supergroup"):
    return {"name": "Club", "type": kind, "id": key, "messages": messages}


MENTION = [{"type": "mention_name", "text": "Bea", "user_id": 3}]
MESSAGES = [
    message(1, 1),
    message(2, 2, 1),
    {"id": 3, "type": "service"},
    message(4, 4, text_entities=MENTION),
    message(5, 3, 4),
]
EXPORT = {"result.json": chat(MESSAGES)}


def test_namesakes_and_deleted_accounts_are_members_by_their_ids(export):
    expected = {("Alex (user2)", "Alex (user1)", T0 + 2), ("user4", "Bea", T0 + 4), ("Bea", "user4", T0 + 5)}
    assert rows_of(export(EXPORT)) == expected


def test_named_columns_go_before_the_platform(export):
    assert ("user2", "user1") in pairs_of(export(EXPORT), columns=("source=from_id",))


def test_topics_are_channels_and_their_creator_is_not_answered_by_all(export):
    topics = [{"id": key, "type": "service", "action": "topic_created", "title": f"t{key}"} for key in (1, 2)]
    folder = export({"result.json": chat([*topics, message(3, 1, 1), message(4, 4, 2), message(5, 3, 1)])})
    assert answers_of(folder) == ["Bea>Alex"]
    assert posts_of(folder) == [
        (*post, None, False) for post in [("Alex", "t1"), ("user4", "t2"), ("Bea", "t1")]
    ]


@pytest.mark.parametrize("length", [1, 100_000], ids=["small", "beyond the limit of a document"])
def test_an_export_of_all_chats_keeps_them_apart(export, length):
    long = [message(number, 1 + number % 2 * 2, text="x" * length) for number in range(1, 181)]
    chats = [chat(long), chat([message(1, 4), message(2, 3, 1)], 2, "personal_chat")]
    folder = export(
        {"result.json": {"about": "", "chats": {"list": chats[:1]}, "left_chats": {"list": chats[1:]}}}
    )
    assert sorted(answers_of(folder)) == ["Alex>Bea"] * 90 + ["Bea>Alex"] * 89 + ["Bea>user4"]
    assert {post[1] for post in posts_of(folder) if post[0] == "user4"} == {""}
