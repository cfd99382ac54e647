import subprocess
import threading

import pytest

from monitor._errors import InputError
from monitor.sources import read
from monitor.sources._connectors import _clone
from monitor.sources._connectors._pace import Pace
from tests.running import free_port
from tests.sources.connectors.servers.base import TEXT, TOKEN, Reply, Server
from tests.sources.connectors.watching import Watched, kill_while_fetching, stored_bytes
from tests.sources.repositories import Repository


def in_clone(watched, *arguments):
    [clone] = watched.folder.glob("*.git")
    return subprocess.run(["git", "-C", clone, *arguments], capture_output=True, text=True, check=True).stdout


def test_a_history_with_a_kill_a_failure_and_force_pushes_equals_the_repository(git, tmp_path):
    git.grow(80)
    kill_while_fetching(git, tmp_path / "copies", after=3)
    watched = Watched(tmp_path / "copies", git).catch_up()
    watched.assert_equals(read(git.repository.path))

    git.grow(20)
    git.interfere = lambda _: Reply(500)
    assert watched.fault().startswith(f"{git.address}: git says")
    git.interfere = lambda _: None
    (next(watched.folder.glob("*.git")) / "refs/heads/watched.lock").touch()
    watched.catch_up().assert_equals(read(git.repository.path))

    for dropped, added in ((30, 10), (5, 0)):
        git.repository.git("reset", "--hard", f"HEAD~{dropped}")
        if added:
            git.grow(added)
        watched.catch_up().assert_equals(read(git.repository.path))
    assert watched.tally.rows == 75


def test_a_repository_that_is_started_afresh_keeps_its_history(git, tmp_path):
    git.grow(80)
    watched = Watched(tmp_path / "copies", git).catch_up()
    before = set(watched.rows)
    git.repository.git("checkout", "--orphan", "fresh")
    git.repository.commit("ann")
    assert watched.catch_up().rows == before and watched.tally.rows == 81


def test_the_clone_has_no_content_but_the_mailmap_and_knows_renames(git, tmp_path):
    git.grow(10)
    git.repository.commit("Ann <old@x>", "notes")
    git.repository.git("mv", "notes", "moved")
    git.repository.commit("bob")
    git.repository.commit("cyd", ".mailmap", content="Ann <new@x> <old@x>")
    watched = Watched(tmp_path / "copies", git).catch_up()
    assert watched.pairs[-1] == "bob@x>new@x"
    objects = in_clone(watched, "cat-file", "--batch-all-objects", "--batch-check=%(objecttype)")
    assert objects.split().count("blob") == 1


def test_a_server_without_filters_gives_the_same(git, tmp_path):
    git.grow(10)
    git.repository.git("config", "uploadpack.allowFilter", "false")
    watched = Watched(tmp_path / "copies", git).catch_up()
    watched.assert_equals(read(git.repository.path))
    assert TEXT in in_clone(watched, "show")


@pytest.mark.parametrize("in_address", [False, True])
def test_a_token_opens_a_private_repository_and_is_kept_nowhere(git, tmp_path, in_address, monkeypatch):
    git.grow(10)
    git.token, home = TOKEN, tmp_path / "home"
    home.mkdir()
    (home / ".gitconfig").write_text("[credential]\nhelper = store\n")
    monkeypatch.setenv("HOME", str(home))
    assert "access is refused" in Watched(tmp_path / "copies", git).fault()
    source = (
        {"git": git.address.replace("//", f"//me:{TOKEN}@")} if in_address else {**git.source, "token": TOKEN}
    )
    watched = Watched(tmp_path / "copies", source).catch_up()
    assert TOKEN.encode() not in stored_bytes(watched.folder) + stored_bytes(home)
    git.token = "another"
    assert "give a new `token`" in watched.fault() and TOKEN not in watched.outcome.cause


def test_the_token_does_not_follow_a_redirect_to_another_host(git, tmp_path):
    git.grow(10)
    git.token = TOKEN

    def redirect(request):
        if "authorization" not in request.headers:
            return Reply(401, b"", {"www-authenticate": 'Basic realm="git"'})
        return Reply(302, b"", {"location": f"{git.address}/info/refs?service=git-upload-pack"})

    with Server(redirect) as former:
        assert Watched(tmp_path / "copies", {"git": f"{former.url}/tool.git", "token": TOKEN}).fault()
    assert "authorization" in former.requests[-1].headers
    assert git.requests and not any("authorization" in request.headers for request in git.requests)


def test_a_server_that_hangs_is_given_up(git, tmp_path):
    git.grow(3)
    watched = Watched(tmp_path / "copies", git, request=0.05)
    released = threading.Event()
    git.interfere = lambda _: released.wait(30) and Reply(0)
    assert "no progress" in watched.fault()
    released.set()


def test_reading_once_takes_a_url_and_names_what_fails(git, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    with pytest.raises(InputError, match="couldn't find remote ref HEAD"):
        read(git.address)
    git.grow(10)
    assert read(git.address).interactions.rows() == read(git.repository.path).interactions.rows()
    with pytest.raises(InputError, match=r"/nothing\.git: git says: .*Failed to connect"):
        read(f"http://127.0.0.1:{free_port()}/nothing.git")


def test_a_clone_that_outlived_a_kill_does_not_stand_in_the_way(tmp_path, monkeypatch):
    Repository(tmp_path / "origin").commit("ann", "a")
    upstream, clone = _clone.Upstream(f"file://{tmp_path}/origin", None, None, Pace()), tmp_path / "git-1.git"
    (tmp_path / "git-1.new" / "objects").mkdir(parents=True)
    with monkeypatch.context() as still_writing:
        still_writing.setattr(_clone.shutil, "rmtree", lambda *_, **__: None)
        upstream.update(clone)
    upstream.update(clone)
    assert [each.name for each in tmp_path.glob("git-1*")] == ["git-1.git"]
