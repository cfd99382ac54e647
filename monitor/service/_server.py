"""The HTTP server and its socket."""

import errno
import json
import logging
import socket
from typing import Any

from flask import Flask
from waitress.channel import HTTPChannel
from waitress.server import create_server
from waitress.task import ErrorTask
from waitress.utilities import RequestEntityTooLarge

from monitor._errors import InputError
from monitor.config import Address
from monitor.service._http import TOO_LARGE
from monitor.sources import MAX_PUSH_BYTES

_MOST_CONNECTIONS = 500  # within the usual limit of 1,024 open files
_KEPT_FREE = 50


class _TooLarge(RequestEntityTooLarge):
    def to_response(self, ident: str | None = None) -> Any:  # its stubs say that the body is a str
        body = json.dumps({"error": TOO_LARGE}).encode()
        return f"{self.code} {self.reason}", [("Content-Type", "application/json")], body


class _ErrorTask(ErrorTask):
    """Waitress itself refuses a body that is too large to receive, and should do so in the same words."""

    def execute(self) -> None:
        request: Any = self.request
        if isinstance(request.error, RequestEntityTooLarge):
            request.error = _TooLarge(TOO_LARGE)
        super().execute()


class _Channel(HTTPChannel):
    error_task_class = _ErrorTask


def make_server(app: Flask, listener: socket.socket) -> Any:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server: Any = create_server(
        app,
        sockets=[listener],
        threads=16,
        ident="nop-monitor",
        connection_limit=_MOST_CONNECTIONS,
        asyncore_use_poll=True,
        clear_untrusted_proxy_headers=False,  # none is believed, but they show that a request was forwarded
        max_request_body_size=2 * MAX_PUSH_BYTES,  # up to here the sender can finish, and hear the refusal
    )
    server.channel_class = _Channel
    accept = server.handle_accept

    def make_room_and_accept() -> None:
        """At its limit waitress stops accepting. Closing the longest idle connections keeps it from there."""
        channels = list(server.active_channels.values())
        idle = [each for each in channels if not (each.requests or each.total_outbufs_len)]
        excess = max(len(channels) - (_MOST_CONNECTIONS - _KEPT_FREE), 0)
        for channel in sorted(idle, key=lambda each: each.last_activity)[:excess]:
            channel.will_close = True
        accept()

    server.handle_accept = make_room_and_accept
    return server


def listen(address: Address, *others: Address) -> socket.socket:
    """On the first of the addresses that is free."""
    try:
        return socket.create_server(
            address, family=socket.AF_INET6 if ":" in address.host else socket.AF_INET
        )
    except OSError as error:
        if others:
            return listen(*others)
        message = f"cannot listen on {address}: {str(error.strerror).split(' (')[0]}"
        may_pass = error.errno in (errno.EADDRINUSE, errno.EADDRNOTAVAIL)  # then a restart is worth trying
        raise (OSError(message) if may_pass else InputError(message)) from None
