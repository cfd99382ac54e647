import pytest

from monitor._errors import InputError
from monitor.sources import ReadOptions, read
from tests.sources.logs import T0, Store, pairs_of, rows_of
from tests.sources.platforms.test_mail import mail
from tests.sources.repositories import Repository


@pytest.fixture
def repository(tmp_path):
    return Repository(tmp_path)


def test_an_author_answers_the_last_person_to_change_the_same_files(repository):
    repository.commit("ann", "a", "odd\nname é")
    repository.commit("bob", "b")
    repository.commit("ci[bot]", "a")
    (repository.path / "b").rename(repository.path / "c")
    repository.commit("bob")
    repository.commit("Cat", "a", "c")
    assert rows_of(repository.path) == {("cat@x", "ann@x", T0 + 500), ("cat@x", "bob@x", T0 + 500)}


def test_trailers_count_and_the_mailmap_is_honoured(repository):
    (repository.path / ".mailmap").write_text("Ann <ann@x> <old@x>\nBob <bob@x> <work@x>\n")
    repository.commit("old", message="Add\n\nCo-authored-by: B <work@x>\nReviewed-by: Cat <CAT@x>")
    assert pairs_of(repository.path) == [("ann@x", "bob@x"), ("cat@x", "ann@x")]


def test_a_sweeping_commit_answers_no_one_and_takes_over_no_file(repository):
    files = [f"file{number}" for number in range(40)]
    repository.commit("ann", *files[:20])
    repository.commit("bob", *files[20:])
    repository.commit("tidy", *files)
    repository.commit("cat", files[0])
    assert pairs_of(repository.path) == [("cat@x", "ann@x")]
    assert read(repository.path).tally.skipped == {"opener": 2, "sweeping": 1}


def test_an_impossible_offset_does_not_move_the_time(repository):
    repository.commit("ann", "a")
    repository.commit("bob", "a")
    text = repository.git("cat-file", "commit", "HEAD").replace("+0100", "+51800")
    odd = repository.git("hash-object", "-t", "commit", "-w", "--literally", "--stdin", given=text + "\n")
    repository.git("update-ref", "HEAD", odd)
    assert rows_of(repository.path) == {("bob@x", "ann@x", T0 + 200)}


def test_an_empty_repository_is_refused_when_read_and_waited_for_when_watched(repository):
    with pytest.raises(InputError, match="without commits"):
        read(repository.path)
    store = Store(repository.path)
    assert store.poll() == []
    for author in "ann", "bob", "cat":
        repository.commit(author, "a")
        assert len(store.poll()) == 1
    assert store.poll() == []
    store.assert_equals(read(repository.path / ".git"))


def test_whoever_commits_another_s_work_has_answered_them_at_that_time(repository):
    repository.commit("ann", "docs/a", committer="bob")
    repository.commit("cat", "b", committer="GitHub <noreply@github.com>")
    repository.commit("Dan Fox <dan@home>", "c", committer="Dan Fox <dan@work>")
    log = read(repository.path)
    assert rows_of(repository.path) == {("bob@x", "ann@x", T0 + 107)}
    assert (log.tally.rows, log.tally.skipped) == (3, {"opener": 3})
    assert ("bob@x", "docs") in [(row[0], row[2]) for row in log.contributions.rows()]


def test_whoever_merges_a_branch_has_answered_its_authors_and_no_one_else(repository):
    repository.commit("ann", "a")
    repository.git("switch", "-c", "topic")
    repository.commit("bob", "b")
    repository.commit("cat", "c")
    repository.git("switch", "main")
    repository.commit("dan", "d")
    repository.git("switch", "topic")
    repository.merge("bob", "main")
    repository.git("switch", "main")
    repository.merge("ann", "topic")
    assert rows_of(repository.path) == {("ann@x", "bob@x", T0 + 600), ("ann@x", "cat@x", T0 + 600)}
    assert read(repository.path).tally.skipped["merge"] == 1


def test_a_shallow_clone_invents_no_ties_says_so_and_may_be_deepened(tmp_path):
    full = Repository(tmp_path / "full")
    for author, file in (("ann", "a"), ("bob", "b"), ("cat", "c"), ("cat", "c"), ("dan", "a"), ("eve", "a")):
        full.commit(author, file)
    full.git("clone", "--depth=3", f"file://{full.path}", clone := tmp_path / "clone")
    store = Store(clone)
    store.poll()
    assert {row[:2] for row in store.rows} == {("eve@x", "dan@x")}
    assert "the clone is shallow" in store.tally.notes[0]
    full.git("-C", clone, "fetch", "--unshallow")
    store.poll()
    assert (store.rows, store.tally.notes) == (rows_of(full.path), ())


def test_bots_and_assistants_are_no_members_but_people_with_such_names_are(repository):
    bots = [
        "Renovate Bot <updates@corp.example>",
        "Hosted Weblate <hosted@weblate.org>",
        "ci <41898282+github-actions@users.noreply.github.com>",
        "k8s-ci-robot <k8s@corp.example>",
    ]
    repository.commit("Claude Bot <claude@corp.example>", "a")
    for bot in bots:
        repository.commit(bot, "a")
    repository.commit(
        "Jenkins <leroy@x>", "a", message="Fix\n\nCo-Authored-By: Claude <noreply@anthropic.com>"
    )
    assert pairs_of(repository.path) == [("leroy@x", "claude@corp.example")]
    assert read(repository.path).identities.bots["noreply@anthropic.com"] == "an AI assistant"
    assert len(read(repository.path, ReadOptions(keep_bots=True)).interactions.names) == 7


def test_a_public_inbox_is_read_as_the_mail_in_all_its_epochs(tmp_path):
    def deliver(epoch, number, sender, parent=None, file="m"):
        for old in epoch.path.glob("[md]"):
            old.unlink()
        epoch.commit(
            "archiver", file, content=mail(number, sender, parent, "List-Id: <l>").partition("\n")[2]
        )

    first, second = (Repository(tmp_path / "git" / f"{epoch}.git") for epoch in range(2))
    deliver(first, 1, "ann@x")
    deliver(first, 2, "bob@x")
    deliver(first, 3, "cat@x", 1)
    deliver(second, 4, "ann@x", 2)
    deliver(second, 5, "spam@x", 1)
    deliver(second, 5, "spam@x", 1, file="d")
    assert pairs_of(first.path) == [("cat@x", "ann@x")]
    assert pairs_of(tmp_path) == [("ann@x", "bob@x"), ("cat@x", "ann@x")]


def test_a_repository_whose_only_file_is_called_m_is_no_inbox(repository):
    repository.commit("ann", "m")
    repository.commit("bob", "m")
    assert pairs_of(repository.path) == [("bob@x", "ann@x")]
