"""Who may read and who may push, request by request."""

import pytest
from flask import Flask
from werkzeug.exceptions import HTTPException

from monitor.config import Config
from monitor.service._access import require_pusher, require_reader

TOKENS = {"read_token": "reader", "push_token": "pusher"}


def status(require, access, headers=(), protocol="HTTP/1.1", **request):
    config = Config.model_validate({"networks": [{"name": "n", "source": {"path": "p"}}], "access": access})
    with Flask("test").test_request_context(
        headers=headers, environ_overrides={"SERVER_PROTOCOL": protocol}, **request
    ):
        try:
            require(config)
        except HTTPException as refusal:
            return refusal.code
    return 200


@pytest.mark.parametrize(
    ("headers", "protocol", "expected"),
    [
        ({}, "HTTP/1.1", 200),
        ({"host": "[::1]:80", "connection": "close"}, "HTTP/1.1", 200),
        ({}, "HTTP/1.0", 200),
        ({"connection": "Close"}, "HTTP/1.0", 403),
        ({"host": "localhost.example"}, "HTTP/1.1", 403),
        *(({name: "x"}, "HTTP/1.1", 403) for name in ("Forwarded", "X-Forwarded-For", "X-Real-IP", "Via")),
    ],
)
def test_without_a_token_only_this_machine_reads(headers, protocol, expected):
    assert status(require_reader, {}, headers, protocol) == expected
    assert status(require_reader, {"public": True}, headers, protocol) == 200


@pytest.mark.parametrize(
    ("require", "own", "other"), [(require_reader, "reader", "pusher"), (require_pusher, "pusher", "reader")]
)
def test_each_token_opens_its_own_door_only(require, own, other):
    access = {**TOKENS, "public": True}
    for token, expected in ((own, 200), (other, 401), (own[:-1], 401), ("", 401)):
        assert status(require, access, {"authorization": f"Bearer {token}"}) == expected
        assert status(require, access, auth=("anyone", token)) == expected
    assert status(require, access) == 401


def test_no_one_pushes_without_a_push_token():
    assert status(require_pusher, {"public": True}, {"authorization": "Bearer "}) == 403
