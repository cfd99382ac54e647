"""A fixture for each server, by the name of its platform. They start with no history."""

import pytest

from tests.sources.connectors.servers.discourse import Discourse, OldDiscourse
from tests.sources.connectors.servers.git import GitServer
from tests.sources.connectors.servers.github import GitHub
from tests.sources.connectors.servers.gitlab import GitLab
from tests.sources.connectors.servers.matrix import Matrix, synapse
from tests.sources.connectors.servers.zulip import OldZulip, Zulip


@pytest.fixture(scope="session")
def homeserver(tmp_path_factory):
    with synapse(tmp_path_factory.mktemp("synapse")) as url:
        yield url


def _served(name, make):
    @pytest.fixture(name=name)
    def fixture(request):
        with make(request.getfixturevalue) as server:
            yield server

    return fixture


_github = _served("github", lambda _: GitHub())
_gitlab = _served("gitlab", lambda _: GitLab())
_discourse = _served("discourse", lambda _: Discourse())
_old_discourse = _served("old_discourse", lambda _: OldDiscourse())
_zulip = _served("zulip", lambda _: Zulip())
_old_zulip = _served("old_zulip", lambda _: OldZulip())
_matrix = _served("matrix", lambda fixture: Matrix(fixture("homeserver")))
_git = _served("git", lambda fixture: GitServer(fixture("tmp_path") / "served"))
