import hmac
import sqlite3
from contextlib import closing

import pytest

from monitor._errors import InputError
from monitor.cli._care import erase
from monitor.compression import unpack
from monitor.graph import Interactions
from monitor.store import _database
from tests.lives import life, phases, report_on
from tests.running import command

_, ACTIVE, MATURE = phases()
KEY = "a key of sixteen or more"
GONE = "Private Person"


def hashed(name):
    return hmac.new(KEY.encode(), name.encode(), "sha256").hexdigest()[:20]


def archived_names(bench):
    with bench.service() as service, service.store.reading() as stored:
        snapshots = stored.network("forum").snapshots
        return {name for end in snapshots.ends() for name in unpack(snapshots.archive(end)).names}


@pytest.mark.parametrize("from_the_start", [True, False])
def test_with_a_key_no_name_stays_on_disk(bench, from_the_start):
    team = {"teams": [{"name": "docs", "seeds": [MATURE[-1][0]]}]}
    bench.configure(team, **{"hash_names_with": KEY} if from_the_start else {})
    bench.round([*ACTIVE, (ACTIVE[-1][0], ACTIVE[-1][0], ACTIVE[-1][2])])
    bench.configure(team, hash_names_with=KEY)
    report = bench.round(MATURE)
    assert not any(f"member{digit}".encode() in bench.stored_bytes() for digit in range(10))
    assert archived_names(bench) <= {hashed(name) for row in ACTIVE + MATURE for name in row[:2]}
    expected = report_on(
        Interactions.from_rows((hashed(a), hashed(b), time) for a, b, time in ACTIVE + MATURE)
    )
    assert [each.signals for each in report.snapshots] == [each.signals for each in expected.snapshots]
    assert report.snapshots[-1].teams[0].seeds == 1


@pytest.mark.parametrize("settings", [{}, {"hash_names_with": KEY + "!"}])
def test_another_key_or_none_is_refused(bench, settings):
    bench.configure(hash_names_with=KEY)
    bench.round(ACTIVE[:200])
    bench.configure(**settings)
    with pytest.raises(InputError, match="hashed with another key"):
        bench.service()


def test_an_erased_member_leaves_no_trace_and_does_not_come_back(bench):
    victim = report_on(Interactions.from_rows(ACTIVE + MATURE)).snapshots[-1].communities[0].leaders[0]
    earlier, later = (
        [(*(GONE if name == victim else name for name in row[:2]), row[2]) for row in rows]
        for rows in (ACTIVE, MATURE)
    )
    bench.configure(alerts=[{"webhook": "http://127.0.0.1:1/never-called", "member_names": True}])
    bench.round([(GONE, GONE, ACTIVE[0][2]), *earlier])
    bench.round(later[:-500])
    assert GONE.encode() in bench.stored_bytes()
    assert (
        'did you mean "Private Person"' in command("erase", "--config", bench.config, "Privat Person").stderr
    )

    assert command("erase", "--config", bench.config, GONE).returncode == 0
    assert GONE.encode() not in bench.stored_bytes()
    report = bench.round(later[-500:])
    assert GONE.encode() not in bench.stored_bytes()
    assert GONE not in archived_names(bench)
    others = [row for row in earlier + later if GONE not in row]
    assert report.snapshots == report_on(Interactions.from_rows(others)).snapshots
    assert report.input.skipped["erased"] == len(earlier + later) - len(others)
    assert bench.told() == [("active", "mature")]


def test_a_warning_that_waits_loses_its_people_when_names_are_hashed(bench):
    rows = life("withering", 120).interactions.rows()
    alerts = [{"webhook": "http://127.0.0.1:1/", "events": ["decline", "core_loss"], "member_names": True}]
    bench.configure({"step": "28d"}, alerts=alerts)
    bench.now = rows[-1][2]
    bench.round(rows[:500])
    bench.round(rows[500:])
    assert "member1" in str([alert["people"] for alert in bench.alerts])
    bench.configure({"step": "28d"}, alerts=alerts, hash_names_with=KEY)
    with bench.service():
        pass
    assert b"member1" not in bench.stored_bytes()


def test_a_whole_network_can_be_erased(bench):
    bench.round(ACTIVE)
    assert command("erase", "--config", bench.config, "--everything").returncode == 2
    assert command("erase", "--config", bench.config, "--everything", "--network", "forum").returncode == 0
    assert b"member1" not in bench.stored_bytes()


def test_an_address_is_found_in_any_case_also_when_hashed(bench):
    busiest = report_on(Interactions.from_rows(MATURE)).snapshots[-1].communities[0].leaders[0]
    address = "Ann@Example.org"
    bench.configure({"teams": [{"name": "docs", "seeds": address}]}, hash_names_with=KEY)
    report = bench.round([tuple(address if each == busiest else each for each in row) for row in MATURE])
    assert report.snapshots[-1].teams[0].seeds == 1
    assert command("inspect", "cut", "--config", bench.config, "--seed", address).returncode == 0
    assert command("erase", "--config", bench.config, address).returncode == 0
    assert f'no member "{address}"' in command("erase", "--config", bench.config, address).stderr


def test_an_erasure_that_a_reader_holds_up_fails_and_can_be_finished(bench, monkeypatch):
    monkeypatch.setattr(_database, "_READER_PATIENCE", 0.1, raising=False)
    bench.round([(GONE, "bo", ACTIVE[0][2]), *ACTIVE[:200]])
    with closing(sqlite3.connect(bench.folder / "data" / "monitor.db")) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM members").fetchall()
        with pytest.raises(OSError, match="erased names are still in it; run this command again"):
            erase(bench.config, GONE)
        reader.rollback()
        erase(bench.config, GONE)
        assert GONE.encode() not in bench.stored_bytes()


@pytest.mark.parametrize("settings", [{}, {"hash_names_with": KEY}])
def test_status_tells_of_a_failed_round_but_quotes_no_row_where_names_are_hashed(bench, settings):
    bench.configure(**settings)
    bench.log.write_text(f"source,target,time\n{GONE},bo,never\n")
    bench.round()
    told = command("status", "--config", bench.config).stdout
    assert "the last round failed" in told
    assert ("never" in told) == (b"never" in bench.stored_bytes()) == (not settings)


def test_the_store_can_be_read_without_the_secrets(bench, monkeypatch):
    secret = {"env": "NOP_TEST_SECRET"}
    monkeypatch.setenv("NOP_TEST_SECRET", "http://127.0.0.1:1/never-called")
    bench.configure(hash_names_with=secret, access={"push_token": secret}, alerts=[{"webhook": secret}])
    bench.round(ACTIVE)
    monkeypatch.delenv("NOP_TEST_SECRET")
    for words in (["status"], ["backup", bench.folder / "copy.db"], ["snapshot", "list"]):
        assert command(*words, "--config", bench.config).returncode == 0
    for words in (["check"], ["erase", "member1"]):
        assert "NOP_TEST_SECRET is not set" in command(*words, "--config", bench.config).stderr
