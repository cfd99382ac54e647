"""Discourse: the posts of a whole forum, from `/posts.json`."""

from collections.abc import Iterator, Mapping
from functools import partial

from monitor._errors import InputError
from monitor.sources._connectors._connector import (
    Connector,
    Visit,
    entries_of,
    key,
    listed,
    number,
    whole_site,
)
from monitor.sources._connectors._mirror import Page
from monitor.sources._connectors._newest_first import Leaf, newest_first
from monitor.sources._platforms import discourse
from monitor.sources._platforms._fields import text

_SPAN = 50
"""Older servers give the visible posts among this many ids, up to and including `before`. Newer ones give
this many visible posts below it."""


def pages(visit: Visit) -> Iterator[Page]:
    return newest_first(visit, "posts", partial(_read, visit))


def _read(visit: Visit, before: int | None) -> Leaf:
    answer = visit.client.get(visit.url("/posts.json", **({"before": before} if before else {})))
    posts = {number(post, "id"): post for post in listed(answer, "latest_posts")}
    if not before and not posts:
        raise InputError("it shows no recent post; check that its categories are open to this reader")
    if before and max(posts, default=0) > before:
        raise InputError("it does not page through its posts; check for a cache in front of /posts.json")
    lowest = min(posts, default=before or 0)
    older = lowest - _SPAN if lowest == before else lowest
    covers = (key("post", lowest), key("post", before - 1 if before else max(posts)))
    records = {key("post", place): entries_of(discourse, [post]) for place, post in posts.items()}
    reached = f"back to {(text(posts[lowest], 'created_at') or '')[:10]}" if posts else None
    return Leaf(
        Page(records, covers=covers, reached=reached),
        list(posts),
        older if older > 0 and lowest > 1 else None,
    )


def _authorize(token: str, user: str | None) -> Mapping[str, str]:
    return {"api-key": token, **({"api-username": user} if user else {})}


CONNECTOR = Connector(
    "discourse",
    whole_site,
    _authorize,
    pages,
    token="an API key and its user",
    token_variables=("DISCOURSE_API_KEY", "DISCOURSE_TOKEN"),
    user_variable="DISCOURSE_API_USERNAME",
    is_personal=True,
)
