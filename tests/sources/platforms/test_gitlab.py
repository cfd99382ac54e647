from monitor.sources import read
from tests.sources.logs import answers_of, posts_of
from tests.sources.platforms.records import at


def author(name):
    return {"id": sum(name.encode()), "username": name, "name": name.title()}


def note(name, hour, kind="Issue", **more):
    return {
        "id": hour,
        "author": author(name),
        "created_at": at(hour),
        "noteable_type": kind,
        "noteable_id": 70,
        **more,
    }


EXPORT = {
    "issues.json": [{"id": 70, "iid": 1, "author": author("ann"), "created_at": at(0), "labels": ["ui"]}],
    "merges.json": [{"id": 70, "iid": 1, "author": author("dee"), "created_at": at(1), "source_branch": "x"}],
    "notes.json": [
        note("cy", 2, system=True),
        note("project_9_bot_ab", 3),
        note("ghost", 4),
        note("bob", 5),
        note("bob", 7, "MergeRequest"),
    ],
    "discussions.json": [
        {"id": "a1", "notes": [note("ann", 6, "MergeRequest"), note("cy", 8, "MergeRequest")]}
    ],
}


def test_notes_answer_within_their_issue_merge_request_or_discussion(export):
    assert answers_of(folder := export(EXPORT)) == ["bob>ann", "ann>dee", "bob>ann", "cy>ann"]
    assert read(folder).tally.skipped == {"opener": 2, "notice": 1, "bot": 1, "anonymous": 1}
    assert posts_of(folder)[:3] == [("ann", "ui", 1, True), ("dee", "", 2, True), ("bob", "ui", 1, False)]
