"""GitHub's discussions, which only GraphQL gives, and only to those with a token."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from monitor._errors import InputError
from monitor._times import format_time, parse_time
from monitor.sources._connectors._connector import Visit, key, note, number
from monitor.sources._connectors._items import Item
from monitor.sources._connectors._mirror import Page
from monitor.sources._connectors._newest_first import Leaf, newest_first
from monitor.sources._digest import digest
from monitor.sources._platforms._fields import Record, at, each, first, text

_NAME = "discussions"
_SAID = "id createdAt body author { __typename login }"
_PAGE_INFO = "totalCount pageInfo { hasNextPage endCursor }"
_REPLIES = f"{_PAGE_INFO} nodes {{ {_SAID} }}"
_COMMENTS = f"{_PAGE_INFO} nodes {{ {_SAID} replies(first: 30) {{ {_REPLIES} }} }}"
_DISCUSSIONS = f"""
query($owner: String!, $name: String!, $after: String) {{
  repository(owner: $owner, name: $name) {{
    discussions(first: 20, after: $after, orderBy: {{field: UPDATED_AT, direction: DESC}}) {{
      {_PAGE_INFO}
      nodes {{
        {_SAID} number url updatedAt category {{ name }} labels(first: 20) {{ nodes {{ name }} }}
        comments(first: 30) {{ {_COMMENTS} }}
      }}
    }}
  }}
}}"""
_MORE = {
    name: f"""
query($id: ID!, $after: String) {{
  node(id: $id) {{ ... on {holder} {{ {name}(first: 100, after: $after) {{ {fields} }} }} }}
}}"""
    for name, holder, fields in (
        ("comments", "Discussion", _COMMENTS),
        ("replies", "DiscussionComment", _REPLIES),
    )
}


class _DeniedError(InputError):
    """The server has no discussions, or the token may not read them."""


def discussions(visit: Visit, items: Callable[[list[Record]], list[Item]]) -> Iterator[Page]:
    if not visit.has_token:
        yield Page(note(_NAME, "discussions are not read without a token"))
        return
    try:
        yield from newest_first(visit, _NAME, partial(_read, visit, items))
    except _DeniedError as error:
        if visit.mirror.cursor(_NAME):  # so a permission was lost, and they would seem to have stopped
            raise InputError(
                f"discussions can no longer be read ({error}); let the token read them"
            ) from None
        yield Page(note(_NAME, f"discussions are not read: {error}"))


def _read(visit: Visit, items: Callable[[list[Record]], list[Item]], position: str | None) -> Leaf:
    owner, name = visit.site.subject.split("/")
    found = at(_query(visit, _DISCUSSIONS, owner=owner, name=name, after=position), "repository", _NAME)
    if not isinstance(at(found, "nodes"), list):
        raise _DeniedError("GraphQL gives no list of them")
    records, times = note(_NAME, None), []
    for discussion in each(found, "nodes"):
        own, glimpse = key(_NAME, number(discussion, "number")), digest(discussion)
        times.append(parse_time(text(discussion, "updatedAt") or ""))
        if not visit.mirror.has(own, glimpse):
            _complete(visit, discussion, "comments")
            for comment in each(discussion, "comments", "nodes"):
                _complete(visit, comment, "replies")
            visit.mirror.store(Page({own: items([discussion])}, version=glimpse))
    reached = f"{_NAME} back to {format_time(min(times))[:10]}" if times else None
    return Leaf(Page(records, reached=reached), times, _following(found, position))


def _complete(visit: Visit, holder: Record, name: str) -> None:
    """Adds the rest of a list whose first page came with its holder."""
    after = _following(at(holder, name), None)
    while after:
        more = at(_query(visit, _MORE[name], id=holder.get("id"), after=after), "node", name)
        holder[name]["nodes"] += each(more, "nodes")
        after = _following(more, after)


def _following(connection: Any, position: str | None) -> str | None:
    if not at(connection, "pageInfo", "hasNextPage"):
        return None
    if (end := text(connection, "pageInfo", "endCursor")) in (None, position):
        raise InputError("the pages of its discussions have no end")
    return end


def _query(visit: Visit, query: str, **variables: object) -> Any:
    url = visit.site.base.removesuffix("/v3") + "/graphql"
    answer = visit.client.post(url, {"query": query, "variables": variables}, allow=(403, 404))
    error = first(answer.body, "errors")
    if answer.status == 200 and not error:
        return at(answer.body, "data")
    said = f"GraphQL answers {visit.client.quote(answer.complaint) if answer.complaint else answer.status}"
    is_denied = text(error, "type") in ("FORBIDDEN", "INSUFFICIENT_SCOPES")
    if answer.status != 200 or is_denied or text(error, "extensions", "code") == "undefinedField":
        raise _DeniedError(said)
    raise InputError(f"{said}; try again later")
