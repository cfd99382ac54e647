"""A source that stays open reads only what it has gained, and ends up with what a whole reading gives."""

import random
from email.utils import formatdate

import pytest

from monitor.sources import read, watch
from monitor.sources._watching import _watcher
from tests.sources.logs import T0, Store
from tests.sources.repositories import Repository

PEOPLE = ["Ann Lee <ann@x>", "Bo Park <bo@x>", "Cy Diaz <cy@x>", "di <di@x>"]
RARE = ["Ann Lee <lee@y>", "Ed Fox <ed@x>", "dependabot[bot] <bot@x>"]


class Watched(Store):
    """Counts the polls that read everything."""

    def __init__(self, path, monkeypatch):
        super().__init__()
        self.source, reread = watch(path), _watcher.reread
        self.path, self.open, self.rereads = path, lambda: self.source, 0

        def counted(*arguments):
            self.rereads += 1
            return reread(*arguments)

        monkeypatch.setattr(_watcher, "reread", counted)

    def check(self):
        """Returns whether the poll went on from the last."""
        before = self.rereads
        self.poll()
        self.assert_equals(log := read(self.path))
        assert (self.tally.candidates, self.tally.extra) == (log.tally.candidates, log.tally.extra)
        return self.rereads == before

    def check_the_checksums(self):
        """After a restart, a whole reading agrees with the checksums that were added up piece by piece."""
        self.source = watch(self.path)
        self.cursor = self.cursor.replace(b'"fingerprint":"', b'"fingerprint":"stale')
        assert not any(len(batch.traces) or batch.replaces_from for batch in self.poll())


def someone(chance):
    return chance.choice(RARE if chance.random() < 0.1 else PEOPLE)


@pytest.mark.parametrize("seed", range(2))
def test_commits(tmp_path, monkeypatch, seed):
    chance, repository = random.Random(seed), Repository(tmp_path)
    watched, went_on = Watched(tmp_path, monkeypatch), []

    def commit(folder):
        trailer = f"\n\nCo-authored-by: {someone(chance)}" * (chance.random() < 0.2)
        names = [f"{folder}/{chance.randrange(3)}"]
        repository.commit(someone(chance), *names, message=f"Change{trailer}", committer=someone(chance))

    for _ in range(3):
        commit("src")
    for turn in range(25):
        if chance.random() < 0.3:  # a branch, which the monitor meets only once it is merged
            repository.git("checkout", "-b", f"branch{turn}", "HEAD~1")
            commit(f"docs{turn}")
            repository.git("checkout", "main")
            if chance.random() < 0.5:
                commit("src")
                watched.check()
            repository.merge(someone(chance), f"branch{turn}")
        else:
            commit("src")
        went_on.append(watched.check())
    assert 10 < sum(went_on) < len(went_on) - 1
    watched.check_the_checksums()


def test_a_branch_with_older_commits_a_mailmap_and_a_rewritten_history_are_read_whole(tmp_path, monkeypatch):
    repository, watched = Repository(tmp_path), Watched(tmp_path, monkeypatch)
    repository.commit("ann", "a")
    repository.git("checkout", "-b", "side")
    repository.commit("bo", "a", content="same")
    repository.git("checkout", "main")
    repository.commit("cy", "a", content="same")
    watched.check()
    repository.merge("ann", "side")
    assert not watched.check()
    repository.commit("di", ".mailmap", content="ann <ann@x> <cy@x>\n")
    assert not watched.check()
    repository.commit("bo", "a")
    assert watched.check()
    repository.git("reset", "--hard", "HEAD~1")
    repository.commit("ann", "a")
    watched.poll()
    assert watched.rereads == 4


def mail(chance, number, to):
    sender = someone(chance) if chance.random() < 0.9 else f"{chance.choice('PQ')} Ray <jira@x>"
    parent = f"In-Reply-To: <{chance.randrange(number + 2)}@x>\n" * (chance.random() < 0.7)
    date = formatdate(T0 + 50_000 * number + chance.randrange(-90_000, 1))
    head = (
        f"From x Sat Mar  9 16:00:00 2024\nFrom: {sender}\nTo: {to}\nDate: {date}\nMessage-ID: <{number}@x>\n"
    )
    return f"{head}{parent}\nText\nFrom here on, more text\n\n"


@pytest.mark.parametrize("seed", range(3))
def test_mail(write, tmp_path, monkeypatch, seed):
    chance, went_on = random.Random(seed), []
    write("list/0.mbox", "".join(mail(chance, number, "list@x") for number in range(6)))
    watched = Watched(tmp_path / "list", monkeypatch)
    for number in range(6, 45):
        to = "bo@x" if seed == 2 and number > 12 else "list@x"  # the list stops getting most of the mail
        text, name = mail(chance, number, to), f"list/{number // 15}.mbox"
        if chance.random() < 0.15:
            cut = chance.randrange(len(text))
            write(name, text[:cut], append=True, fresh=True)
            watched.poll()
            text = text[cut:]
        write(name, text, append=True)
        went_on.append(watched.check())
    assert 12 < sum(went_on) < len(went_on) - 1
    watched.check_the_checksums()


def test_a_mail_that_was_held_back_comes_once_its_file_is_still(write, monkeypatch):
    chance = random.Random(0)
    first, second = (mail(chance, number, "list@x") for number in range(2))
    watched = Watched(write("list.mbox", first + second.partition("\n\n")[0] + "\n", fresh=True), monkeypatch)
    watched.poll()
    assert watched.tally.rows == 1
    write("list.mbox", "", append=True)
    watched.check()


@pytest.mark.parametrize("columns", ["id,parent,thread", "id,parent,ignored", "ignored,unused,thread"])
def test_a_table_of_posts(write, monkeypatch, columns):
    chance, went_on = random.Random(1), []

    def post(number, late=0):
        parent = number - chance.randrange(-1, 4) if number % 5 else ""
        text = "words " * 400 if number < 500 else '"two\nlines"'
        time = T0 + 1000 * number - late
        return f"member{chance.randrange(9)},{time},{number},{parent},{number // 5},{text}\n"

    path = write("posts.csv", f"author,time,{columns},text\n" + "".join(map(post, range(500))))
    watched = Watched(path, monkeypatch)
    for number in range(500, 520):
        write("posts.csv", post(number, late=2500 * (number % 7 == 0)), append=True)
        went_on.append(watched.check())
    assert 10 < sum(went_on) < len(went_on) - 1
    watched.check_the_checksums()

    write("posts.csv", post(520), append=True)
    watched.check()
    write("posts.csv", "", append=True)
    assert watched.check()
    write("posts.csv", path.read_text().replace("member1,", "member2,") + post(521))
    assert not watched.check()
