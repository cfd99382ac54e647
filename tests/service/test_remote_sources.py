import pytest
import yaml

from monitor._errors import InputError
from monitor._times import DAY, SECOND, WEEK
from monitor.config import load_config
from monitor.service import check
from monitor.sources._connectors._pace import Pace
from tests.running import command
from tests.sources.connectors.servers.base import TOKEN, Reply
from tests.sources.connectors.watching import stored_bytes
from tests.sources.logs import T0

ALERTS = [
    {"webhook": "http://127.0.0.1:1/never-called", "events": ["transition", "source_down", "source_up"]}
]
KEY = "a key of sixteen characters"


@pytest.fixture
def forum(bench, discourse):
    discourse.grow(400)
    bench.now = discourse.now * SECOND
    bench.configure({"source": discourse.source, "clock": "wall"}, alerts=ALERTS)
    return discourse


def test_a_first_load_shows_its_progress_goes_on_at_once_and_is_no_outage(bench, forum, monkeypatch):
    monkeypatch.setattr(Pace.__init__, "__defaults__", (0, *Pace.__init__.__defaults__[1:]))
    shown = []
    while not (report := bench.round()).snapshots:
        assert (bench.status.loading, bench.status.again_in, report.input.rows) == (True, 0, 0)
        shown.append(report.error)
    assert len(shown) == 8 and "the first load is not finished (100 posts so far, back to 2024-" in shown[1]
    assert (report.input.rows, report.error, bench.status.loading, bench.alerts) == (400, None, False, [])


def test_an_expired_token_is_no_dormancy(bench, forum):
    before = bench.round()
    forum.token = "another"
    after = bench.pass_time(30 * WEEK)
    assert after.snapshots == before.snapshots and after.stage == before.stage != "dormant"
    assert "give an API key" in after.error and [alert["kind"] for alert in bench.alerts] == ["source_down"]
    assert TOKEN.encode() not in stored_bytes(bench.folder / "data")


def test_check_asks_for_one_page_and_writes_nothing(bench, forum):
    assert dict(check(load_config(bench.config), bench.now)) == {
        "forum": f"discourse:{forum.url}/forum can be read"
    }
    assert len(forum.requests) == 1 and not (bench.folder / "data").exists()
    forum.interfere = lambda _: Reply(404)
    with pytest.raises(InputError, match=r'network "forum": discourse:.* is not found'):
        list(check(load_config(bench.config), bench.now))


def test_a_source_that_is_added_loses_nothing_that_was_rotated_away(bench, forum):
    rows = [("old", f"timer{index}", (T0 + index * 3600) * SECOND + 10 * DAY) for index in range(40)]
    bench.configure()
    bench.round(rows[:20])
    bench.log.unlink()
    bench.round(rows[20:])
    bench.configure({"source": None, "sources": [{"path": "log.csv"}, forum.source]})
    bench.round()
    with bench.service() as service, service.store.reading() as stored:
        kept = stored.network("forum").history.between(0, bench.now)
    assert set(rows) < set(kept.rows()) and "ann" in kept.names


def test_with_hashed_names_the_mirror_holds_none_in_the_clear(bench, forum):
    plain = bench.round()
    assert b'"ann"' in stored_bytes(bench.folder / "data")
    bench.configure({"source": forum.source, "clock": "wall"}, hash_names_with=KEY)
    assert bench.round().input.interactions == plain.input.interactions
    assert b'"ann"' not in stored_bytes(bench.folder / "data")
    forum.grow(30)
    assert bench.round().input.rows == 430


def test_the_mirror_follows_an_erasure_a_renaming_and_the_end_of_its_network(bench, forum):
    bench.round()
    assert command("erase", "ann", "--config", bench.config).returncode == 0
    assert b'"ann"' not in stored_bytes(bench.folder / "data")
    forum.grow(60)
    assert bench.round().input.rows == 460
    assert b'"ann"' not in stored_bytes(bench.folder / "data") and b'"bob"' in stored_bytes(
        bench.folder / "data"
    )

    bench.configure({"name": "guild", "source": forum.source, "clock": "wall"})
    assert command("rename", "forum", "guild", "--config", bench.config).returncode == 0
    forum.requests.clear()
    assert bench.round().input.rows == 460 and len(forum.requests) == 2
    assert command("erase", "--everything", "--network", "guild", "--config", bench.config).returncode == 0
    assert b'"bob"' not in stored_bytes(bench.folder / "data")


def test_a_damaged_mirror_names_its_remedy(bench, forum):
    before = bench.round()
    [mirror] = (bench.folder / "data").glob("sources/*/*.db")
    mirror.write_bytes(b"damaged" * 1000)
    assert f"{mirror} is damaged; delete that file" in bench.round().error
    mirror.unlink()
    assert bench.round().snapshots == before.snapshots


@pytest.mark.parametrize(
    ("network", "cause"),
    [
        ({}, 'needs either "source" or "sources"'),
        ({"source": {"path": "a"}, "sources": [{"path": "b"}]}, 'needs either "source" or "sources"'),
        ({"sources": [{"path": "a"}, {"push": True}]}, "must be the only one"),
        ({"sources": [{"path": "a", "github": "a/b"}]}, r"sources\[0\]: give exactly one of"),
        ({"sources": [{"gihtub": "a/b"}]}, 'did you mean "github"'),
        ({"source": {"path": "a", "token": "secret"}}, '"token" is for a source on a server'),
    ],
)
def test_a_faulty_source_in_the_config_is_named(tmp_path, network, cause):
    (tmp_path / "monitor.yaml").write_text(yaml.safe_dump({"networks": [{"name": "forum", **network}]}))
    with pytest.raises(InputError, match=cause):
        load_config(tmp_path / "monitor.yaml")
