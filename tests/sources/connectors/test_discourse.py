import pytest

from tests.sources.connectors.servers.base import Reply
from tests.sources.connectors.watching import Watched, counting


@pytest.mark.parametrize("size", [5, 900])
@pytest.mark.parametrize("kind", ["discourse", "old_discourse"])
def test_a_poll_without_news_takes_two_requests_at_most(kind, size, request, tmp_path):
    forum = request.getfixturevalue(kind)
    forum.grow(size)
    watched = Watched(tmp_path, forum).catch_up()
    assert watched.tally.rows == size and "system" not in watched.members
    assert max(counting(forum, watched.catch_up) for _ in range(25)) <= 2


def test_a_post_that_was_held_for_approval_is_found_and_deleted_spam_goes(discourse, tmp_path):
    discourse.grow(140)
    held = discourse.posts.pop(20)
    watched = Watched(tmp_path / "watched", discourse).catch_up()
    discourse.posts.insert(20, held)
    del discourse.posts[-3], discourse.posts[70]
    for _ in range(3):
        watched.catch_up()
    assert watched.history == Watched(tmp_path / "afresh", discourse).catch_up().history
    assert watched.tally.rows == 138


def test_posts_that_are_hidden_from_the_reader_stay_and_seeing_none_is_a_fault(discourse, tmp_path):
    discourse.grow(40)
    watched = Watched(tmp_path, discourse).catch_up()
    discourse.posts = discourse.posts[::3]
    assert watched.catch_up().tally.rows == 40
    discourse.posts = []
    assert "shows no recent post" in watched.fault()


def test_a_cache_that_gives_the_newest_page_for_any_is_a_fault(discourse, tmp_path):
    discourse.grow(80)
    discourse.interfere = lambda _: Reply(200, {"latest_posts": discourse.posts[:-51:-1]})
    assert "does not page" in Watched(tmp_path, discourse).fault()
