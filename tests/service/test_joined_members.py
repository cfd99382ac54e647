"""What was stored, erased or configured under a name still holds once that name is joined to another."""

import json
import lzma
import random
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from pathlib import Path

import pytest

from monitor._errors import InputError
from monitor._times import DAY, HOUR, to_datetime
from monitor.cli._care import erase
from monitor.config import load_config
from monitor.service import check
from monitor.service._handover import source_digest
from tests.lives import moves, phases
from tests.sources.platforms.test_telegram import chat, message

SAMPLES = Path(__file__).parent / "samples"
KEY = "a key of sixteen or more"
HOME, WORK = "ann@home.example", "ann@work.example"


def mail(address, name, to, time):
    date = format_datetime(to_datetime(time))
    return f"From x Sat Mar  9 16:00:00 2024\nFrom: {name} <{address}>\nTo: {to}\nDate: {date}\n\n"


def ann_and_others():
    """Ann writes from home and later from work. Bob writes to her, and to Cy."""
    senders = [(HOME, "Ann Lee", "bob@x"), ("bob@x", "Bob", "cy@x"), (WORK, "Ann Lee", "cy@x")]
    return "".join(mail(*senders[day % 3], (19_000 + day) * DAY) for day in range(60))


def read_mail(bench, network=(), settings=(), **options):
    bench.configure({"source": {"path": "mail", **options}, **dict(network)}, **dict(settings))
    return bench.round()


def members(bench):
    with bench.service() as service, service.store.reading() as stored:
        return set(stored.network("forum").history.members.all())


@pytest.fixture
def box(write):
    return write("mail", ann_and_others())


@pytest.mark.parametrize("erased", [HOME, WORK])
@pytest.mark.parametrize("settings", [{}, {"hash_names_with": KEY}], ids=["plain", "hashed"])
def test_whoever_was_erased_under_one_address_stays_erased_under_both(bench, box, erased, settings):
    read_mail(bench, settings=settings, keep_apart=True)
    erase(bench.config, erased)
    assert len(members(bench)) == 3
    read_mail(bench, settings=settings)
    assert len(members(bench)) == 2
    assert b"ann@" not in bench.stored_bytes()
    read_mail(bench, settings=settings, keep_apart=True)
    assert len(members(bench)) == 2


@pytest.mark.parametrize("settings", [{}, {"hash_names_with": KEY}], ids=["plain", "hashed later"])
def test_a_member_is_erased_by_any_name_and_leaves_none_behind(bench, box, settings):
    read_mail(bench, {"teams": [{"name": "docs", "seeds": [WORK]}]})
    assert members(bench) == {HOME, "bob@x", "cy@x"}
    read_mail(bench, {"teams": [{"name": "docs", "seeds": [WORK]}]}, settings)
    assert (b"ann@" in bench.stored_bytes()) == (not settings)
    erase(bench.config, WORK)
    assert b"ann@" not in bench.stored_bytes()
    read_mail(bench, settings=settings, keep_apart=True)
    assert len(members(bench)) == 2


def test_a_namesake_who_comes_later_is_not_erased(bench, write):
    bench.configure({"source": {"path": "result.json"}})
    said = [message(1, 3), message(2, 1, 1), message(3, 4, 1)]
    write("result.json", json.dumps(chat(said)))
    bench.round()
    erase(bench.config, "Alex")
    write("result.json", json.dumps(chat([*said, message(4, 2, 1)])))
    bench.round()
    assert members(bench) == {"Alex (user2)", "Bea", "user4"}


def test_a_name_that_several_bear_erases_no_one(bench, write):
    bench.configure({"source": {"path": "result.json"}})
    write("result.json", json.dumps(chat([message(1, 1), message(2, 2, 1)])))
    bench.round()
    with pytest.raises(InputError, match=r"give one of Alex \(user1\), Alex \(user2\)"):
        erase(bench.config, "Alex")


def test_a_seed_may_be_a_joined_address(bench, box):
    def team(seed, **options):
        report = read_mail(bench, {"teams": [{"name": "docs", "seeds": [seed]}]}, **options)
        return report.snapshots[-1].teams[0]

    assert team(HOME) == team(WORK)
    assert "never occur" not in dict(check(load_config(bench.config), bench.now))["forum"]
    assert team(WORK).seeds == team(WORK, keep_apart=True).seeds == 1


def test_joining_members_makes_the_history_anew_and_sends_nothing_about_it(bench, write):
    infancy, active, _ = phases()
    rows = [
        (f"{a}/{index // 300}", f"{b}/{index // 300}", time)
        for index, (a, b, time) in enumerate(infancy + active)
    ]
    bench.round(rows[: len(infancy)])
    assert moves(bench.round(rows[len(infancy) :])) == []  # no one seems to stay

    names = {name for row in rows for name in row[:2]}
    write("aliases.csv", "".join(f"{name.partition('/')[0]},{name}\n" for name in sorted(names)))
    bench.configure({"source": {"path": "log.csv", "aliases": "aliases.csv"}})
    assert moves(bench.round()) == [("infancy", "active")]
    assert bench.alerts == []


def open_released(bench, sample, path, network=()):
    """The samples were written by the release of format 1, from the files that the tests write."""
    (bench.folder / "data").mkdir()
    (bench.folder / "data" / "monitor.db").write_bytes(lzma.decompress((SAMPLES / sample).read_bytes()))
    bench.configure({"source": {"path": path}, **dict(network)})
    with bench.service() as service, service.store.writing() as stored:  # it was in another folder
        stored.network("forum").name_source(source_digest(service.config.networks[0].source))


def club_mail():
    """For three years, twelve people write to each other from home and from work."""
    chance, box = random.Random(0), []
    for step in range(1_500):
        one, other = chance.sample(range(12), 2)
        place = ("home", "work")[step // 50 % 2]
        time = 19_000 * DAY + step * 18 * HOUR
        box.append(mail(f"p{one}@{place}.example", f"Person No{one}", f"p{other}@{place}.example", time))
    return "".join(box)


def test_a_released_store_is_joined_without_an_alert_and_keeps_its_erasure_and_seed(bench, write):
    """There, p0@work.example was erased."""
    write("mail", club_mail())
    open_released(bench, "mail.db.xz", "mail", {"teams": [{"name": "docs", "seeds": ["p1@work.example"]}]})
    assert len(members(bench)) == 23
    report = bench.round()
    assert members(bench) == {f"p{number}@home.example" for number in range(1, 12)}
    assert b"p0@" not in bench.stored_bytes()
    assert report.snapshots[-1].teams[0].seeds == 1
    assert moves(report) and bench.alerts == []


def club_chat():
    """Some messages take two lines, which were two records to that release."""
    start, lines = datetime(2024, 3, 13, tzinfo=UTC), []
    for step in range(200):
        sent = start + timedelta(hours=9 * step)
        said = ("yes", "no", "at noon\nor later")[step % 5 % 3]
        lines.append(f"{sent:%d/%m/%Y, %H:%M} - {('Ann', 'Bob', 'Cy')[step % 3]}: well, {said}\n")
    return "".join(lines)


def test_what_a_release_misread_is_replaced(bench, write):
    write("chat.txt", club_chat())
    open_released(bench, "chat.db.xz", "chat.txt")
    assert {"yes", "no"} < members(bench)
    bench.round()
    assert (members(bench), bench.alerts) == ({"Ann", "Bob", "Cy"}, [])
