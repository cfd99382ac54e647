"""Spreading work over cores or machines without changing its result."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol, TypeVar


class _Sized(Protocol):
    @property
    def threads(self) -> int: ...

    @property
    def is_large(self) -> bool: ...


_Job = TypeVar("_Job", bound=_Sized)
_Result = TypeVar("_Result")


class Pool(NamedTuple):
    """An executor, and how many jobs it runs at once."""

    executor: Executor
    size: int


def count_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(function: Callable[[_Job], _Result], jobs: Iterable[_Job], pool: Pool) -> Iterator[_Result]:
    """Like `Executor.map`, but draws jobs only as fast as the pool can take them.

    One job more than fits waits its turn, unless it is large, since it holds its rows all the while.
    """
    running: deque[Future[_Result]] = deque()
    try:
        for job in jobs:
            running.append(pool.executor.submit(function, job))
            room = max(pool.size // job.threads, 1) if job.is_large else pool.size + 1
            del job
            while len(running) >= room:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()


class _Starter(Protocol):
    def __call__(self, function: Callable[..., _Result], /, *arguments: Any) -> Future[_Result]: ...


@contextmanager
def side_by_side(threads: int) -> Iterator[_Starter]:
    """Gives a way to start tasks, all of which have finished when the block ends."""
    if threads == 1:
        yield _at_once
    else:
        with ThreadPoolExecutor(min(threads, count_cores())) as pool:
            yield pool.submit


def _at_once(function: Callable[..., _Result], /, *arguments: Any) -> Future[_Result]:
    done: Future[_Result] = Future()
    done.set_result(function(*arguments))
    return done
