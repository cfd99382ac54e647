"""Alerts as JSON over HTTP, signed as the Standard Webhooks specification says."""

import asyncio
import base64
import hmac
from email.utils import parsedate_to_datetime

import httpx

from monitor._hosts import proxy_for
from monitor._times import SECOND, from_datetime
from monitor._version import __version__
from monitor.service._sender import TIMEOUT, DeliveryError


class Webhook:
    def __init__(self, url: str, key: bytes | None) -> None:
        self._url, self._key = url, key

    def send(self, id: str, body: str, now: int) -> DeliveryError | None:
        """Only a 2xx counts. Redirects are not followed, and the answer's body is not read."""
        headers = {
            "content-type": "application/json",
            "user-agent": f"nop-monitor/{__version__}",
            "webhook-id": id,
            "webhook-timestamp": str(now // SECOND),
        }
        if self._key:
            signature = hmac.digest(self._key, f"{id}.{now // SECOND}.{body}".encode(), "sha256")
            headers["webhook-signature"] = f"v1,{base64.b64encode(signature).decode()}"
        try:
            answer = asyncio.run(self._post(body, headers))
        except TimeoutError:
            return DeliveryError(f"no answer within {TIMEOUT} s")
        except (httpx.HTTPError, httpx.InvalidURL) as error:  # its text may quote the address, a secret
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                return DeliveryError("its certificate is not trusted; SSL_CERT_FILE names others to trust")
            return DeliveryError(
                "cannot connect" if isinstance(error, httpx.ConnectError) else type(error).__name__
            )
        if answer.is_success:
            return None
        return DeliveryError.of_status(answer.status_code, _wait(answer.headers.get("retry-after", ""), now))

    async def _post(self, body: str, headers: dict[str, str]) -> httpx.Response:
        """Asynchronous for the sake of one limit on the whole: those of httpx count each read alone."""
        transport = httpx.AsyncHTTPTransport(proxy=proxy_for(self._url))  # it heeds SSL_CERT_FILE
        async with (
            asyncio.timeout(TIMEOUT),
            httpx.AsyncClient(transport=transport, timeout=None, trust_env=False) as client,
            client.stream("POST", self._url, content=body, headers=headers) as answer,
        ):
            return answer


def _wait(retry_after: str, now: int) -> int:
    """The header holds either seconds or a date."""
    try:
        if retry_after.isdecimal():
            return int(retry_after) * SECOND
        return from_datetime(parsedate_to_datetime(retry_after)) - now
    except (ValueError, OverflowError):
        return 0
