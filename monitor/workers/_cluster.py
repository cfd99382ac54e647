"""An existing Dask cluster as a pool."""

import importlib.metadata
import logging
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from monitor._errors import InputError
from monitor._version import __version__
from monitor.maturity import Pool

_PATIENCE = 10  # seconds: for the scheduler, for a first worker, and for another when the last has died


@contextmanager
def connect(address: str) -> Iterator[Pool]:
    """Jobs travel inside their tasks and are never scattered, so the scheduler can redo a lost worker's."""
    try:
        import distributed
    except ImportError:
        raise InputError("a cluster needs Dask: install nop-monitor with its [cluster] extra") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures reach us as exceptions too
    warnings.filterwarnings("ignore", "Sending large graph")
    try:
        client: Any = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {address}; give it as tcp://HOST:PORT") from None
    done, deserted = threading.Event(), threading.Event()
    try:
        pool = Pool(client.get_executor(pure=False), _count_threads(client, address))
        threading.Thread(target=_watch_workers, args=(client, pool, done, deserted), daemon=True).start()
        yield pool
    except distributed.KilledWorker:
        raise InputError(f"one window kept killing workers of {address}; give them more memory") from None
    except Exception as error:
        if deserted.is_set():
            raise InputError(f"the Dask scheduler at {address} has lost its last worker") from None
        if isinstance(error, CancelledError | distributed.comm.CommClosedError):
            raise InputError(f"lost the Dask scheduler at {address}") from None
        raise
    finally:
        done.set()
        client.close()


def _watch_workers(client: Any, pool: Pool, done: threading.Event, deserted: threading.Event) -> None:
    """The scheduler would keep the jobs for a new worker for ever. Cancelling them ends the wait for them."""
    seen = time.monotonic()
    with suppress(Exception):  # a lost scheduler reaches those who wait by itself
        while not done.wait(_PATIENCE / 10):
            if client.nthreads():
                seen = time.monotonic()
            elif time.monotonic() - seen > _PATIENCE:
                deserted.set()
                pool.executor.shutdown(wait=False)
                return


def _count_threads(client: Any, address: str) -> int:
    try:
        client.wait_for_workers(1, timeout=_PATIENCE)
    except TimeoutError:
        raise InputError(f"the Dask scheduler at {address} has no workers") from None
    for worker, version in client.run(importlib.metadata.version, "nop-monitor", on_error="return").items():
        if version != __version__ and not isinstance(version, OSError):  # that one has just died
            raise InputError(f"the Dask worker {worker} needs nop-monitor {__version__} installed")
    return max(sum(client.nthreads().values()), 1)
