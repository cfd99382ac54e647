import pytest

from monitor._errors import InputError
from monitor.sources import ReadOptions, Remote, read
from tests.sources.connectors.servers.base import Reply
from tests.sources.connectors.watching import Watched, counting

ANN, BOB, CYD = ({"user": number, "body": ""} for number in (11, 12, 13))
FORBIDDEN = Reply(200, {"errors": [{"type": "FORBIDDEN", "message": "Resource not accessible"}]})


def afresh(github, tmp_path):
    return Watched(tmp_path / f"afresh {len(github.requests)}", github).catch_up()


def on_graphql(reply):
    return lambda request: reply if request.path == "/api/graphql" else None


@pytest.mark.parametrize(
    ("address", "url", "site"),
    [
        ("ann/tool.js", None, ("https://api.github.com", "ann/tool.js")),
        ("https://github.com/ann/tool/pull/7?x=1", None, ("https://api.github.com", "ann/tool")),
        ("https://git.example.org/ann/tool.git", None, ("https://git.example.org/api/v3", "ann/tool")),
        ("ann/tool", "http://localhost:1/api/", ("http://localhost:1/api", "ann/tool")),
    ],
)
def test_addresses(address, url, site):
    assert Remote("github", address, url).site == site


@pytest.mark.parametrize("address", ["", "ann", "ann/..", "ann/tool?x", "https://me:pw@github.com/ann/tool"])
def test_a_bad_address_is_refused(address):
    with pytest.raises(InputError, match=r"^github:") as raised:
        Remote("github", address)
    assert "pw" not in str(raised.value)


def test_comments_and_reviews_answer_and_ghosts_and_bots_are_no_members(github, tmp_path):
    pull = github.open(is_pull=True, **ANN)
    for act, who in (
        (github.comment, BOB),
        (github.comment, {"user": 90}),
        (github.comment, {"user": 10137}),
    ):
        github.tick()
        act(pull, **who)
    for pending in (False, True):
        github.tick()
        github.review(pull, pending=pending, **CYD)
    watched = Watched(tmp_path, github).catch_up()
    assert (watched.pairs, watched.members) == (["bob>ann", "cyd>bob"], {"ann", "bob", "cyd"})


@pytest.mark.parametrize(("size", "page_size"), [(10, 100), (250, 7)])
def test_a_poll_without_news_takes_six_requests_at_most_and_its_rest_ones_are_free(
    github, tmp_path, size, page_size
):
    github.page_size = page_size
    github.grow(size)
    for record in (*github.issues[:15], *github.comments[:15]):  # a bulk edit, in one second
        record["updated"] = github.now
    github.tick()
    (tmp_path / "log.csv").write_text("source,target,time\nann,bob,2024-03-10\n")
    github.commits = [{"id": index, "user": 11, "email": "a@x", "updated": index} for index in range(1, 30)]
    watched = Watched(tmp_path / "copies", github, {"path": tmp_path / "log.csv"}).catch_up()
    cursor = watched.cursor
    for _ in range(2):
        count = counting(github, watched.catch_up)
        assert count == (5 if size == 10 else 6) and github.statuses[-count:].count(304) == 4
    assert watched.cursor == cursor


def test_a_list_that_ends_with_a_full_page_is_seen_to_grow(github, tmp_path):
    issue = github.open(**ANN)
    for _ in range(2 * github.page_size):
        github.comment(issue, **BOB)
    watched = Watched(tmp_path, github).catch_up()
    github.tick()
    github.comment(issue, **CYD)
    assert "cyd" in watched.catch_up().members


def test_no_record_is_skipped_when_an_earlier_one_is_updated_during_the_walk(github, tmp_path):
    github.grow(120)
    untouched = list(github.comments)

    def update_the_oldest(request):
        if request.path.endswith("issues/comments") and len(untouched) > 30:
            untouched.pop(0)["updated"] = github.tick()

    github.interfere = update_the_oldest
    watched = Watched(tmp_path / "busy", github).catch_up()
    assert len(untouched) < len(github.comments) - 3
    assert watched.history == afresh(github, tmp_path).history


def test_comments_are_read_in_smaller_pages_after_a_502(github, tmp_path):
    issue = github.open(**ANN)
    for _ in range(60):
        github.tick()
        github.comment(issue, **BOB)
    assert Watched(tmp_path, github).catch_up().tally.rows == 61
    assert github.statuses.count(502) == 1


def test_what_comes_within_the_same_second_or_shows_up_late_is_found(github, tmp_path):
    pull = github.open(is_pull=True, **ANN)
    github.comment(pull, **ANN)
    watched = Watched(tmp_path, github).catch_up()
    github.review(pull, pending=False, **BOB)
    github.comment(pull, **CYD, updated=github.now - 30)
    assert watched.catch_up().members == {"ann", "bob", "cyd"}


def test_a_renamed_repository_is_followed_and_its_threads_stay_whole(github, tmp_path):
    github.grow(40)
    watched = Watched(tmp_path / "through", github).catch_up()
    github.repository = "crew/gadget"
    github.grow(40)
    assert watched.catch_up().history == afresh(github, tmp_path).history and 301 in github.statuses
    assert counting(github, watched.catch_up) <= 6


def test_without_a_token_all_but_discussions_are_read_and_they_come_with_one(github, tmp_path):
    github.grow(60)
    watched = Watched(tmp_path / "later", {**github.source, "token": None}).catch_up()
    assert "discussions are not read without a token" in watched.notes
    assert not any("authorization" in request.headers for request in github.requests)
    before, watched.sources = watched.tally.rows, [github.source]
    assert watched.catch_up().history == afresh(github, tmp_path).history
    assert watched.tally.rows > before and "token" not in watched.notes


def test_a_reply_that_does_not_move_its_discussion_is_found(github, tmp_path):
    while len(github.discussions) < 8:
        github.tick()
        github.discuss()
    watched = Watched(tmp_path, github).catch_up()
    oldest, before = min(github.discussions, key=lambda each: each["updated"]), watched.tally.rows
    oldest["replies"].append({**oldest, "id": 900_000, "replies": [], "created": github.tick()})
    assert watched.catch_up().catch_up().tally.rows == before + 1


def test_discussions_that_were_never_open_are_noted_and_ones_that_close_are_a_fault(github, tmp_path):
    github.grow(30)
    watched = Watched(tmp_path / "before", github).catch_up()
    github.interfere = on_graphql(FORBIDDEN)
    assert "discussions can no longer be read" in watched.fault()
    assert "discussions are not read: GraphQL answers" in afresh(github, tmp_path).notes


def test_an_error_of_graphql_is_no_end_of_the_list(github, tmp_path):
    github.grow(10)
    github.interfere = on_graphql(Reply(200, {"data": None, "errors": [{"message": "Something went wrong"}]}))
    assert "Something went wrong" in Watched(tmp_path, github).fault()


def test_a_rate_limit_without_a_time_doubles_the_wait_and_a_token_ends_it(github, tmp_path):
    github.grow(10)
    github.interfere = lambda request: None if "authorization" in request.headers else Reply(429)
    watched, waits = Watched(tmp_path, {**github.source, "token": None}), []
    for _ in range(3):
        waits.append(watched.poll().again_in)
        watched.time += waits[-1]
    assert waits == [60, 120, 240] and "in GITHUB_TOKEN" in watched.outcome.cause
    watched.time, watched.sources = watched.time - 100, [github.source]
    watched.catch_up()


def test_reading_once_sits_out_a_minute_but_not_an_hour_and_then_goes_on(github, tmp_path, monkeypatch):
    for name in ("GITHUB_TOKEN", "GH_TOKEN"):
        monkeypatch.delenv(name, raising=False)
    github.grow(60)
    limits = {4: Reply(429, b"", {"retry-after": 60}), 12: github.rate_limit}
    github.interfere = lambda _: limits.get(len(github.requests))
    watched = Watched(tmp_path, github)
    arguments = ("github:team/tool", ReadOptions(url=github.source["url"]), watched.copies)
    with pytest.raises(
        InputError, match=r"first load is not finished \(\d+ posts so far, \w+ up to 2024.*is kept"
    ):
        read(*arguments)
    assert watched.slept == [60]
    watched.time += 3001
    assert len(read(*arguments).interactions) > 10
    reviews = [
        request.path
        for request in github.requests[:3] + github.requests[4:11] + github.requests[12:]
        if "reviews" in request.path
    ]
    assert len(reviews) == len(set(reviews))
