import os

import pytest
import yaml

from monitor._errors import InputError
from monitor._times import now
from monitor.config import load_config
from monitor.service import check, write_starter
from monitor.service._source import read_options
from monitor.sources import ReadOptions, recognise
from tests.running import Monitor, command, command_json, wait_for
from tests.sources.connectors.servers.base import TOKEN
from tests.sources.logs import lines, random_rows


@pytest.fixture
def init(tmp_path, monkeypatch):
    """Gives the config as plain data, once `check` has accepted it."""
    monkeypatch.setattr(os, "environ", {"PATH": os.environ["PATH"]})

    def init(*sources, name=None, notify=None, **options):
        path = tmp_path / "monitor.yaml"
        init.told = "\n".join(write_starter(sources, ReadOptions(**options), path, name, notify, now()))
        assert list(check(load_config(path), now()))
        return yaml.safe_load(path.read_text())

    return init


def sources_in(config):
    return config["networks"][0]["sources"]


def test_init_and_run_on_a_served_repository_give_a_page_with_a_verdict(git, tmp_path):
    git.now = now() // 10**6 - 2000 * 20_300
    git.grow(2000)
    done = command("init", git.address.removesuffix(".git"), cwd=tmp_path)
    assert done.returncode == 0 and done.stdout.endswith("\n    nop-monitor run --config monitor.yaml\n"), (
        done.stderr
    )
    assert {"decline", "recovery", "core_loss", "concentration"} < set(
        load_config(tmp_path / "monitor.yaml").alerts[0].events
    )
    with Monitor("run", "--config", "monitor.yaml", cwd=tmp_path) as monitor:
        found = wait_for(lambda: (found := monitor.ready().network("tool"))["snapshots"] and found)
        assert found["stage"] in ("active", "mature") and "<title>" in monitor.get("/").text

    again = command("init", git.address, cwd=tmp_path)
    assert (again.returncode, again.stderr) == (
        2,
        "error: monitor.yaml exists; give a new file with --output\n",
    )


def test_analyze_takes_several_remote_sources(git, discourse, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    git.grow(30)
    discourse.grow(40)
    assert command_json("analyze", git.address, f"discourse:{discourse.url}/forum")["input"]["rows"] == 70


def test_the_address_of_a_topic_or_a_channel_gives_its_site(init, discourse, zulip):
    discourse.grow(5)
    zulip.grow(5)
    os.environ.update(discourse.variables)
    config = init(f"{discourse.url}/forum/t/a-question/12/3?u=ann", f"{zulip.url}/#narrow/channel/1-general")
    assert sources_in(config) == [{"discourse": f"{discourse.url}/forum"}, {"zulip": zulip.url}]
    assert TOKEN not in str(discourse.requests)


def test_a_repository_on_a_forge_brings_its_issues(init, git, github):
    git.grow(3)
    github.grow(3)
    github.interfere = lambda request: None if request.path.startswith("/api/") else git.answer(request)
    address = f"{github.url}/team/tool"
    assert sources_in(init(f"{address}/pull/1")) == [{"git": address}, {"github": address}]
    assert "60 requests an hour" in init.told


def test_a_part_that_needs_a_token_is_left_out_and_said_so(init, git, gitlab, tmp_path):
    git.grow(3)
    gitlab.grow(10)
    os.environ.update(gitlab.variables)
    gitlab.interfere = lambda request: (
        None
        if request.path.startswith("/api/")
        else git.answer(request._replace(path=request.path.replace("/sub", "")))
    )
    address = gitlab.source["gitlab"]
    assert sources_in(init(f"{address}/-/issues")) == [{"git": address}]
    assert f"To send it GITLAB_TOKEN, name it as gitlab:{address}" in init.told and TOKEN not in str(
        gitlab.requests
    )

    (tmp_path / "monitor.yaml").unlink()
    assert sources_in(init(address, f"gitlab:{address}"))[1] == {
        "gitlab": address,
        "token": {"env": "GITLAB_TOKEN"},
    }


@pytest.mark.parametrize(
    ("address", "names"),
    [
        ("https://github.com/ann/tool/issues/3", ["https://github.com/ann/tool.git", "github:ann/tool"]),
        (
            "gitlab.com/group/sub/tool/-/tree/main",
            ["https://gitlab.com/group/sub/tool.git", "gitlab:group/sub/tool"],
        ),
    ],
)
def test_the_public_forges_are_known_without_asking(address, names, monkeypatch):
    monkeypatch.setattr("monitor.sources._connectors._recognition._answers", pytest.fail)
    assert [remote.name for remote in recognise(address)] == names


def test_a_link_to_a_room_is_matrix():
    [remote] = recognise("https://matrix.to/#/%23dev:example.org?via=example.org", "http://localhost:1")
    assert remote.site == ("http://localhost:1/_matrix/client/v3", "#dev:example.org")


def test_a_file_keeps_its_options_and_odd_text_stays_text(init, tmp_path):
    log = tmp_path / "a: #log, {é}.csv"
    log.write_text("x,y,z\n" + lines(random_rows(30)))
    options = {
        "columns": ("source", "target", "time"),
        "bots": ("ci: *", "a\nb"),
        "earliest": 10**15,
        "day_first": False,
    }
    config = init(str(log), name="no: #1", notify="http://127.0.0.1:1/hook#x", **options)
    network = load_config(tmp_path / "monitor.yaml").networks[0]
    assert (network.name, network.clock, network.sources[0].path) == ("no: #1", "data", log)
    assert read_options(network.sources[0]) == ReadOptions(**options)
    assert config["alerts"][0]["webhook"] == "http://127.0.0.1:1/hook#x"


def test_nothing_is_written_for_a_bad_source_or_receiver(init, git, tmp_path):
    git.grow(3)
    for arguments, keywords, cause in (
        ([f"{git.url}/nothing"], {}, "does not answer as a repository, a forum or a chat"),
        ([str(tmp_path / "missing.csv")], {}, "missing.csv"),
        ([git.address.replace("//", "//me:secret@")], {}, "leave its password out"),
        ([git.address], {"notify": "nonsense"}, "Apprise cannot use"),
    ):
        with pytest.raises(InputError, match=cause):
            init(*arguments, **keywords)
        assert not (tmp_path / "monitor.yaml").exists()
