import pytest

from monitor._errors import InputError
from monitor.sources import read
from tests.sources.logs import T0, Store, lines, pairs_of


def log_of(write, *sources):
    return write("log.csv", "from,to,time\n" + lines((name, "z", T0) for name in sources))


def sources_of(path, **options):
    return [source for source, _ in pairs_of(path, **options)]


def test_addresses_are_compared_without_case_but_similar_names_stay_apart(write):
    path = log_of(write, "Ann@X.example", "Ann Lee <ann@x.example>", "Ann", "ann", "Ann Lee")
    assert sources_of(path) == ["Ann", "Ann Lee", "ann", "ann@x.example"]


def test_bots_are_left_out_unless_kept(write):
    path = log_of(write, "talbot", "x[bot]", "1+x[bot]@users.example", "CI-7", "[ci]")
    assert sources_of(path) == ["CI-7", "[ci]", "talbot"]
    assert sources_of(path, bots=("ci-*", "[ci]")) == ["talbot"]
    assert len(sources_of(path, keep_bots=True)) == 5


@pytest.mark.parametrize(
    "aliases",
    [
        "# ours\nann,A@x.example,annie\n",
        "ann;annie\n\nannie;a@x.example\n",
        "alias,name\nannie,ann\na@x.example,ann",
    ],
)
def test_an_alias_file_joins_names(write, aliases):
    path = log_of(write, "a@x.example", "annie", "bob")
    assert sources_of(path, aliases=write("aliases.csv", aliases)) == ["ann", "bob"]


def test_a_line_without_an_alias_is_refused(write):
    with pytest.raises(InputError, match=r"aliases\.csv line 2"):
        sources_of(log_of(write, "a"), aliases=write("aliases.csv", "a,b\nc\n"))


def test_a_changed_alias_file_renames_the_history(write):
    store = Store(log_of(write, "annie"), aliases=write("aliases.csv", ""))
    store.poll()
    write("aliases.csv", "ann,annie\n")
    store.poll()
    assert store.rows == {("ann", "z", T0)}


def test_a_no_break_space_makes_no_second_member(write):
    log = read(log_of(write, "Ann Lee", "Ann\xa0Lee", "Ann\u202fLee"))
    assert set(log.interactions.names) == {"Ann Lee", "z"}
    assert {other.name for other in log.identities.other_names} == {"Ann\xa0Lee", "Ann\u202fLee"}


def test_well_known_bots_are_left_out_of_tables_and_people_are_not(write):
    people = ["Abbot", "Claude", "Jan Bot", "jean.le-bot@x.example", "jenkins", "robot"]
    path = log_of(write, "AutoModerator", "codecov", "deploy-bot", "project_7_bot_3fa9", "renovate", *people)
    assert sources_of(path) == people
