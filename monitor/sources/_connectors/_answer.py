"""What a server has answered, and what its headers say about waiting."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import Any

import httpx

from monitor._times import SECOND, from_datetime
from monitor.sources._platforms._fields import at, first, text, texts

_EPOCH_SECONDS = 10**9  # a smaller reset counts seconds from now


@dataclass(frozen=True)
class Answer:
    url: httpx.URL
    """After redirects."""
    status: int
    headers: Mapping[str, str]
    body: Any
    """Parsed, or None if it is not JSON."""
    next: httpx.URL | None
    """The page that follows, by the `Link` header."""
    received: float

    @property
    def unchanged(self) -> bool:
        return self.status == httpx.codes.NOT_MODIFIED

    @property
    def etag(self) -> str | None:
        etag = self.headers.get("etag", "")
        return etag if etag and etag.isascii() else None

    @property
    def date(self) -> float:
        """By the server's clock if it tells, since ours may differ."""
        return _date(self.headers.get("date", "")) or self.received

    @property
    def complaint(self) -> str | None:
        """What the body says is wrong, in any of the platforms' forms."""
        plain = (text(self.body, key) for key in ("message", "error_description", "error", "msg"))
        listed = (*texts(self.body, "errors"), text(first(self.body, "errors"), "message"))
        return next(filter(None, (*plain, *listed)), None)

    @property
    def is_rate_limited(self) -> bool:
        """GitHub also says so with 403, and in GraphQL with 200."""
        if self.status == httpx.codes.TOO_MANY_REQUESTS:
            return True
        says_so = "rate limit" in (self.complaint or "").lower()
        if self.status == httpx.codes.OK:
            return says_so or text(first(self.body, "errors"), "type") in ("RATE_LIMITED", "RATE_LIMIT")
        return self.status == httpx.codes.FORBIDDEN and (says_so or self.wait is not None)

    @property
    def wait(self) -> float | None:
        """For how many seconds the server asks to be left alone, if it says."""
        after = self.headers.get("retry-after", "")
        if (seconds := _number(after)) is not None:
            return seconds
        if until := _date(after):
            return max(until - self.date, 0)
        if (seconds := _number(at(self.body, "retry-after"))) is not None:
            return seconds
        if (milliseconds := _number(at(self.body, "retry_after_ms"))) is not None:
            return milliseconds / 1000
        for prefix in ("x-ratelimit", "ratelimit"):
            reset = _number(self.headers.get(f"{prefix}-reset"))
            if reset is not None and self.headers.get(f"{prefix}-remaining") == "0":
                return max(reset - self.date, 0) + 1 if reset > _EPOCH_SECONDS else reset
        return None


def _number(written: Any) -> float | None:
    with suppress(TypeError, ValueError, OverflowError):
        if math.isfinite(number := float(written)) and number >= 0:
            return number
    return None


def _date(written: str) -> float | None:
    with suppress(ValueError, OverflowError):
        return from_datetime(parsedate_to_datetime(written)) / SECOND
    return None
