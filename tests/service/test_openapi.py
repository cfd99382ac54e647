"""The OpenAPI description, held against the real routes and their answers."""

import re

import pytest
from jsonschema import Draft202012Validator, ValidationError
from openapi_spec_validator import validate

from monitor._times import format_time
from monitor.service._http import make_app
from monitor.simulate import write_log
from tests.lives import life

TOKENS = {"read_token": "reader", "push_token": "pusher"}
NETWORKS = [
    {
        "name": "project",
        "source": {"path": "log.csv"},
        "clock": "data",
        "teams": [{"name": "docs", "seeds": ["member1"]}],
        "notes": [{"at": "2022-01-01", "text": "Moved"}],
    },
    {"name": "pushed", "source": {"push": True}},
    {"name": "broken", "source": {"path": "missing.csv"}},
]


def closed(schema):
    """Later releases may add keys, so the description allows them. Today's must all be in it."""
    if isinstance(schema, list):
        return list(map(closed, schema))
    if not isinstance(schema, dict):
        return schema
    strict = {"additionalProperties": False} if "properties" in schema else {}
    return {**strict, **{key: closed(value) for key, value in schema.items()}}


def check(description, operation, answer):
    responses = operation["responses"]
    content = responses.get(str(answer.status_code), responses["default"])["content"]
    schema = closed({**content[answer.mimetype]["schema"], "components": description["components"]})
    Draft202012Validator(schema).validate(answer.json if answer.is_json else answer.text)


@pytest.fixture
def served(bench):
    bench.configure(networks=NETWORKS, access=TOKENS)
    with bench.service() as service:
        web = make_app(service).test_client()
        yield service, web, web.get("/api/v1/openapi.json").json


def test_it_is_valid_and_has_every_route_with_its_access(served):
    _, web, description = served
    validate(description)
    rules = (rule.rule for rule in web.application.url_map.iter_rules() if rule.endpoint != "asset")
    assert {re.sub(r"<(?:path:)?(\w+)>", r"{\1}", rule) for rule in rules} == description["paths"].keys()
    for path, item in description["paths"].items():
        (method,) = item.keys() - {"parameters"}
        answer = web.open(path.format(name="pushed", at="2030-01-01"), method=method)
        assert (answer.status_code == 401) == bool(item[method]["security"]), path
        check(description, item[method], answer)


def test_real_answers_fit_it(served, bench):
    service, web, description = served
    cycle, statuses = life("withering", 120), set()
    for end in (cycle.interactions.time_of(2000), cycle.interactions.time_of(len(cycle.interactions) - 1)):
        with bench.log.open("w") as out:
            write_log(
                cycle.interactions.between(0, end), out, contributions=cycle.contributions.between(0, end)
            )
        for name in service.statuses():
            service.run_round(name)
        for path, item in description["paths"].items():
            for name in ("project", "pushed", "broken", "absent") if "{name}" in path else ("",):
                url = path.format(name=name, at=format_time(end))
                if "get" in item:
                    answer = web.get(url, headers={"authorization": "Bearer reader"})
                else:
                    (rows,) = item["post"]["requestBody"]["content"]["application/json"]["schema"]["examples"]
                    answer = web.post(url, json=rows, headers={"authorization": "Bearer pusher"})
                check(description, item.get("get") or item["post"], answer)
                statuses.add((path, answer.status_code))
    assert {path for path, status in statuses if status == 200} == description["paths"].keys()

    answer = web.get("/api/v1/networks/project", headers={"authorization": "Bearer reader"})
    assert answer.json["warnings"] and answer.json["alerts"]
    with pytest.raises(ValidationError, match="Additional properties"):
        check(description, description["paths"]["/api/v1/networks"]["get"], answer)
