"""The JSON Schemas of the documents. Signals and the small records come from their declarations."""

from typing import Any, TypeAlias

from pydantic import TypeAdapter

from monitor.maturity import (
    FORMS,
    SIGNALS,
    STAGES,
    TRENDS,
    Community,
    Finding,
    Specialities,
    TeamFigures,
    Watchlist,
)
from monitor.report import Worry

Schema: TypeAlias = dict[str, Any]

TEXT: Schema = {"type": "string"}
COUNT: Schema = {"type": "integer"}
NUMBER: Schema = {"type": "number"}
FLAG: Schema = {"type": "boolean"}
TIME: Schema = {"type": "string", "format": "date-time"}

_RECORDS = (Community, Finding, Specialities, TeamFigures, Watchlist, Worry)
_STAGE: Schema = {"enum": list(STAGES)}


def named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def optional(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


def list_of(schema: Schema) -> Schema:
    return {"type": "array", "items": schema}


def map_of(schema: Schema) -> Schema:
    return {"type": "object", "additionalProperties": schema}


def object_of(**properties: Schema) -> Schema:
    """All of them are always there. Later releases may add more."""
    return {"type": "object", "properties": properties, "required": list(properties)}


def document_schemas() -> dict[str, Schema]:
    """By name, for the `components` of an OpenAPI description."""
    records = _records()
    return {
        **records,
        "Snapshot": _snapshot(),
        "Summary": _summary(),
        "Network": _network(),
        "Closeup": _closeup(records["Community"]),
        "People": _people(),
    }


def _records() -> dict[str, Schema]:
    wanted = [(each, "serialization", TypeAdapter(each)) for each in _RECORDS]
    _, found = TypeAdapter.json_schemas(wanted, ref_template=named("{model}")["$ref"])  # type: ignore[arg-type]
    return dict(found["$defs"])


def _verdict() -> dict[str, Schema]:
    return {
        "stage": _STAGE,
        "reason": TEXT,
        "form": optional({"enum": list(FORMS)}),
        "score": optional(NUMBER),
        "trend": optional({"enum": list(TRENDS)}),
        "risk_drivers": list_of(TEXT),
        "standing_warnings": list_of(TEXT),
        "missing": list_of(TEXT),
    }


def _snapshot() -> Schema:
    signals = {
        each.name: optional(COUNT if each.unit == "count" else NUMBER) | {"description": each.help}
        for each in SIGNALS
    }
    findings = list_of(named("Finding"))
    return object_of(
        end=optional(TIME),
        **_verdict(),
        **signals,
        criteria=findings,
        year_criteria=findings,
        teams=list_of(named("TeamFigures")),
    )


def _overview() -> dict[str, Schema]:
    """What a network's summary and its whole document share."""
    return {
        "network": TEXT,
        "window_seconds": optional(COUNT),
        "step_seconds": optional(COUNT),
        "window_chosen": FLAG,
        "directed": FLAG,
        **_verdict(),
        "risk": optional(NUMBER),
        "worries": list_of(named("Worry")),
        "notice": optional(TEXT),
        "input": object_of(
            **dict.fromkeys(("rows", "extra", "interactions", "members"), COUNT),
            first=optional(TIME),
            last=optional(TIME),
            skipped=map_of(COUNT),
            examples=map_of(TEXT),
            notes=list_of(TEXT),
        ),
        "health": object_of(
            ready=FLAG,
            source_error=optional(TEXT),
            analysis_error=optional(TEXT),
            last_success=optional(TIME),
            revision=TEXT,
        ),
    }


def _summary() -> Schema:
    return object_of(
        **_overview(),
        urgency=NUMBER,
        recent_activity=list_of(COUNT),
        last_event=optional(object_of(at=TIME, kind=TEXT, to=_STAGE)),
        snapshot=optional(named("Snapshot")),
    )


def _network() -> Schema:
    change = {"at": TIME, "from": _STAGE, "to": _STAGE, "reason": TEXT}
    delivery = object_of(receiver=TEXT, fate=TEXT, time=TIME, error=optional(TEXT))
    alert = object_of(
        id=TEXT,
        kind=TEXT,
        **change,
        noticed=TIME,
        corrects=optional(TEXT),
        taken_back=FLAG,
        deliveries=list_of(delivery),
    )
    return object_of(
        **_overview(),
        snapshots=list_of(named("Snapshot")),
        transitions=list_of(object_of(**change)),
        shifts=list_of(object_of(**change)),
        warnings=list_of(object_of(at=TIME, kind=TEXT, reason=TEXT)),
        notes=list_of(object_of(at=TIME, text=TEXT)),
        alerts=list_of(alert),
    )


def _closeup(community: Schema) -> Schema:
    members = list_of(object_of(name=TEXT, ties=COUNT))
    return object_of(
        end=TIME,
        communities=list_of(object_of(**community["properties"], colour=TEXT)),
        links=list_of(list_of(COUNT)),
        matrix=optional(TEXT),
        people=optional(object_of(core=members, at_risk=members, stand_ins=list_of(list_of(TEXT)))),
        clustered=FLAG,
    )


def _people() -> Schema:
    presence = object_of(
        start=TIME, column_days=COUNT, members=list_of(optional(TEXT)), days=list_of(list_of(COUNT))
    )
    return object_of(
        watchlist=optional(named("Watchlist")),
        presence=optional(presence),
        specialities=optional(named("Specialities")),
    )
