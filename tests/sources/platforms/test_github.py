import json

from monitor.sources import read
from tests.sources.logs import answers_of, posts_of
from tests.sources.platforms.records import at, json_lines

API = "https://api.github.com/repos/o/r"
IDS = {"ann": 1, "bob": 2, "cy": 3, "dee": 4, "triage": 5, "ghost": 10137, "annie": 1}


def user(login):
    return {"login": login, "id": IDS[login], "type": "Bot" if login == "triage" else "User"}


def issue(number, login, hour, **more):
    address = {"url": f"{API}/issues/{number}", "comments_url": f"{API}/issues/{number}/comments"}
    return {"number": number, "user": user(login), "created_at": at(hour), "comments": 2, **address, **more}


def comment(number, login, hour, **more):
    return {
        "id": hour,
        "issue_url": f"{API}/issues/{number}",
        "user": user(login),
        "created_at": at(hour),
        **more,
    }


def inline(number, login, hour, **more):
    said = {"id": hour, "user": user(login), "created_at": at(hour), "diff_hunk": "@@"}
    return said | {"pull_request_url": f"{API}/pulls/{number}"} | more


COMMENTS = [comment(1, "triage", 1), comment(1, "bob", 2), comment(1, "ghost", 3), comment(1, "cy", 4)]
EXPORT = {
    "issues.json": [issue(2, "dee", 5), issue(1, "ann", 0, labels=[{"name": "ui"}])],
    "comments.json": COMMENTS,
    "reviews.json": [inline(2, "ann", 6), inline(2, "bob", 7), inline(2, "cy", 8, in_reply_to_id=6)],
    "labels.json": [{"id": 1, "name": "ui"}],
}


def test_the_lists_of_the_api_are_read_together(export):
    assert answers_of(folder := export(EXPORT)) == ["bob>ann", "cy>bob", "ann>dee", "bob>ann", "cy>ann"]
    assert read(folder).tally.skipped == {"opener": 2, "bot": 1, "anonymous": 1}
    assert read(folder).tally.notes == ("files that are not GitHub were left out: 1",)
    assert posts_of(folder)[:4] == [
        ("ann", "ui", 1, True),
        ("bob", "ui", 1, False),
        ("cy", "ui", 1, False),
        ("dee", "", 2, True),
    ]


def test_comments_without_their_issues_say_so_and_open_nothing(export):
    folder = export({"comments.json": COMMENTS})
    assert "opening post is not in the data: 1" in read(folder).tally.notes[0]
    assert posts_of(folder) == [("bob", "", 1, False), ("cy", "", 1, False)]


def test_a_mention_counts_if_it_names_a_member_outside_code_and_quotations(export):
    body = "> @bob said\n`@bob` and @staticmethod, mail me@bob, thanks @Dee."
    pages = json.dumps([issue(1, "ann", 0, body=body)]) + json.dumps([issue(2, "dee", 1), issue(3, "bob", 2)])
    assert answers_of(export({"pages.json": pages})) == ["ann>dee"]


def test_a_renamed_account_is_one_member_under_its_latest_name_and_keeps_its_aliases(export, write):
    folder = export({"all.json": [comment(1, "annie", 2), comment(1, "bob", 1), issue(1, "ann", 0)]})
    assert answers_of(folder) == ["bob>annie", "annie>bob"]
    assert answers_of(folder, aliases=write("aliases", "Ann Lee,ann\n")) == ["bob>Ann Lee", "Ann Lee>bob"]


def test_what_gh_prints(export):
    def said(login, hour, key="createdAt", **more):
        return {"author": {"login": login, **more}, key: at(hour)}

    pulls = [
        said("ann", 0, id="U_1")
        | {
            "number": 1,
            "comments": [said("stale", 1), said("bob", 2)],
            "reviews": [said("ann", 3, "submittedAt")],
        },
        said("app/stale", 4, is_bot=True) | {"number": 2, "comments": []},
    ]
    assert answers_of(export({"pulls.json": pulls})) == ["bob>ann", "ann>bob"]


def test_backups_with_a_file_for_each_issue(export):
    events = [
        {"event": "labeled", "actor": user("dee"), "created_at": at(1)},
        {"event": "commented", **comment(1, "bob", 2)},
        {"event": "reviewed", "user": user("cy"), "submitted_at": at(3)},
    ]
    files = {
        "pulls/1.json": {
            "type": "pull",
            "pull": issue(1, "ann", 0),
            "events": events,
            "comments": [inline(1, "ann", 4)],
        },
        "issues/2.json": {"type": "issue", "issue": issue(2, "dee", 5), "events": []},
        "issues/3.json": issue(3, "cy", 6, comment_data=[comment(3, "dee", 7)]),
    }
    assert answers_of(export(files)) == ["bob>ann", "cy>bob", "ann>cy", "dee>cy"]


def test_in_gh_archive_a_comment_answers_the_opener(export):
    def event(kind, login, hour, **payload):
        return {
            "type": kind,
            "actor": user(login),
            "repo": {"name": "o/r"},
            "payload": payload,
            "created_at": at(hour),
        }

    events = [event("PushEvent", "dee", 0)] * 30 + [
        event("IssueCommentEvent", "bob", 1, action="created", issue=issue(1, "ann", -99)),
        event("IssuesEvent", "dee", 2, action="closed", issue=issue(1, "ann", -99)),
        event("PullRequestEvent", "cy", 3, action="opened", pull_request={"number": 2}),
        event("PullRequestReviewEvent", "ann", 4, action="created", pull_request={"number": 2}),
    ]
    assert answers_of(folder := export({"hour.json": json_lines(events)})) == ["bob>ann", "ann>cy"]
    assert posts_of(folder) == [("bob", "o/r", 1, False), ("cy", "o/r", 2, True), ("ann", "o/r", 2, False)]
