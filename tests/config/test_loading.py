import re
from pathlib import Path

import pytest

from monitor._errors import InputError
from monitor._times import DAY, MINUTE
from monitor.config import Config, NetworkConfig, Receiver, load_config, parse_thresholds
from monitor.maturity import Threshold, Thresholds

ONE = "networks:\n  - name: forum\n    source: {path: log.csv}\n"
EXAMPLE = Path(__file__).parents[2] / "config" / "monitor.yaml"


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "monitor.yaml").write_bytes(text.encode(encoding))
        return load_config(tmp_path / "monitor.yaml")

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_defaults_and_paths_start_from_the_file(load, tmp_path, encoding):
    config = load(ONE.replace("\n", "\r\n") + "alerts:\n", encoding)
    assert (str(config.listen), config.poll, config.alerts) == ("127.0.0.1:21802", MINUTE, ())
    assert (config.data_dir, config.networks[0].source.path) == (tmp_path / "data", tmp_path / "log.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ONE + "    windw: 7d", 'networks[0].windw: unknown key (did you mean "window"?)'),
        (ONE.replace("path", "pth"), 'networks[0].source.pth: unknown key (did you mean "path"?)'),
        (ONE.replace("networks", "netwrks"), 'netwrks: unknown key (did you mean "networks"?)'),
        (ONE + "    window: 28", 'networks[0].window: "28" is not a duration'),
        (ONE + "    window: 1d\n    step: 2d", "networks[0]: the step (2d) is longer than the window (1d)"),
        (ONE + "    retention: 6m", '"retention" is shorter than a window'),
        (ONE + "data_dir: monitor.yaml", "monitor.yaml is a file, not a folder"),
        (ONE + "    clock: sun", "networks[0].clock: must be 'wall' or 'data'"),
        (ONE + "    thresholds: {retention: {leave: 0.9}}", "retention needs 0 <= leave <= enter <= 1"),
        (ONE + "    thresholds: {retention: nan}", "networks[0].thresholds.retention.enter: must be"),
        (ONE + ONE[10:], 'networks: "forum" is there twice'),
        (ONE + "poll: 1m\npoll: 2m", 'line 5: "poll" is there twice'),
        (ONE + "listen: 99999", 'listen: "99999" is not a host and port'),
        (ONE + "listen: 0.0.0.0:80", "set access.read_token, or access.public: true"),
        (ONE.replace("path: log.csv", "push: true"), "access.push_token: is needed"),
        (
            ONE + "alerts: [{webhook: 'http://h', networks: [forun]}]",
            'no network "forun" (did you mean "forum"?)',
        ),
        (ONE + "alerts: [{webhook: {env: NOP_NOT_SET}}]", "the environment variable NOP_NOT_SET is not set"),
        (ONE + "alerts: [{}]", 'alerts[0]: needs either "webhook" or "apprise"'),
        (ONE + "\tpoll: 1m", "line 4: found character"),
        (ONE + "poll: !!python/name:os.getcwd", "line 4: could not determine a constructor"),
        ("", "networks: is missing"),
        ("- a list", "must hold keys and values"),
        ("[" * 5000, "is not plain YAML"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_fault_gets_one_message_with_the_file_and_the_key(load, text, message):
    with pytest.raises(InputError, match=rf"monitor\.yaml.*{re.escape(message)}"):
        load(text)


@pytest.mark.parametrize(
    "receiver", ["webhook: ftp://hush", "webhook: 'http://h:hush'", "webhook: 'hush", "secret: hush"]
)
def test_no_message_quotes_a_secret(load, receiver):
    with pytest.raises(InputError) as caught:
        load(f"{ONE}alerts:\n  - {receiver}")
    assert "hush" not in str(caught.value).split("monitor.yaml")[1]


def test_secrets_come_from_the_environment_or_a_file_and_stay_out_of_reprs(load, tmp_path, monkeypatch):
    monkeypatch.setenv("NOP_TOKEN", "first-secret")
    (tmp_path / "token").write_text("second-secret\n")
    config = load(ONE + "access: {read_token: {env: NOP_TOKEN}, push_token: {file: token}}")
    assert [token.reveal() for token in (config.access.read_token, config.access.push_token)] == [
        "first-secret",
        "second-secret",
    ]
    assert "-secret" not in repr(config)


def test_names_stay_as_they_were_written(load):
    config = load(ONE.replace("forum", "no") + "    teams: [{name: 1.10, seeds: [007, 1:30, 2024-01-01]}]")
    (team,) = config.networks[0].teams
    assert (config.networks[0].name, team.name, team.seeds) == ("no", "1.10", ("007", "1:30", "2024-01-01"))


def test_a_name_may_hold_joiners_but_no_control_characters(load):
    name = "\U0001f469\u200d\U0001f4bb\u00a0guild"
    assert load(ONE.replace("forum", name)).networks[0].name == name
    with pytest.raises(InputError, match="must be one line"):
        load(ONE.replace("forum", r'"a\e[2J"'))


def test_thresholds_on_the_command_line():
    given = parse_thresholds(
        ["retention.enter=0.5", "retention.leave=0.4", "structure_gain=0.12", "dormant_after=2w"]
    )
    assert given == Thresholds(
        Threshold(0.5, 0.4), structure_gain=Threshold(0.12, 0.08), dormant_after=14 * DAY
    )
    with pytest.raises(InputError, match='did you mean "retention"'):
        parse_thresholds(["retension=0.5"])


def test_the_example_shows_every_key_and_the_true_defaults(load, monkeypatch):
    text = EXAMPLE.read_text()
    for name in re.findall(r"env: ([A-Z]+_\w+)", text):
        monkeypatch.setenv(name, "c2l4dGVlbiBieXRlcyBhbmQgbW9yZQ==")
    config = load(re.sub(r"(?m)^( {0,4})# (?= *(?:- |[a-z_]+:))", r"\1", text))
    assert config.model_fields_set == set(Config.model_fields)
    assert {key for each in config.networks for key in each.model_fields_set} == set(
        NetworkConfig.model_fields
    )
    assert {key for each in config.alerts for key in each.model_fields_set} == set(Receiver.model_fields)
    assert config.networks[0].thresholds.model_fields_set == set(vars(Thresholds()))
    assert config.networks[0].thresholds.resolve() == Thresholds()
