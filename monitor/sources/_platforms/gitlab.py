"""GitLab: issues, merge requests, notes and discussions of the API, and the same in a project's export.

A note answers the one before it in its discussion, else the last person before it in its issue or merge
request. Labels are areas.
"""

from collections.abc import Iterator

from monitor.sources._bytes._inputs import Input
from monitor.sources._platforms._fields import Record, at, each, first, mentions, text, texts
from monitor.sources._platforms._platform import of_records
from monitor.sources._platforms._post import Account, Entry, Post, Skip


def knows(record: Record) -> bool:
    return _is_note(record) or _is_subject(record) or _is_note(first(record, "notes"))


def entries(record: Record, file: Input) -> Iterator[Entry]:
    if _is_note(record):
        yield _note(record, _thread(record))
    elif _is_subject(record):
        kind = "MergeRequest" if "source_branch" in record else "Issue"
        thread = f"{kind}/{text(record, 'id') or text(record, 'iid')}"
        labels = [text(link, "label", "title") for link in each(record, "label_links")] or texts(
            record, "labels"
        )
        to = mentions(text(record, "description"))
        yield Post(
            _author(record), text(record, "created_at"), thread=thread, opens=True, to=to, areas=labels
        )
        yield from (_note(note, thread) for key in ("notes", "notes_data") for note in each(record, key))
    else:
        previous = None
        for note in each(record, "notes"):
            yield (entry := _note(note, _thread(note), previous))
            previous = entry.id if isinstance(entry, Post) else previous


def _is_note(record: Record) -> bool:
    return "noteable_type" in record and "author" in record


def _is_subject(record: Record) -> bool:
    return "iid" in record and "created_at" in record and ("author" in record or "author_id" in record)


def _thread(note: Record) -> str:
    return f"{text(note, 'noteable_type')}/{text(note, 'noteable_id') or text(note, 'commit_id')}"


def _note(note: Record, thread: str, parent: str | None = None) -> Entry:
    if note.get("system") is True:
        return Skip()
    to = mentions(text(note, "body") or text(note, "note"))
    return Post(
        _author(note), text(note, "created_at"), text(note, "id"), parent, thread=thread, follows=True, to=to
    )


def _author(record: Record) -> Account | None:
    name = text(record, "author", "username") or text(record, "author", "name")
    if name in ("ghost", "Ghost User"):  # who is given the posts of all deleted accounts
        return None
    return Account(
        text(record, "author", "id") or text(record, "author_id"), name, at(record, "author", "bot") is True
    )


PLATFORM = of_records("gitlab", "GitLab", knows, entries)
