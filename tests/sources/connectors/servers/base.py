"""A server on loopback that stands for a platform, and lets a test interfere with any request."""

import hashlib
import json
import random
import threading
from contextlib import suppress
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest

from tests.sources.logs import T0

TOKEN = "s3cret-token-4711"
TEXT = "confidential words"
"""In every message, title and topic. It must be found in no stored file."""
PEOPLE = dict(enumerate("ann bob cyd dee eve fay gus hal ivy jon kim lou".split(), start=11))
_MOST_REQUESTS = 5_000


class Request(NamedTuple):
    method: str
    path: str
    query: dict
    headers: dict
    body: bytes


class Reply(NamedTuple):
    """A body is JSON, bytes, or a generator of bytes. The status 0 closes the connection without a word."""

    status: int
    body: object = b""
    headers: dict = {}  # noqa: RUF012


def part(path):
    """A file that `make test-parts` fetches."""
    found = Path(__file__).parents[4] / ".venv" / path
    return found if found.exists() else pytest.skip(f"{path} is missing; run `make test-parts`")


def iso(seconds):
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def seconds(written):
    return datetime.fromisoformat(written).timestamp()


class Server:
    """`interfere` may return a reply in place of the server's own. `now` is the server's clock."""

    def __init__(self, answer=None):
        self.requests, self.statuses, self.interfere = [], [], lambda request: None
        self.now, self.chance, self._faults = T0, random.Random(1), []
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), self._handler())
        self.url = f"http://127.0.0.1:{self._http.server_port}"
        if answer:
            self.answer = answer

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._http.shutdown()
        self._http.server_close()
        if self._faults:
            raise self._faults[0]

    def tick(self):
        """The time of the next post."""
        self.now += self.chance.randrange(600, 40_000)
        return self.now

    def someone(self):
        return self.chance.choice(list(PEOPLE))

    def words(self):
        return f"{TEXT} @{PEOPLE[self.someone()]}" if self.chance.random() < 0.2 else TEXT

    def link(self, request, **changed):
        return {"link": f'<{self.url}{request.path}?{urlencode({**request.query, **changed})}>; rel="next"'}

    def conditional(self, request, body, headers):
        """As on GitHub, the ETag is of the body alone."""
        etag = f'W/"{hashlib.sha256(json.dumps(body).encode()).hexdigest()}"'
        if request.headers.get("if-none-match") == etag:
            return Reply(304, b"", {"etag": etag})
        return Reply(200, body, {"etag": etag, **headers})

    def _reply(self, request):
        self.requests.append(request)
        try:
            assert len(self.requests) < _MOST_REQUESTS
            reply = self.interfere(request) or self.answer(request)
        except Exception as fault:
            self._faults.append(fault)
            reply = Reply(418)
        self.statuses.append(reply.status)
        return reply

    def _handler(server):
        class Handler(BaseHTTPRequestHandler):
            protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

            def handle(self):
                with suppress(OSError):  # the client has given up, or was killed
                    super().handle()

            def do_GET(self):
                parts, headers = (
                    urlsplit(self.path),
                    {key.lower(): value for key, value in self.headers.items()},
                )
                body = self.rfile.read(int(headers.get("content-length", 0)))
                reply = server._reply(
                    Request(self.command, parts.path, dict(parse_qsl(parts.query)), headers, body)
                )
                self.close_connection = True
                if reply.status:
                    self._send(*reply)

            do_POST = do_PUT = do_GET

            def _send(self, status, body, headers):
                body = json.dumps(body).encode() if isinstance(body, dict | list) else body
                self.send_response(status)
                length = {"content-length": len(body)} if isinstance(body, bytes) else {}
                for header in {**length, **headers}.items():
                    self.send_header(*header)
                self.end_headers()
                for chunk in [body] if length else body:
                    self.wfile.write(chunk)
                self.close_connection = not length or "content-length" in headers

            def date_time_string(self):
                return super().date_time_string(server.now)

            def log_message(self, *_):
                pass

        return Handler
