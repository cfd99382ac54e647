"""The JSON Schema accepts the configs that the service does, and finds the usual slips."""

import json
import re
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from tests.running import command

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def schema():
    printed = json.loads(command("schema").stdout)
    Draft202012Validator.check_schema(printed)
    return Draft202012Validator(printed)


def as_an_editor_reads(text):
    return json.loads(json.dumps(yaml.safe_load(text), default=str))


def test_the_example_with_every_key_switched_on_and_the_configs_in_the_manual_fit(schema):
    example = (ROOT / "config" / "monitor.yaml").read_text().partition("\n\n")[2]
    everything = re.sub(r"(?m)^( {0,4})# (?= *(- |\w+:))", r"\1", example)
    pages = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    shown = re.findall(r"```yaml\n(networks:.*?)```", pages, re.DOTALL)
    assert "digest" in as_an_editor_reads(everything)["alerts"][1] and len(shown) >= 3
    for text in (everything, (ROOT / "deploy" / "monitor.yaml").read_text(), *shown):
        schema.validate(as_an_editor_reads(text))


@pytest.mark.parametrize(
    ("network", "fits"),
    [
        ("thresholds: {retention: 0.6}", True),
        ("teams: [{name: docs, seeds: ann}]", True),
        ("source: {path: a, columns: {source: from}, bots: ci-*, earliest: 2020-01-01}", True),
        ("windw: 28d", False),
        ("window: 28", False),
        ("clock: sundial", False),
        ("thresholds: {retention: 6}", False),
        ("source: {github: a/b, token: {environment: TOKEN}}", False),
    ],
)
def test_short_forms_fit_and_slips_do_not(schema, network, fits):
    assert schema.is_valid(as_an_editor_reads(f"networks: [{{name: forum, {network}}}]")) == fits
