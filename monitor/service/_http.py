"""The routes. docs/http.md describes them."""

import gzip
import json
import logging
from collections import defaultdict
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

from flask import Flask, Response, request
from prometheus_client import generate_latest
from werkzeug.exceptions import Conflict, HTTPException, InternalServerError, NotFound, ServiceUnavailable

from monitor._errors import InputError, did_you_mean
from monitor._times import format_time, parse_time
from monitor.report import (
    ASSETS,
    alert_log,
    closeup,
    headline_document,
    people_document,
    read_asset,
    served_page,
    stored_people,
    stored_report,
    to_document,
)
from monitor.service import _ingest
from monitor.service._access import require_pusher, require_reader
from monitor.service._members import LiveMembers
from monitor.service._metrics import make_registry
from monitor.service._openapi import openapi_document
from monitor.service._source import read_options
from monitor.service._status import Status
from monitor.sources import MAX_PUSH_BYTES, parse_push
from monitor.store import DamagedStoreError, StoreError

if TYPE_CHECKING:
    from monitor.service._service import Service

_log = logging.getLogger(__name__)
_OPEN = ("metrics", "health", "readiness", "asset", "openapi")
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache, private",
}
TOO_LARGE = f"the request is larger than the limit of {MAX_PUSH_BYTES >> 20} MiB; send the rows in parts"
_NETWORK = "/api/v1/networks/<path:name>"


def make_app(service: "Service") -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_PUSH_BYTES
    app.url_map.merge_slashes = False
    registry = make_registry(service)
    live: defaultdict[str, LiveMembers] = defaultdict(LiveMembers)

    def status_of(name: str) -> Status:
        statuses = service.statuses()
        if name not in statuses:
            raise NotFound(f'no network "{name}"{did_you_mean(name, statuses)}')
        return statuses[name]

    @app.before_request
    def check_access() -> None:
        if request.endpoint not in _OPEN:  # so a new route is closed until it is listed there
            (require_pusher if request.endpoint == "push" else require_reader)(service.config)

    @app.get("/metrics")
    def metrics() -> Response:
        return Response(generate_latest(registry), content_type="text/plain; version=0.0.4; charset=utf-8")

    @app.get("/healthz")
    def health() -> Response:
        return _json({"status": "ok"})

    @app.get("/readyz")
    def readiness() -> Response:
        return _json({"status": "ready"}) if service.ready else _json({"status": "catching up"}, 503)

    @app.get("/")
    def page() -> Response:
        return Response(served_page(list(map(_summary, service.statuses().values()))))

    @app.get("/assets/<name>")
    def asset(name: str) -> Response:
        if name not in ASSETS:
            raise NotFound("no such asset")
        packed = request.accept_encodings.quality("gzip") > 0
        answer = Response(
            _packed_asset(name) if packed else read_asset(name), headers={"Vary": "Accept-Encoding"}
        )
        answer.mimetype = "text/css" if name.endswith(".css") else "text/javascript"
        if packed:
            answer.content_encoding = "gzip"
        answer.add_etag()
        answer.make_conditional(request)
        return answer

    @app.get("/api/v1/openapi.json")
    def openapi() -> Response:
        return _json(openapi_document())

    @app.get("/api/v1/networks")
    def networks() -> Response:
        return _json({"networks": list(map(_summary, service.statuses().values()))})

    @app.get(_NETWORK)
    def network(name: str) -> Response:
        status = status_of(name)
        with service.store.reading() as stored:
            document = to_document(stored_report(stored.network(name)))
            document["notes"] = [
                {"at": format_time(note.at), "text": note.text} for note in service.config.network(name).notes
            ]
            return _json({**document, "alerts": alert_log(stored, name), "health": _health(status)})

    @app.get(f"{_NETWORK}/snapshots/<at>")
    def snapshot(name: str, at: str) -> Response:
        status_of(name)
        with service.store.reading() as stored:
            kept = stored.network(name)
            found, method = kept.snapshots.last(parse_time(at)), kept.state.method
            if not (found and method):
                raise NotFound(f"no snapshot ends at or before {at}")
            window = kept.history.between(found.end - method.windows.length, found.end)
            watched = stored_people(kept, found.end)
        return _json({"end": format_time(found.end), **closeup(found, window, watched=watched)})

    @app.get(f"{_NETWORK}/people")
    def people(name: str) -> Response:
        status_of(name)
        with service.store.reading() as stored:
            kept = stored.network(name)
            if (found := kept.snapshots.last()) is None:
                raise NotFound("there is no snapshot yet")
            return _json(people_document(kept.traces, found.end, kept.stretches.get))

    @app.get(f"{_NETWORK}/members")
    def members(name: str) -> Response:
        method, prefix = status_of(name).report.method, request.args.get("prefix", "")
        with service.store.reading() as stored:
            found = (
                live[name].find(stored.network(name).history, method.windows.length, prefix) if method else []
            )
        return _json({"members": found})

    @app.post(f"{_NETWORK}/interactions")
    def push(name: str) -> Response:
        status_of(name)
        config = service.config.network(name)
        if not config.push:
            raise Conflict(f'"{name}" reads its own source; only a source with push: true takes pushes')
        log = parse_push(request.get_data(), request.content_type or "", read_options(config.push))
        new, skipped = _ingest.push(service.store, config, log, service.pseudonyms)
        return _json({"rows": log.tally.rows, "new": new, "skipped": skipped, "examples": log.tally.examples})

    @app.after_request
    def add_headers(answer: Response) -> Response:
        answer.headers.update(_HEADERS)
        return answer

    app.register_error_handler(HTTPException, _refusal)
    app.register_error_handler(InputError, lambda error: _json({"error": str(error)}, 400))
    app.register_error_handler(StoreError, _store_failure)
    return app


def _summary(status: Status) -> dict[str, Any]:
    """The network's document without its history, and without the examples of skipped rows."""
    report = status.report
    document = to_document(replace(report, input=replace(report.input, examples={})))
    latest = document.pop("snapshots")
    del document["transitions"], document["shifts"], document["warnings"]
    if not status.state.settled:
        document["reason"] = (
            "There is no data yet." if status.source_error else "Its history is being worked through."
        )
    document |= headline_document(status.headline)
    return {**document, "snapshot": latest[0] if latest else None, "health": _health(status)}


def _health(status: Status) -> dict[str, Any]:
    return {
        "ready": status.rounds > 0,
        "source_error": status.source_error,
        "analysis_error": status.analysis_error,
        "last_success": status.last_success and format_time(status.last_success),
        "revision": str(status.revision),
    }


def _json(document: object, status: int = 200) -> Response:
    return Response(json.dumps(document, allow_nan=False), status, mimetype="application/json")


def _refusal(error: HTTPException) -> Response:
    answer = _json({"error": TOO_LARGE if error.code == 413 else error.description}, error.code or 500)
    answer.headers.extend((key, value) for key, value in error.get_headers() if key != "Content-Type")
    return answer


def _store_failure(error: StoreError) -> Response:
    """Where the store lies is for the log alone."""
    _log.error("%s %s: %s", request.method, request.endpoint, error)
    if isinstance(error, DamagedStoreError):
        return _refusal(InternalServerError("the store is damaged; see the service's log"))
    return _refusal(ServiceUnavailable(f"the store cannot be used just now: {error.cause}", retry_after=30))


@cache
def _packed_asset(name: str) -> bytes:
    return gzip.compress(read_asset(name).encode(), 6, mtime=0)
