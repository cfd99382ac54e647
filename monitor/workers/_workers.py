"""One way to get a pool, whatever is behind it."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Self

from monitor.maturity import Pool, count_cores
from monitor.workers._processes import Helpers


class Workers:
    """Threads, since the kernels let go of the GIL; and helper processes or a cluster if there are any."""

    def __init__(self, threads: int | None = None, cluster: str | None = None) -> None:
        size = threads or count_cores()
        self._local = Pool(ThreadPoolExecutor(size, "measure"), size)
        self._cluster = cluster

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._local.executor.shutdown(wait=False, cancel_futures=True)

    @contextmanager
    def pool(self) -> Iterator[Pool]:
        """Each use connects to the cluster anew, so a scheduler that was restarted is found again."""
        if self._cluster is None:
            helpers = Helpers.current.get()
            yield (
                self._local._replace(executor=helpers.beside(self._local.executor))
                if helpers
                else self._local
            )
        else:
            from monitor.workers._cluster import connect

            with connect(self._cluster) as pool:
                yield pool
