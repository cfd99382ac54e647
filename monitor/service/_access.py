"""Who may read names, and who may push."""

import hmac
from urllib.parse import urlsplit

from flask import request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, Unauthorized

from monitor._hosts import is_loopback
from monitor.config import Config, Secret

_FORWARDING = ("forwarded", "x-forwarded-", "x-real-ip", "via")


def require_reader(config: Config) -> None:
    """Without a token only this machine may read, and only under its own name.

    Any other Host header is a proxy that nobody told us about, or a web page that has pointed its name here.
    """
    if config.access.read_token:
        _require(config.access.read_token, "access.read_token")
    elif config.access.public:
        return
    elif not is_loopback(urlsplit(f"//{request.host}").hostname or ""):
        raise Forbidden("to be read under this host name, set access.read_token or access.public")
    elif _was_forwarded():
        raise Forbidden("to be read through a proxy, set access.read_token or access.public")


def require_pusher(config: Config) -> None:
    if config.access.push_token is None:
        raise Forbidden("pushing needs access.push_token in the config")
    _require(config.access.push_token, "access.push_token")


def _was_forwarded() -> bool:
    """A plain `proxy_pass` of nginx adds no header, but asks in HTTP/1.0 to close what would close anyway."""
    if any(name.lower().startswith(_FORWARDING) for name, _ in request.headers):
        return True
    old_protocol = request.environ.get("SERVER_PROTOCOL") == "HTTP/1.0"
    return old_protocol and request.headers.get("connection", "").lower() == "close"


def _require(token: Secret, key: str) -> None:
    """As a bearer token, or as the password that a browser asks for."""
    given = request.authorization
    offered = (
        (given.password if given.type == "basic" else request.headers["authorization"][7:]) if given else ""
    )
    if not hmac.compare_digest((offered or "").strip().encode(), token.reveal().encode()):
        challenge = WWWAuthenticate("basic", {"realm": "nop-monitor"})
        raise Unauthorized(f"give {key} as a bearer token or as the password", www_authenticate=challenge)
