"""Which earlier posts bear on new ones. Whom a post answers follows from these alone."""

import polars as pl

from monitor.sources._linking._posts import KEYS, plain_keys
from monitor.sources._records import RereadError

_DEEPEST = 200  # replies to replies; beyond this it is quicker to read everything


class HeldPosts:
    """Posts in the order in which they were read, with their ids, parents and threads as numbers."""

    def __init__(self, posts: pl.DataFrame) -> None:
        self._keys = _keys(posts)
        self._posts = posts if self._keys.width else posts.clear()  # commits bear on no others

    def related_to(self, posts: pl.DataFrame) -> pl.DataFrame:
        """All that these reach through threads and parents, in either direction."""
        if not self._keys.width:
            return self._posts
        keys, count = _keys(posts), 0
        wanted = keys
        for _ in range(_DEEPEST):
            threads, ids = _values(wanted, "thread"), _values(wanted, "id", "parent")
            matches = (pl.col(name).is_in(threads if name == "thread" else ids) for name in keys.columns)
            rows = self._keys.select(pl.arg_where(pl.any_horizontal(matches))).to_series()
            if len(rows) == count:
                return self._posts[rows]
            wanted, count = pl.concat([keys, self._keys[rows]]), len(rows)
        raise RereadError

    def add(self, posts: pl.DataFrame) -> None:
        if self._keys.width:
            self._posts = pl.concat([self._posts, posts], how="diagonal_relaxed")
            self._keys = pl.concat([self._keys, _keys(posts)])


def _keys(posts: pl.DataFrame) -> pl.DataFrame:
    keys = [plain_keys(name) for name in KEYS if name in posts.columns]
    return posts.select(pl.when(key.is_not_null()).then(key.hash()) for key in keys)


def _values(keys: pl.DataFrame, *names: str) -> pl.Series:
    columns = [keys[name] for name in names if name in keys.columns]
    return pl.concat([pl.Series(dtype=pl.UInt64), *columns]).drop_nulls().unique().implode()
