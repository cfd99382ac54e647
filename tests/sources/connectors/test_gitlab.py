import pytest

from monitor.sources import Remote
from tests.sources.connectors.servers.base import Reply
from tests.sources.connectors.watching import Watched, counting


@pytest.mark.parametrize(
    ("address", "url", "site"),
    [
        ("group/sub/tool", None, ("https://gitlab.com/api/v4", "group/sub/tool")),
        ("https://example.org/group/tool/-/issues/3", None, ("https://example.org/api/v4", "group/tool")),
        (
            "https://example.org/lab/group/tool.git",
            "https://example.org/lab",
            ("https://example.org/lab/api/v4", "group/tool"),
        ),
        ("278964", "https://example.org/api/v4", ("https://example.org/api/v4", "278964")),
    ],
)
def test_addresses(address, url, site):
    assert Remote("gitlab", address, url).site == site


def test_a_note_that_leaves_its_issue_untouched_is_found_and_then_polls_are_cheap(gitlab, tmp_path):
    issue = gitlab.open("issues")
    watched = Watched(tmp_path, gitlab).catch_up()
    gitlab.now, before = gitlab.now + 50, dict(issue)
    gitlab.note("issues", issue)
    gitlab.tick()
    gitlab.open("issues")
    gitlab.tick()
    assert issue == before and watched.catch_up().tally.rows == 3
    assert counting(gitlab, watched.catch_up) == 2


def test_notes_that_need_a_token_are_a_fault_without_one(gitlab, tmp_path):
    gitlab.grow(10)
    assert "cannot be read without a token" in Watched(tmp_path, {**gitlab.source, "token": None}).fault()


def test_a_feature_that_is_turned_off_is_no_fault_but_a_missing_permission_is(gitlab, tmp_path):
    gitlab.open("issues")
    gitlab.turned_off = {"merge_requests"}
    watched = Watched(tmp_path, gitlab).catch_up()
    gitlab.turned_off = set()
    gitlab.interfere = lambda request: (
        Reply(403, {"message": "403 Forbidden"}) if "merge" in request.path else None
    )
    assert "the token lacks a permission" in watched.fault()


def test_an_issue_that_is_deleted_in_between_is_noted(gitlab, tmp_path):
    gitlab.grow(10)
    gitlab.interfere = lambda request: Reply(404, {}) if "issues/1/" in request.path else None
    assert "deleted or hidden" in Watched(tmp_path, gitlab).catch_up().notes


def test_a_moved_project_is_followed(gitlab, tmp_path):
    gitlab.grow(10)

    def redirect(request):
        if "old%2Fname" in request.path:
            link = gitlab.link(
                request._replace(path=request.path.replace("old%2Fname", "team%2Fsub%2Ftool"))
            )["link"]
            return Reply(301, b"", {"location": link[1:].split(">")[0]})
        return None

    gitlab.interfere = redirect
    assert (
        Watched(tmp_path, {**gitlab.source, "gitlab": f"{gitlab.url}/old/name"}).catch_up().tally.rows == 10
    )
