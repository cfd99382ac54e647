"""Several sources as one."""

import pytest

from monitor._errors import InputError
from monitor.sources import ReadOptions, read
from tests.sources.connectors.watching import Watched
from tests.sources.logs import T0, answers_of, assert_balanced, lines, random_rows

HEADER = "source,target,time\n"


def logs(write, *sources):
    """A file for each source, in which each of its names answers the host."""
    return [
        write(
            f"{place}.csv",
            HEADER + lines((name, "host", T0 + 1000 * place + at) for at, name in enumerate(names)),
        )
        for place, names in enumerate(sources)
    ]


def members(write, *sources, **options):
    return [pair.removesuffix(">host") for pair in answers_of(logs(write, *sources), **options)]


def test_a_log_that_is_dealt_out_over_sources_equals_the_whole(write):
    rows = [(*row, f"area{index % 4}") for index, row in enumerate(random_rows(90))]
    files = [
        write(f"{name}.csv", "source,target,time,area\n" + lines(part))
        for name, part in (("all", rows), ("a", rows[::2]), ("b", rows[1::2]))
    ]
    whole, dealt = read(files[0]), read(files[1:])
    assert (dealt.interactions.rows(), dealt.contributions.rows()) == (
        whole.interactions.rows(),
        whole.contributions.rows(),
    )
    assert dealt.tally.rows == 90


@pytest.mark.parametrize(
    "other", ["Ann", "7+ann@users.noreply.github.com", "7-ann@users.noreply.gitlab.com", "@ann:example.org"]
)
def test_a_login_joins_and_the_first_source_gives_the_name(write, other):
    assert members(write, ["ann"], [other]) == ["ann", "ann"]
    assert members(write, [other], ["ann"]) == [other, other]
    assert members(write, ["ann"], [other], keep_apart=True) == ["ann", other]


@pytest.mark.parametrize(
    "sources",
    [
        (["ann"], ["ann@example.org"]),
        (["ann"], ["ann2"]),
        (["Admin"], ["admin"]),
        (["ann"], ["@ann:one.org", "@ann:other.org"]),
        (["Ann", "ANN"], ["ann"]),
    ],
)
def test_names_that_are_similar_generic_or_ambiguous_stay_apart(write, sources):
    assert members(write, *sources) == [name for names in sources for name in names]


def test_aliases_of_one_source_hold_in_all_and_can_keep_two_people_apart(write, tmp_path):
    aliases = write("aliases.txt", "Ann Lee,ann,lee@example.org\nbob,b1\nBob,b2\n")
    first, second = logs(write, ["ann", "bob"], ["lee@example.org", "ANN", "Bob"])
    watched = Watched(tmp_path, {"path": first, "aliases": aliases}, {"path": second}).catch_up()
    assert watched.pairs == [f"{name}>host" for name in ("Ann Lee", "bob", "Ann Lee", "Ann Lee", "Bob")]


def test_a_pair_within_one_person_is_counted_and_the_join_is_listed(write):
    first = write("a.csv", HEADER + lines([("ann", "bob", T0)]))
    second = write("b.csv", HEADER + lines([("Ann", "cyd", T0 + 1), ("@cyd:x", "ann", T0 + 2)]))
    third = write("c.csv", HEADER + lines([("Bob", "b@x", T0 + 3)]))
    log = read([first, second, third], ReadOptions(aliases=write("aliases.txt", "b@x,bob\n")))
    assert_balanced(log.tally)
    assert log.tally.skipped == {"self": 1}
    assert ("b@x", "Bob") in {(each.member, each.name) for each in log.identities.other_names}


def test_github_and_zulip_tell_the_addresses_of_their_accounts(git, github, zulip, tmp_path):
    git.repository.commit("Bob <b@home.org>", "file")
    git.repository.commit("Ann <a@work.org>", "file")
    git.repository.commit("Lee <a@home.org>", "file")
    github.comment(github.open(user=12, body=""), user=11, body="")
    emails = (("A@work.org", 11), ("a@home.org", 11), ("b@home.org", None))
    github.commits = [
        {"id": at, "user": user, "email": email, "updated": T0} for at, (email, user) in enumerate(emails)
    ]
    zulip.grow(1)
    zulip.messages[0].update(sender_id=11, sender_full_name="Ann Lee", content="")
    zulip.users[0]["delivery_email"] = "a@home.org"
    assert Watched(tmp_path / "copies", github, git, zulip).catch_up().members == {"ann", "bob", "b@home.org"}


def test_a_broken_source_is_named_and_holds_back_the_others_which_load_meanwhile(discourse, write, tmp_path):
    discourse.grow(30)
    watched = Watched(tmp_path / "copies", {"path": tmp_path / "log.csv"}, discourse)
    assert "log.csv" in watched.fault() and not watched.rows and discourse.requests

    write("log.csv", HEADER + lines(random_rows(20)))
    before = set(watched.catch_up().rows)
    write("log.csv", lines(random_rows(30)[20:]), append=True)
    discourse.token = "another"
    assert watched.fault().startswith(f"discourse:{discourse.url}/forum: ") and watched.rows == before


def test_a_force_push_is_followed_while_a_rotated_file_keeps_its_history(git, write, tmp_path):
    git.grow(40)
    log = write("log.csv", HEADER + lines(random_rows(30)))
    watched = Watched(tmp_path / "copies", git, {"path": log}).catch_up()
    git.repository.git("reset", "--hard", "HEAD~10")
    watched.catch_up().assert_equals(read([git.repository.path, log]))

    before = set(watched.rows)
    write("log.csv", HEADER + lines(random_rows(60)[30:]))
    assert len(watched.catch_up().rows - before) == 30 and watched.rows > before


def test_a_graph_without_times_is_refused(write):
    with pytest.raises(InputError, match=r"graph\.csv is a graph"):
        read([*logs(write, ["ann"]), write("graph.csv", "source,target\nann,bob\n")])


@pytest.mark.parametrize(
    ("source", "url", "cause"),
    [
        ("discord:123", None, "developer policy"),
        ("slack:team", None, "give the path of an export"),
        ("log.csv", "http://localhost:1", "--url is for"),
        ("matrix:#room:example.org", None, "homeserver with --url"),
        ("discourse:ftp://localhost", None, "must look like"),
    ],
)
def test_what_cannot_be_fetched_says_why(source, url, cause):
    with pytest.raises(InputError, match=cause):
        read(source, ReadOptions(url=url))
