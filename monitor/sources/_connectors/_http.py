"""The HTTP client of all connectors. It asks serially, and within limits of time and size."""

import json
import os
import socket
import ssl
import threading
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from typing import Any, Self

import httpx

from monitor._errors import InputError
from monitor._hosts import proxy_for
from monitor._version import __version__
from monitor.sources._connectors._answer import Answer
from monitor.sources._connectors._pace import Pace
from monitor.sources._limits import MAX_ANSWER_BYTES, size
from monitor.sources._tally import quoted

_RETRIES = 3
_REDIRECTS = 5
_MOST_PAGES = 1_000  # of one list within a record, or of records that share one second
_SMALLEST_PAGE = 10
_HEADERS = {
    "accept": "application/json",
    "accept-encoding": "gzip",
    "user-agent": f"nop-monitor/{__version__}",
}


class RateLimitError(InputError):
    def __init__(self, wait: float | None) -> None:
        super().__init__("the server's rate limit is reached")
        self.wait = wait
        """In seconds, if the server has said."""


class RefusedError(InputError):
    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


class _PassingError(InputError):
    """A failure that another try may not meet."""

    def __init__(self, cause: str, wait: float | None = None) -> None:
        super().__init__(cause)
        self.wait = wait


@dataclass(frozen=True)
class Credentials:
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    secrets: tuple[str, ...] = field(default=(), repr=False)
    """What must not appear in a message."""
    remedy: str = ""
    """What to do when the server wants another token."""


class Client:
    """The credentials go to the scheme, host and port of `base`, and nowhere else."""

    def __init__(self, base: str, credentials: Credentials, pace: Pace) -> None:
        self._base, self._credentials, self._pace = httpx.URL(base), credentials, pace
        self._transports: dict[str | None, httpx.HTTPTransport] = {}
        self._sockets: list[socket.socket] = []
        self._spent_for: float | None = None
        self.strayed_to: str | None = None
        """Another host that a redirect has led to."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for transport in self._transports.values():
            transport.close()

    def get(
        self,
        url: httpx.URL | str,
        *,
        etag: str | None = None,
        allow: Collection[int] = (),
        shrink: bool = False,
    ) -> Answer:
        """Raises `RefusedError` for a failing status that is not in `allow`.

        With `shrink`, each new try halves `per_page`, since a server may time out on large pages.
        """
        return self._ask(httpx.URL(url), None, etag, allow, shrink)

    def post(self, url: str, document: object, *, allow: Collection[int] = ()) -> Answer:
        """For queries, which are safe to repeat."""
        return self._ask(httpx.URL(url), document, None, allow, shrink=False)

    def pages(self, url: httpx.URL | str, *, allow: Collection[int] = ()) -> Iterator[Answer]:
        """The first page, and for as long as the caller goes on, those that `Link` leads to."""
        seen: set[httpx.URL] = set()
        answer = self.get(url, allow=allow, shrink=True)
        yield answer
        while answer.next:
            if answer.next in seen or len(seen) == _MOST_PAGES:
                raise InputError(f"the pages of {answer.url.path} have no end")
            seen.add(answer.next)
            yield (answer := self.get(answer.next))

    def _explain(self, answer: Answer) -> str:
        said = f" {self.quote(answer.complaint)}" if answer.complaint else ""
        wording = f"{answer.url.path} answers {answer.status}{said}"
        if not self._is_own(answer.url):
            return f"it has moved to {_host(answer.url)}, where {wording}; give its new address"
        remedy, has_token = self._credentials.remedy, bool(self._credentials.headers)
        match answer.status:
            case 401 if has_token:
                return f"the token is wrong or has expired ({wording}); {remedy}"
            case 403 if has_token:
                return f"the token lacks a permission ({wording}); {remedy}"
            case 401 | 403:
                return f"it cannot be read without a token ({wording}); {remedy}"
            case 404 | 410:
                return f"it is not found ({wording}); check the address, or if it is private, {remedy}"
        return f"{wording}; check the address"

    def quote(self, said: str) -> str:
        """A server may repeat what it was sent."""
        for secret in self._credentials.secrets:
            said = said.replace(secret, "<secret>")
        return quoted(said)

    def _ask(
        self, url: httpx.URL, document: object, etag: str | None, allow: Collection[int], shrink: bool
    ) -> Answer:
        for tried in count():
            if self._spent_for is not None:
                self._wait_out(self._spent_for)
            try:
                answer = self._follow(url, document, etag)
            except _PassingError as error:
                if tried == _RETRIES or (error.wait or 0) > self._pace.pause:
                    raise InputError(
                        f"{error}; check the address and the server, or try again later"
                    ) from None
                self._pace.sleep(max(2**tried / 2, error.wait or 0))
                url = _halved(url) if shrink else url
                continue
            if not answer.is_rate_limited:
                break
            if answer.wait is None or tried == _RETRIES:
                raise RateLimitError(answer.wait)
            self._spent_for = answer.wait
        self._spent_for = answer.wait if answer.status < 400 else None
        if answer.status in allow or (etag and answer.unchanged):
            return answer
        if answer.status != httpx.codes.OK:
            raise RefusedError(self._explain(answer), answer.status)
        if answer.body is None:
            raise InputError(f"{url.path} answers with something else than JSON; check the address")
        return answer

    def _wait_out(self, seconds: float) -> None:
        if seconds > self._pace.pause:
            raise RateLimitError(seconds)
        self._pace.sleep(seconds)
        self._spent_for = None

    def _follow(self, url: httpx.URL, document: object, etag: str | None) -> Answer:
        for _ in range(_REDIRECTS + 1):
            answer = self._send(url, document, etag)
            if answer.status >= 500:
                raise _PassingError(f"{url.path} answers {answer.status}", answer.wait)
            if answer.status not in (301, 302, 303, 307, 308) or "location" not in answer.headers:
                return answer
            url = _resolved(url, answer.headers["location"])
            if not self._is_own(url):
                self.strayed_to = _host(url)
        raise InputError(f"{url.path} redirects more than {_REDIRECTS} times; check the address")

    def _send(self, url: httpx.URL, document: object, etag: str | None) -> Answer:
        headers = {**_HEADERS, **(self._credentials.headers if self._is_own(url) else {})}
        request = httpx.Request(
            "GET" if document is None else "POST",
            url,
            headers=headers | ({"if-none-match": etag} if etag else {}),
            json=document,
            extensions={"timeout": httpx.Timeout(self._pace.request).as_dict(), "trace": self._trace},
        )
        try:
            with self._deadline() as passed:
                response = self._transport(url).handle_request(request)
                content = _content(response, url)
            if passed.is_set():  # a body without a length ends wherever the connection does
                raise httpx.ReadTimeout("")
        except (httpx.HTTPError, UnicodeError) as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                wording = (
                    f"the certificate of {_host(url)} is not trusted; SSL_CERT_FILE names others to trust"
                )
                raise InputError(wording) from None
            if passed.is_set() or isinstance(error, httpx.TimeoutException):
                raise _PassingError(f"{_host(url)} gives no answer within {self._pace.request:g} s") from None
            cause = "cannot be reached" if isinstance(error, httpx.ConnectError) else "breaks off its answer"
            raise _PassingError(f"{_host(url)} {cause}") from None
        following = None
        if link := response.links.get("next", {}).get("url"):
            # Behind a proxy a server may not know its own address, so only the path and query are taken.
            following = url.copy_with(raw_path=_resolved(url, link).raw_path)
        return Answer(
            url, response.status_code, response.headers, _json(content), following, self._pace.now()
        )

    def _is_own(self, url: httpx.URL) -> bool:
        base = self._base
        is_upgrade = url.scheme == "https" and url.port is None and base.port is None
        return (url.host, url.port) == (base.host, base.port) and (url.scheme == base.scheme or is_upgrade)

    def _transport(self, url: httpx.URL) -> httpx.HTTPTransport:
        proxy = proxy_for(str(url))
        if proxy not in self._transports:
            self._transports[proxy] = httpx.HTTPTransport(
                _trust(os.environ.get("SSL_CERT_FILE")), proxy=proxy
            )
        return self._transports[proxy]

    def _trace(self, event: str, details: dict[str, Any]) -> None:
        if event.endswith(("connect_tcp.complete", "start_tls.complete")):
            opened = details["return_value"].get_extra_info("socket")
            self._sockets = [*(each for each in self._sockets if each.fileno() >= 0), opened]

    @contextmanager
    def _deadline(self) -> Iterator[threading.Event]:
        """The timeouts of httpx count each read alone, so an answer that trickles would never meet them."""
        passed = threading.Event()

        def cut_off() -> None:
            passed.set()
            for each in self._sockets:
                with suppress(OSError):
                    socket.socket.shutdown(each, socket.SHUT_RDWR)  # below TLS, which is in use

        timer = threading.Timer(self._pace.request, cut_off)
        timer.daemon = True
        timer.start()
        try:
            yield passed
        finally:
            timer.cancel()


@cache
def _trust(certificates: str | None) -> ssl.SSLContext:
    """Slow to make. httpx itself looks for the `certificates`, which are here to key the cache."""
    return httpx.create_ssl_context()


def _content(response: httpx.Response, url: httpx.URL) -> bytes:
    content = bytearray()
    try:
        if response.headers.get("content-encoding", "gzip").lower() not in ("gzip", "identity"):
            raise InputError(f"{url.path} answers in an encoding that was not asked for")
        for more in response.iter_bytes():
            content += more
            if len(content) > MAX_ANSWER_BYTES:
                raise InputError(f"{url.path} answers with more than the limit of {size(MAX_ANSWER_BYTES)}")
    finally:
        response.close()
    return bytes(content)


def _json(content: bytes) -> Any:
    with suppress(ValueError, RecursionError):
        return json.loads(content)
    return None


def _resolved(url: httpx.URL, reference: str) -> httpx.URL:
    with suppress(httpx.InvalidURL, ValueError):
        if (found := url.join(reference)).scheme in ("https", url.scheme):
            return found.copy_with(userinfo=b"")
    raise InputError(f"{url.path} leads to an address that is not valid or not secure")


def page_size(url: httpx.URL) -> int | None:
    written = url.params.get("per_page", "")
    return int(written) if written.isdecimal() else None


def _halved(url: httpx.URL) -> httpx.URL:
    asked = page_size(url)
    return url.copy_set_param("per_page", max(asked // 2, _SMALLEST_PAGE)) if asked else url


def _host(url: httpx.URL) -> str:
    return url.netloc.decode()
