"""The routes as an OpenAPI description. Tests hold it against the real routes and their answers."""

from functools import cache
from typing import Any

from monitor._version import __version__
from monitor.service._schemas import COUNT, TEXT, Schema, document_schemas, list_of, map_of, named, object_of

_NETWORK = "/api/v1/networks/{name}"
_NAME = {"name": "name", "in": "path", "required": True, "schema": TEXT, "description": "As in the config."}
_AT = {
    "name": "at",
    "in": "path",
    "required": True,
    "schema": TEXT,
    "description": "An ISO 8601 date or time.",
}
_PREFIX = {"name": "prefix", "in": "query", "schema": TEXT, "description": "How the names begin."}
_OPEN: list[dict[str, Any]] = []
_READER: list[dict[str, Any]] = [{}, {"token": []}, {"password": []}]
_STATUS = object_of(status=TEXT)


@cache
def openapi_document() -> dict[str, Any]:
    members = object_of(members=list_of(object_of(name=TEXT, ties=COUNT, interactions=COUNT)))
    readiness = _operation("readiness", "Whether every network has caught up or failed.", _STATUS, _OPEN)
    readiness["responses"]["503"] = _answer("Not yet.", _STATUS)
    reading = {
        "/": _operation("page", "The page.", TEXT, media="text/html"),
        "/metrics": _operation("metrics", "The metrics, for Prometheus.", TEXT, _OPEN, media="text/plain"),
        "/healthz": _operation("health", "Whether the process serves.", _STATUS, _OPEN),
        "/readyz": readiness,
        "/api/v1/openapi.json": _operation("openapi", "This description.", {"type": "object"}, _OPEN),
        "/api/v1/networks": _operation(
            "networks", "Each network's latest state.", object_of(networks=list_of(named("Summary")))
        ),
        _NETWORK: _operation("network", "A network's whole history.", named("Network")),
        f"{_NETWORK}/snapshots/{{at}}": _operation(
            "snapshot", "The last snapshot up to a time, from close by.", named("Closeup")
        ),
        f"{_NETWORK}/people": _operation("people", "Whom to talk to, and who does what.", named("People")),
        f"{_NETWORK}/members": _operation("members", "The most connected members of late.", members)
        | {"parameters": [_PREFIX]},
    }
    paths: dict[str, dict[str, Any]] = {path: {"get": operation} for path, operation in reading.items()}
    paths[f"{_NETWORK}/interactions"] = {"post": _push()}
    for path, item in paths.items():
        item["parameters"] = [each for each in (_NAME, _AT) if f"{{{each['name']}}}" in path]
    return {
        "openapi": "3.1.0",
        "info": {"title": "nop-monitor", "version": __version__},
        "paths": paths,
        "components": {
            "schemas": document_schemas(),
            "securitySchemes": {
                "token": {"type": "http", "scheme": "bearer", "description": "The read or the push token."},
                "password": {"type": "http", "scheme": "basic", "description": "The token as the password."},
            },
        },
    }


def _push() -> dict[str, Any]:
    answer = object_of(rows=COUNT, new=COUNT, skipped=map_of(COUNT), examples=map_of(TEXT))
    rows = list_of({"type": "object"}) | {
        "examples": [[{"source": "ann", "target": "bo", "time": "2024-03-01T12:00:00Z"}]]
    }
    content = {
        "application/json": {"schema": rows},
        "application/x-ndjson": {"schema": TEXT},
        "text/csv": {"schema": TEXT},
    }
    operation = _operation("push", "Adds rows, and answers once they are on disk.", answer, [{"token": []}])
    return operation | {"requestBody": {"required": True, "content": content}}


def _operation(
    id: str,
    summary: str,
    answer: Schema,
    security: list[dict[str, Any]] = _READER,
    media: str = "application/json",
) -> dict[str, Any]:
    responses = {
        "200": _answer(summary, answer, media),
        "default": _answer("A refusal, and its cause.", object_of(error=TEXT)),
    }
    return {"operationId": id, "summary": summary, "security": security, "responses": responses}


def _answer(description: str, schema: Schema, media: str = "application/json") -> dict[str, Any]:
    return {"description": description, "content": {media: {"schema": schema}}}
