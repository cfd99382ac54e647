import gzip
import logging
import time
from email.utils import formatdate

import pytest

from monitor._errors import InputError
from monitor.sources._connectors._http import Client, Credentials, RateLimitError
from monitor.sources._connectors._pace import Pace
from tests.sources.connectors.servers.base import TOKEN, Reply, Server
from tests.sources.logs import T0

CREDENTIALS = Credentials({"private-token": TOKEN}, (TOKEN,), "get another")
FINE = Reply(200, [])


def replying(*replies):
    """The last reply is repeated."""
    waiting = list(replies)
    return Server(lambda _: waiting.pop(0) if waiting[1:] else waiting[0])


def ask(server, slept=None, **pace):
    with Client(
        server.url, CREDENTIALS, Pace(sleep=([] if slept is None else slept).append, **pace)
    ) as client:
        return list(client.pages(f"{server.url}/list?per_page=100"))


def test_passing_failures_are_tried_again_with_longer_pauses_and_smaller_pages():
    slept = []
    with replying(Reply(0), Reply(502), Reply(503, b"", {"retry-after": 7}), FINE) as server:
        assert [answer.body for answer in ask(server, slept)] == [[]]
    assert slept == [0.5, 1, 7]
    assert [request.query["per_page"] for request in server.requests] == ["100", "50", "25", "12"]


def test_a_lasting_failure_is_given_up():
    with replying(Reply(500)) as server, pytest.raises(InputError, match="/list answers 500"):
        ask(server)
    assert len(server.requests) == 4


@pytest.mark.parametrize(
    ("reply", "wait"),
    [
        (Reply(429, b"Slow down", {"retry-after": 600}), 600),
        (Reply(429, b"", {"retry-after": formatdate(T0 + 600, usegmt=True)}), 600),
        (Reply(403, {}, {"x-ratelimit-remaining": 0, "x-ratelimit-reset": T0 + 599}), 600),
        (Reply(403, {"message": "You have exceeded a secondary rate limit."}), None),
        (Reply(429, b"", {"retry-after": "soon", "ratelimit-remaining": 5, "ratelimit-reset": 9}), None),
        (
            Reply(
                200,
                {"errors": [{"type": "RATE_LIMITED"}]},
                {"x-ratelimit-remaining": 0, "x-ratelimit-reset": T0 + 599},
            ),
            600,
        ),
    ],
)
def test_each_way_of_stating_a_rate_limit_is_understood_by_the_servers_clock(reply, wait):
    with replying(reply) as server, pytest.raises(RateLimitError) as raised:
        ask(server)
    assert (raised.value.wait, len(server.requests)) == (wait, 1)


def test_a_short_rate_limit_is_waited_out_but_not_for_ever():
    slept, limited = [], Reply(429, b"", {"retry-after": 2})
    with replying(limited, FINE) as server:
        assert ask(server, slept) and slept == [2]
    with replying(limited) as server, pytest.raises(RateLimitError):
        ask(server)
    assert len(server.requests) == 4


def test_no_request_follows_the_last_one_allowed():
    spent = {"x-ratelimit-remaining": 0, "x-ratelimit-reset": T0 + 599, "link": '</list?page=2>; rel="next"'}
    with replying(Reply(200, [], spent)) as server, pytest.raises(RateLimitError):
        ask(server)
    assert len(server.requests) == 1


def test_the_token_follows_a_redirect_within_its_host_only():
    with replying(FINE) as other:
        moves = (Reply(301, b"", {"location": "/moved"}), Reply(302, b"", {"location": f"{other.url}/away"}))
        with replying(*moves) as server:
            ask(server)
    assert [request.headers.get("private-token") for request in server.requests] == [TOKEN, TOKEN]
    assert len(other.requests) == 1 and TOKEN not in str(other.requests)


def test_a_paging_link_to_another_host_is_asked_of_our_own():
    with (
        replying(FINE) as other,
        replying(Reply(200, [], {"link": f'<{other.url}/list?page=2>; rel="next"'}), FINE) as server,
    ):
        assert len(ask(server)) == 2
    assert (other.requests, server.requests[1].query) == ([], {"page": "2"})


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(302, b"", {"location": "/again"}), "redirects more than 5 times"),
        (Reply(302, b"", {"location": "file:///list"}), "not valid or not secure"),
        (Reply(200, [], {"link": '</list?page=2>; rel="next"'}), "have no end"),
        (Reply(200, b"[" * 200_000), "something else than JSON"),
        (
            Reply(200, gzip.compress(b" " * (3 << 20)), {"content-encoding": "gzip"}),
            "more than the limit of 1 MiB",
        ),
        (
            Reply(200, gzip.compress(gzip.compress(b"[]")), {"content-encoding": "gzip, gzip"}),
            "not asked for",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_answer_without_end_is_refused(reply, cause, monkeypatch):
    monkeypatch.setattr("monitor.sources._connectors._http.MAX_ANSWER_BYTES", 1 << 20)
    with replying(reply) as server, pytest.raises(InputError, match=cause):
        ask(server)


def test_an_answer_that_trickles_is_cut_off():
    def trickle():
        yield b"[]"
        for _ in range(200):
            time.sleep(0.02)
            yield b" "

    with (
        Server(lambda _: Reply(200, trickle())) as server,
        pytest.raises(InputError, match=r"no answer within 0\.1 s"),
    ):
        ask(server, request=0.1)


def test_a_token_that_the_server_repeats_is_in_no_message_or_log(caplog):
    caplog.set_level(logging.DEBUG)
    with (
        replying(Reply(401, {"message": f"{TOKEN} is revoked"})) as server,
        pytest.raises(InputError) as raised,
    ):
        ask(server)
    assert (
        str(raised.value)
        == 'the token is wrong or has expired (/list answers 401 "<secret> is revoked"); get another'
    )
    assert TOKEN not in caplog.text + repr(CREDENTIALS)
