import json

import pytest

from monitor._errors import InputError
from monitor.sources import read
from tests.sources.logs import T0, rows_of
from tests.sources.platforms import test_discourse, test_github, test_mattermost
from tests.sources.platforms.records import at


def items(backend, records):
    return "".join(
        json.dumps({"backend_name": backend, "timestamp": T0 + 9e6, "data": data}, indent=4) + "\n"
        for data in records
    )


def commit(name, parents):
    person, time = f"{name} <{name}@x>", f"Sat Mar 9 17:00:0{len(parents)} 2024 +0100"
    return {
        "commit": name,
        "parents": parents,
        "Author": person,
        "AuthorDate": time,
        "Commit": person,
        "CommitDate": time,
        "files": [{"file": "a"}],
    }


def slack(user, second, **more):
    return {"user": user, "ts": f"{T0 + second}.0", "user_data": {"id": user, "name": user.lower()}, **more}


BACKENDS = {
    "Discourse": ([{"post_stream": {"posts": test_discourse.POSTS[:2]}}], "bob>ann"),
    "GitHub": ([test_github.issue(1, "ann", 0, comments_data=[test_github.comment(1, "bob", 1)])], "bob>ann"),
    "Mattermost": (
        [
            test_mattermost.served(0, "u1") | {"user_data": {"username": "ann"}},
            test_mattermost.served(1, "u2", "p0"),
        ],
        "u2>ann",
    ),
    "Git": ([commit("ann", []), commit("bob", ["ann"])], "bob@x>ann@x"),
    "Pipermail": (
        [
            {"From": "ann at x", "Date": at(0), "Message-ID": "<1>"},
            {"From": "bob at x", "Date": at(1), "In-Reply-To": "<1>"},
        ],
        "bob@x>ann@x",
    ),
    "Slack": ([slack("ANN", 0), slack("BOB", 1, thread_ts=f"{T0}.0")], "bob>ann"),
    "Supybot": (
        [{"type": "comment", "nick": nick, "timestamp": at(0), "body": "hi"} for nick in ("ann", "bob")],
        "bob>ann",
    ),
}
EXPORT = {"items.json": "".join(items(backend, records) for backend, (records, _) in BACKENDS.items())}


@pytest.mark.parametrize("backend", BACKENDS)
def test_an_item_is_read_as_its_platform_s_record_and_at_that_record_s_time(write, backend):
    records, answer = BACKENDS[backend]
    [(source, target, time)] = rows_of(write("items.json", items(backend, records)))
    assert f"{source}>{target}" == answer
    assert T0 <= time <= T0 + 7_200


def test_another_backend_is_refused_by_name(write):
    with pytest.raises(InputError, match='backend "jenkins" is not one of'):
        read(write("items.json", items("Jenkins", [{"result": "SUCCESS"}])))
