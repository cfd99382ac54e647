"""The service as a process: its start, its signals and its end."""

import logging
import queue
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from monitor._errors import InputError
from monitor._text import printable
from monitor.config import Address, load_config
from monitor.service._http import make_app
from monitor.service._server import listen, make_server
from monitor.service._service import Service

_log = logging.getLogger(__name__)


def run(path: Path) -> None:
    """Until SIGTERM or SIGINT. SIGHUP reloads the config."""
    signals = catch_signals()
    config = load_config(path)
    with Service(config) as service, serving(service, config.listen) as address:
        _log.info("serving on http://%s", address)
        while signals.get() not in (signal.SIGTERM, signal.SIGINT):
            try:
                service.reconfigure(load_config(path))
            except (InputError, OSError) as error:
                service.reloaded = False
                _log.error("keeping the old config: %s", printable(str(error)))
            else:
                service.reloaded = True
                _log.info("reloaded %s", path)
        _log.info("stopping")


def catch_signals() -> "queue.SimpleQueue[int]":
    caught: queue.SimpleQueue[int] = queue.SimpleQueue()  # its `put` is safe inside a signal handler
    for name in ("SIGTERM", "SIGINT", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, _: caught.put(number))
    return caught


@contextmanager
def serving(service: Service, *addresses: Address) -> Iterator[Address]:
    """Start the service behind the first of the addresses that is free."""
    listener = listen(*addresses)
    sys.setswitchinterval(0.001)  # a scrape takes the GIL many times, and waits this long for it each time
    server = make_server(make_app(service), listener)
    service.start()
    threading.Thread(target=server.run, name="http", daemon=True).start()
    try:
        yield Address(*listener.getsockname()[:2])
    finally:
        server.task_dispatcher.shutdown(timeout=2)  # lets pushes that are under way finish
