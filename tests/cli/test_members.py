import json

import pytest

from monitor._errors import InputError
from monitor.cli._members import members
from monitor.sources import ReadOptions, read
from tests.running import command
from tests.sources.repositories import Repository

HOME, WORK = "ann@home.example", "ann@work.example"


@pytest.fixture
def repository(tmp_path):
    made = Repository(tmp_path / "project")
    for author in (f"Ann Lee <{HOME}>", "bob", "Renovate Bot <bot@renovateapp.com>", f"Ann Lee <{WORK}>"):
        made.commit(author, "a")
    return made.path


def run(path, *, output=None, as_json=False, **options):
    members.__wrapped__(str(path), output, as_json, reading=ReadOptions(**options))


def test_it_says_who_was_joined_or_left_out_and_why(repository):
    done = command("members", repository)
    assert done.returncode == 0
    assert "Members: 2\n" in done.stdout
    assert f"{HOME} is also {WORK}: the same full name\n" in done.stdout
    assert "bot@renovateapp.com: a well-known bot\n" in done.stdout


def test_with_keep_apart_no_one_is_joined(repository, capsys):
    run(repository, as_json=True, keep_apart=True)
    listed = json.loads(capsys.readouterr().out)["members"]
    assert listed == [{"name": name, "joined": []} for name in (HOME, WORK, "bob@x")]


def test_its_alias_file_alone_gives_the_same_members(repository, tmp_path):
    run(repository, output=tmp_path / "aliases.csv")
    by_file = read(repository, ReadOptions(aliases=tmp_path / "aliases.csv", keep_apart=True))
    assert by_file.interactions.rows() == read(repository).interactions.rows() != []


def test_an_alias_file_is_never_overwritten(repository, write):
    own = write("aliases.csv", "ann,annie\n")
    with pytest.raises(InputError, match="give a new file"):
        run(repository, output=own)
    assert own.read_text() == "ann,annie\n"
