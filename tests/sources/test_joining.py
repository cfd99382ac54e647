"""One person, one member: in git and in mail."""

import pytest

from monitor.sources import ReadOptions, read
from tests.sources.logs import Store, pairs_of
from tests.sources.platforms.test_mail import mail
from tests.sources.repositories import Repository

GITHUB = "@users.noreply.github.com"
ONE_PERSON = {
    "full name": ["Ann Lee <ann@home>", "ANN  LEE <a.lee@work>", "Ann\xa0Lee <ann@laptop>"],
    "GitHub account": [f"a <ann{GITHUB}>", f"b <12+ann{GITHUB}>", f"c <12+renamed{GITHUB}>"],
}
SEVERAL = {
    "similar names": ["Ann Lee <a@x>", "Ann B. Lee <b@x>", "Anne Lee <c@x>"],
    "first names": ["Ann <a@x>", "Ann <b@x>", "Ann L <c@x>", "Ann L <d@x>"],
    "given names in Chinese": ["小明 <a@x>", "小明 <b@x>"],
    "generic names": ["root <a@x>", "root <b@x>", "Your Name <c@x>", "Your Name <d@x>"],
    "a login that changed hands": [f"a <1+ann{GITHUB}>", f"b <2+ann{GITHUB}>"],
    "a shared address": ["Ann Lee <a@x>", "Ann Lee <lab@x>", "Bob Ray <lab@x>", "Bob Ray <b@x>"],
    "a generic address": ["Ann Lee <a@x>", "Ann Lee <root@localhost>"],
}


@pytest.fixture(params=["git", "mail"])
def source_of(request, tmp_path, write):
    def source_of(people):
        if request.param == "mail":
            dates = (f"{day} Mar 2024 10:00 GMT" for day in range(1, 28))
            box = [mail(n, person, n - 1, date=next(dates)) for n, person in enumerate(people, 1)]
            return write("list", "".join(reversed(box)))
        repository = Repository(tmp_path / "repository")
        for person in people:
            repository.commit(person, "a")
        return repository.path

    return source_of


def addresses(people):
    return list(dict.fromkeys(person.partition("<")[2][:-1] for person in people))


def members(path, **options):
    return set(read(path, ReadOptions(**options)).contributions.names)


@pytest.mark.parametrize("case", ONE_PERSON)
def test_one_person_goes_by_their_first_address_unless_kept_apart(source_of, case):
    path, (first, *later) = source_of(ONE_PERSON[case]), addresses(ONE_PERSON[case])
    log = read(path)
    assert list(log.contributions.names) == [first]
    assert {(other.name, other.why) for other in log.identities.other_names} == {
        (each, f"the same {case}") for each in later
    }
    assert "of the same person: 2;" in log.tally.notes[0]
    assert members(path, keep_apart=True) == {first, *later}


@pytest.mark.parametrize("case", SEVERAL)
def test_what_may_be_several_people_is_never_joined(source_of, case):
    assert members(source_of(SEVERAL[case])) == set(addresses(SEVERAL[case]))


@pytest.mark.parametrize("name", ["王小明", "김민준"])
def test_a_full_name_may_be_written_as_one_word(source_of, name):
    assert members(source_of([f"{name} <a@x>", f"{name} <b@x>"])) == {"a@x"}


def test_an_alias_of_one_address_holds_for_the_person(source_of, write):
    path = source_of(ONE_PERSON["full name"])
    assert members(path, aliases=write("aliases", "ann,a.lee@work\n")) == {"ann"}


def test_the_alias_file_can_tell_namesakes_apart(source_of, write):
    path = source_of(["Wei Wang <a@x>", "Wei Wang <b@x>"])
    assert members(path, aliases=write("aliases", "wei1,a@x\nwei2,b@x\n")) == {"wei1", "wei2"}


def test_an_address_that_the_user_calls_a_bot_does_not_take_its_owner_along(source_of):
    assert members(source_of(["Ann Lee <cron@x>", "Ann Lee <ann@x>"]), bots=("cron@*",)) == {"ann@x"}


def test_a_squashed_branch_does_not_answer_its_own_author(tmp_path):
    repository = Repository(tmp_path)
    trailers = "Fix\n\nCo-authored-by: annlee <ann@laptop>\nCo-authored-by: bob <bob@x>"
    repository.commit(f"Ann Lee <12+annlee{GITHUB}>", "a", message=trailers)
    assert pairs_of(tmp_path) == [(f"12+annlee{GITHUB}", "bob@x")]


def test_a_later_commit_that_shows_two_members_to_be_one_mends_what_was_delivered(tmp_path):
    repository, store = Repository(tmp_path), Store(tmp_path)
    for person in ("Ann Lee <ann@x>", "al <al@x>", "bob", "Ann Lee <al@x>"):
        repository.commit(person, "a")
        store.poll()
        store.assert_equals(read(tmp_path))
    assert {row[:2] for row in store.rows} == {("bob@x", "ann@x"), ("ann@x", "bob@x")}
