import pytest

from tests.sources.connectors.watching import Watched, counting


@pytest.mark.parametrize("kind", ["zulip", "old_zulip"])
def test_without_a_token_the_web_public_channels_are_read(kind, request, tmp_path):
    chat = request.getfixturevalue(kind)
    chat.grow(50)
    assert Watched(tmp_path, {"zulip": chat.url}).catch_up().tally.rows == 50


def test_the_list_of_users_tells_the_bots_and_is_asked_for_new_senders_only(zulip, tmp_path):
    zulip.grow(60)
    watched = Watched(tmp_path, zulip).catch_up()
    assert "Builds" not in watched.members and watched.tally.skipped["bot"]
    zulip.grow(5)
    watched.catch_up()
    zulip.grow(1)
    zulip.messages[-1].update(sender_id=99, sender_full_name="Notification Bot")
    watched.catch_up().catch_up()
    assert sum(request.path.endswith("users") for request in zulip.requests) == 2


def test_resolving_a_topic_changes_nothing(zulip, tmp_path):
    zulip.grow(40)
    watched = Watched(tmp_path, zulip).catch_up()
    before = watched.cursor
    for message in zulip.messages[:15]:
        message["subject"] = f"\N{HEAVY CHECK MARK} {message['subject']}"
    assert watched.catch_up().cursor == before


def test_a_move_of_old_messages_is_found_by_the_sweep(zulip, tmp_path):
    zulip.page_size = 600
    zulip.grow(1500)
    watched = Watched(tmp_path / "watched", zulip).catch_up()
    for message in zulip.messages[700:720]:
        message["subject"] = "elsewhere"
    assert [counting(zulip, watched.catch_up) for _ in range(2)] == [2, 2]
    assert watched.history == Watched(tmp_path / "afresh", zulip).catch_up().history


def test_a_history_that_the_server_withholds_is_noted_and_what_was_read_stays(zulip, tmp_path):
    zulip.grow(30)
    watched = Watched(tmp_path, zulip).catch_up()
    zulip.first_visible = zulip.messages[10]["id"]
    assert "withholds older messages" in watched.catch_up().notes and watched.tally.rows == 30
    zulip.messages = []
    assert "shows no recent message" in watched.fault()
