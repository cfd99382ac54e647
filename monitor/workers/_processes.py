"""Helper processes for the command line.

A small window is mostly Python between short kernels, so threads would only queue for the GIL. Processes also
share out the compiling of a first run, and do it while the source is being read.
"""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Self

from monitor._kernel import is_cached, load_compiler, silence_compile_notice
from monitor.maturity import WARM_UPS, count_cores

_MOST_PROCESSES = 8
_MOST_ROWS = 300_000  # of a job. Beyond this the kernels take the time, and threads need no copy of the rows


class Helpers(Executor):
    """Gives small jobs to the processes, and large ones to the threads `beside` them."""

    current: "ContextVar[Helpers | None]" = ContextVar("helpers", default=None)

    def __init__(self, processes: ProcessPoolExecutor) -> None:
        self._processes = processes
        self._warming = [processes.submit(warm_up) for warm_up in WARM_UPS]
        self._threads: Executor = processes

    def beside(self, threads: Executor) -> Self:
        self._threads = threads
        return self

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        wait(self._warming)
        (job,) = arguments
        return (self._processes if len(job.log) <= _MOST_ROWS else self._threads).submit(function, job)


@contextmanager
def helper_processes(workers: int | None) -> Iterator[None]:
    """`Workers` use them within this block. Enter it before Polars is imported, which starts threads."""
    count = min(workers or count_cores(), _MOST_PROCESSES)
    load_compiler()  # once, and not in each of them
    if count == 1 or not (is_cached() and _is_safe_to_fork()):
        yield
        return
    processes = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _serve, (os.getpid(),))
    before = Helpers.current.set(Helpers(processes))
    try:
        yield
    finally:
        Helpers.current.reset(before)
        for process in multiprocessing.active_children():  # after bad input, they may still be compiling
            process.kill()
        processes.shutdown()


def _is_safe_to_fork() -> bool:
    """On Linux, with a single thread, and with the shared memory that the queues need."""
    threads = Path("/proc/self/task")
    return threads.is_dir() and len(list(threads.iterdir())) == 1 and os.access("/dev/shm", os.W_OK)


def _serve(parent: int) -> None:
    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    silence_compile_notice()
    threading.Thread(target=leave_with_parent, daemon=True).start()
