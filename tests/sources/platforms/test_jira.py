import pytest

from monitor._errors import InputError
from monitor.sources import read
from tests.sources.logs import answers_of, posts_of
from tests.sources.platforms.records import at

EXPORT = {
    "Jira.csv": """\
Summary,Issue key,Assignee,Assignee Id,Reporter,Reporter Id,Created,Component/s,Comment,Comment
One,P-1,Bob Ray,b2,Ann Lee,a1,13/Mar/24 9:00 AM,ui,13/Mar/24 1:00 PM;b2;yes; do,"14/Mar/24 9:00 AM;c3;see
[~accountid:a1]"
Two,P-2,,,Bob Ray,b2,15/Mar/24 9:00 AM,,,
"""
}


def test_comments_in_repeated_columns_are_named_by_their_ids(export):
    assert answers_of(folder := export(EXPORT)) == ["Bob Ray>Ann Lee", "c3>Ann Lee", "c3>Bob Ray"]
    assert posts_of(folder) == [
        ("Ann Lee", "ui", 1, True),
        ("Bob Ray", "ui", 1, False),
        ("c3", "ui", 1, False),
        ("Bob Ray", "", 2, True),
    ]


def test_a_server_s_export_has_user_names(export):
    rows = "Issue key,Reporter,Created,Comment\n"
    rows += f"P-1,ann,{at(0)},{at(1)};bob;hi\nP-2,bob,{at(2)},{at(3)};ann;hi\n"
    assert answers_of(export({"Jira.csv": rows})) == ["bob>ann", "ann>bob"]


def test_issues_of_the_api(export):
    def user(name, kind="atlassian"):
        return {"accountId": name.lower(), "displayName": name, "accountType": kind}

    comments = [{"author": user("Rules", "app"), "created": at(1)}, {"author": user("Bob"), "created": at(2)}]
    issue = {
        "key": "P-1",
        "fields": {"reporter": user("Ann"), "created": at(0), "comment": {"comments": comments}},
    }
    assert answers_of(export({"search.json": {"issues": [issue]}})) == ["Bob>Ann"]


def test_reporters_by_name_and_comments_by_id_are_refused_since_everyone_would_count_twice(export):
    rows = f"Issue key,Reporter,Created,Comment\nP-1,Ann Lee,{at(0)},{at(1)};5b10ac8d82e05b22cc7d4ef5;hi\n"
    with pytest.raises(InputError, match="Reporter Id"):
        read(export({"Jira.csv": rows}))
