"""The live verdict: evaluates as the user types, and never shows an older result over a newer one."""

import time
from collections.abc import Callable
from threading import Event
from typing import TYPE_CHECKING

from hookbench.authoring.evaluate import evaluate
from hookbench.errors import FileError
from hookbench.platforms import platform_for
from hookbench.platforms.base import Outcome
from hookbench.tui.editor.buffer import Buffer
from hookbench.tui.feature import Feature, action
from hookbench.tui.session import Evaluation
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

# Long enough to gather a paste or a held key, and too short to feel.
_DEBOUNCE_SECONDS = 0.01
_SETTLE_SECONDS = 0.25
_SLOW_SECONDS = 0.3


class Evaluator(Feature):
    title = "Verdict"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._last_good: tuple[object, Outcome] | None = None
        self._last_input: tuple[object, Input] | None = None

    def opened(self) -> None:
        self._last_input = self._last_input if not self.bench.layout.input.editor.buffer.locked else None
        self.evaluate()

    def edited(self) -> None:
        self._drop_work()
        hook = self.bench.session.saved_hook
        if hook and not platform_for(hook.kind).is_live(hook):
            self._hold_back()
        else:
            self.bench.jobs.after("evaluate", _DEBOUNCE_SECONDS, self.evaluate)

    @action("run", "Run the hook now, as it stands", "f5", when=lambda self: self.bench.session.hook)
    def run_now(self) -> None:
        self.evaluate(asked=True)

    def evaluate(self, asked: bool = False) -> None:
        """A hook that is not safe to run half-typed runs unsaved only when `asked`."""
        session, jobs = self.bench.session, self.bench.jobs
        self._drop_work()
        hook, case = session.hook, session.case
        if hook is None:
            self.bench.layout.verdict.show(None, "Choose a hook, or make a new one.")
            return
        if (
            not asked
            and not session.version
            and session.unsaved(hook.path)
            and not platform_for(hook.kind).is_live(hook)
        ):
            self._hold_back()
            return
        read = self._input_reader(hook, self.bench.layout.input.editor.buffer)

        def work(cancel: Event) -> Evaluation:
            started, given = time.perf_counter(), None
            try:
                given = read()
                outcome = evaluate(hook, given, self.bench.context(cancel))
            except FileError as error:
                outcome = Outcome.broken([error.diagnostic], unparsed=True)
            return Evaluation(hook, given, case, outcome, (time.perf_counter() - started) * 1000)

        jobs.after("slow", _SLOW_SECONDS, lambda: self._mark_stale("Running…"))
        jobs.latest("evaluate", work, self._show, self._failed)

    def _input_reader(self, hook: Hook, buffer: Buffer) -> Callable[[], Input]:
        """Takes the text now, and leaves the encoding to a thread. An unchanged input keeps its hash."""
        session = self.bench.session
        action = hook.expectation(session.case).action or (session.blank.action if session.blank else None)
        text = buffer.text
        key = (buffer, text, action)

        def read() -> Input:
            if (last := self._last_input) and last[0] == key:
                return last[1]
            if buffer.path is None:
                given = platform_for(hook.kind).blank_case(hook)
            elif buffer.locked:
                given = Input.read(buffer.path, buffer.name, action)
            else:
                given = Input.from_text(buffer.name, text, action)
            self._last_input = key, given
            return given

        return read

    def _subject(self) -> object:
        """A stale verdict stands in only for the hook, version and case that it was for."""
        session = self.bench.session
        return (
            session.saved_hook and session.saved_hook.path,
            session.version and session.version[0],
            session.case,
        )

    def _show(self, evaluation: Evaluation) -> None:
        bench, outcome = self.bench, evaluation.outcome
        bench.jobs.cancel("slow")
        bench.evaluation = evaluation
        if outcome.unparsed and self._last_good and self._last_good[0] == self._subject():
            self._mark_stale(outcome.message)
        else:
            self._last_good = None if outcome.unparsed else (self._subject(), outcome)
            bench.layout.verdict.show(outcome)
        bench.report("evaluation", outcome.diagnostics)
        bench.tell("evaluated", evaluation)
        bench.jobs.after("settle", _SETTLE_SECONDS, lambda: bench.tell("settled", evaluation))

    def _failed(self, error: Exception) -> None:
        self.bench.jobs.cancel("slow")
        self._mark_stale("The hook could not be run.")
        self.bench.complain(error)

    def _mark_stale(self, why: str) -> None:
        last = self._last_good
        self.bench.layout.verdict.show(last[1] if last and last[0] == self._subject() else None, why)

    def _hold_back(self) -> None:
        save, run = self.bench.key_for("save"), self.bench.key_for("run")
        self._mark_stale(f"A script never runs half-typed. {save} saves and runs it; {run} runs it unsaved.")

    def _drop_work(self) -> None:
        for group in ("evaluate", "settle", "slow"):
            self.bench.jobs.cancel(group)


FEATURES = [Evaluator]
