"""What holds for all connectors. Matrix is here with its own traps, so that Synapse starts only once."""

import os

import pytest

from monitor.config._source import CONNECTORS
from monitor.sources import Copies, ReadOptions, Remote, read
from monitor.sources._connectors._remote import connectors
from tests.sources.connectors.servers.base import TEXT, Reply
from tests.sources.connectors.watching import Watched, counting, kill_while_fetching, stored_bytes
from tests.sources.logs import in_seconds

CURRENT = ("github", "gitlab", "discourse", "zulip", "matrix")
FAILURES = (Reply(0), Reply(500), Reply(503, b"<html>"), Reply(200, b'[{"id": 1', {"content-length": 99}))
ANN, BOB, CYD = (f"@{name}:example.org" for name in ("ann", "bob", "cyd"))


@pytest.fixture
def server(request):
    return request.getfixturevalue(request.param)


def every(*names):
    return pytest.mark.parametrize("server", names, indirect=True)


def history_of(log):
    return in_seconds(log.interactions), set(log.contributions.rows())


def test_each_connector_has_its_config_key():
    assert sorted(CONNECTORS) == sorted(["git", *connectors()])


@every(*CURRENT, "old_discourse", "old_zulip")
def test_a_history_in_pieces_equals_one_read_at_once_and_its_export(server, tmp_path, export):
    server.grow(110)
    if server.source.keys() & {"discourse", "zulip"}:
        server.grow(60)
    kill_while_fetching(server, tmp_path / "pieces", after=3)
    pieces = Watched(tmp_path / "pieces", server, turn=0)
    outage = []

    def fail_at_times(_):
        if not outage and server.chance.random() < 0.05:  # four in a row end a poll
            outage.extend(server.chance.choices(FAILURES, k=server.chance.choice([1, 4])))
        return outage.pop() if outage else None

    for _ in range(4):
        server.interfere = fail_at_times
        for _ in range(12):
            pieces.poll()
        server.interfere = lambda _: None
        pieces.catch_up()
        server.edit()
        server.grow(20)
    for _ in range(
        25 if server.source.keys() & {"discourse", "github"} else 1
    ):  # for the sweep to come round
        pieces.catch_up()

    at_once = Watched(tmp_path / "at once", server).catch_up()
    assert len(at_once.rows) > 15 and {500, 503, 0} & set(server.statuses)
    assert pieces.history == at_once.history == history_of(read(export(server.export())))
    assert (pieces.tally.rows, pieces.tally.skipped) == (at_once.tally.rows, at_once.tally.skipped)
    kept = stored_bytes(pieces.folder) + pieces.cursor
    assert b"ann" in kept.lower() and TEXT.encode() not in kept.lower() and server.token.encode() not in kept


@every(*CURRENT)
def test_a_first_load_gives_nothing_before_its_end_and_resumes_after_a_rate_limit(server, tmp_path):
    server.grow(110)
    needed = counting(server, Watched(tmp_path / "at once", server).catch_up)
    watched, start = Watched(tmp_path / "limited", server), len(server.requests)
    server.interfere = lambda _: server.rate_limit if len(server.requests) > start + needed - 1 else None

    outcome = watched.poll()
    assert (outcome.state, watched.cursor) == ("loading", None) and 3000 <= outcome.again_in < 3002
    assert "the first load is not finished" in outcome.cause and "rate limit" in outcome.cause
    assert " 0 posts" not in outcome.cause.replace("(", " ")
    assert counting(server, watched.poll) == 0

    server.interfere, watched.time = lambda _: None, watched.time + 3002
    assert counting(server, watched.catch_up) <= 6
    assert watched.history == Watched(tmp_path / "at once", server).catch_up().history


@every(*CURRENT)
def test_an_expired_token_or_a_rate_limit_is_a_fault_with_its_remedy(server, tmp_path):
    server.grow(20)
    watched = Watched(tmp_path, server).catch_up()
    server.interfere = lambda _: server.rate_limit
    assert "rate limit is reached until 2027-01-15T08:50" in watched.fault()

    watched.time += 4000
    server.interfere, token, server.token = lambda _: None, server.token, "another"
    fault = watched.fault()
    assert fault.startswith(next(iter(server.source))) and "the token " in fault and "as `token`" in fault
    assert token not in fault


@every(*CURRENT)
@pytest.mark.parametrize("body", [b"<html>Log in</html>", {}, [1], {"latest_posts": [{}], "messages": [{}]}])
def test_an_answer_of_another_shape_is_a_fault_and_not_silence(server, body, tmp_path):
    server.interfere = lambda request: None if "joined_rooms" in request.path else Reply(200, body)
    assert Watched(tmp_path, server).fault()


@every(*CURRENT)
def test_reading_once_takes_the_token_from_the_environment_and_keeps_a_cache(server, tmp_path, monkeypatch):
    server.grow(110)
    monkeypatch.setattr(os, "environ", {**os.environ, **server.variables, "XDG_CACHE_HOME": str(tmp_path)})
    kind, address = next(iter(server.source.items()))
    options = ReadOptions(url=server.source.get("url"))
    log = read(f"{kind}:{address}", options)
    assert history_of(log) == Watched(tmp_path / "watched", server).catch_up().history
    assert Copies.of_user().path(Remote.parse(f"{kind}:{address}", options.url)).is_relative_to(tmp_path)
    assert counting(server, lambda: read(f"{kind}:{address}", options)) <= {
        "github": 5,
        "zulip": 3,
        "matrix": 3,
    }.get(kind, 2)


def test_matrix_replies_threads_edits_and_redactions(matrix, tmp_path):
    question = matrix.send(ANN)
    answer = matrix.send(BOB, **{"m.relates_to": {"m.in_reply_to": {"event_id": question}}})
    thread = {"rel_type": "m.thread", "event_id": question, "is_falling_back": True}
    matrix.send(CYD, **{"m.relates_to": {**thread, "m.in_reply_to": {"event_id": answer}}})
    matrix.send(BOB, **{"m.relates_to": {"rel_type": "m.replace", "event_id": answer}})
    sealed = {"algorithm": "m.megolm.v1.aes-sha2", "ciphertext": "AwgA"}
    matrix.send(
        ANN, "m.room.encrypted", **sealed, **{"m.relates_to": {"m.in_reply_to": {"event_id": answer}}}
    )
    watched = Watched(tmp_path, matrix).catch_up()
    assert watched.pairs == [f"{BOB}>{ANN}", f"{CYD}>{ANN}", f"{ANN}>{BOB}"]
    matrix.redact(answer)
    assert watched.catch_up().pairs == [f"{CYD}>{ANN}", f"{ANN}>{BOB}"]


def test_matrix_goes_on_past_a_page_without_events(matrix, tmp_path):
    matrix.grow(20)
    empty = iter([Reply(200, {"chunk": [], "start": "s0", "end": "t0-0"})])
    matrix.interfere = lambda request: next(empty, None) if "messages" in request.path else None
    assert Watched(tmp_path, matrix).catch_up().tally.rows == 5


def test_a_matrix_room_that_was_left_is_a_fault_and_not_silence(matrix, tmp_path):
    matrix.grow(20)
    everything = {**matrix.source, "matrix": matrix.url}
    watchers = [Watched(tmp_path, source).catch_up() for source in (matrix, everything)]
    assert watchers[0].history == watchers[1].history
    matrix.call("POST", f"rooms/{matrix.room}/kick", {"user_id": matrix.reader})
    assert all("is not in the room" in watched.fault() for watched in watchers)


def test_an_upgraded_matrix_room_is_followed_both_ways(matrix, tmp_path, export):
    matrix.grow(20)
    watched = Watched(
        tmp_path / "old", {**matrix.source, "matrix": matrix.room, "url": matrix.url}
    ).catch_up()
    matrix.upgrade()
    matrix.grow(20)
    assert f'not in the room "{matrix.room}"; join it' in watched.fault()
    matrix.join(matrix.reader)
    by_alias = Watched(tmp_path / "new", matrix).catch_up()
    assert watched.catch_up().history == by_alias.history == history_of(read(export(matrix.export())))
    assert watched.tally.rows == 10


def test_a_matrix_room_that_hides_its_past_says_so(matrix, tmp_path):
    matrix.grow(20)
    watched = Watched(tmp_path, matrix).catch_up()
    assert "hides" not in watched.notes
    matrix.call(
        "PUT", f"rooms/{matrix.room}/state/m.room.history_visibility", {"history_visibility": "joined"}
    )
    assert "hides some of its history" in watched.catch_up().notes
