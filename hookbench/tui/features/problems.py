"""The Problems tab, the marks in the editors, and stepping from one problem to the next."""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from textual.content import Content

from hookbench.authoring.evaluate import check
from hookbench.diagnostics import Diagnostic
from hookbench.text import one_line
from hookbench.tui.feature import Feature, Tab, action
from hookbench.tui.features.documents import Documents
from hookbench.tui.session import Evaluation
from hookbench.tui.styled import SIGNS, styled
from hookbench.tui.widgets.entry_list import Entry, EntryList

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench


class Problems(Feature):
    title = "Problems"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._list = EntryList(id="problems")

    def tabs(self) -> Iterable[Tab]:
        yield Tab("problems", "Problems", self._list)

    def evaluated(self, evaluation: Evaluation) -> None:
        if evaluation.outcome.unparsed:
            self.bench.report("check", ())

    def edited(self) -> None:
        self.bench.jobs.cancel("check")

    def opened(self) -> None:
        self.bench.jobs.cancel("check")

    def settled(self, evaluation: Evaluation) -> None:
        hook, known = evaluation.hook, set(evaluation.outcome.diagnostics)
        self.bench.jobs.latest(
            "check",
            lambda cancel: check(hook, self.bench.context(cancel), read_cases=False),
            # What the evaluation finds too is left to it, so that it goes away at the very key that fixes it.
            lambda found: self.bench.report("check", set(found) - known),
        )

    def problems_changed(self) -> None:
        problems = self.bench.problems
        self._list.show([Entry(self._label(p), partial(self._jump, p)) for p in problems], "No problems.")
        totals = Counter(problem.severity for problem in problems)
        self.bench.layout.details.badge(
            "problems", *((f"{SIGNS[kind]}{n} ", kind) for kind, n in totals.items())
        )
        self.file_shown()

    def file_shown(self) -> None:
        for editor in self.bench.editors:
            editor.mark(self.bench.problems)

    @staticmethod
    def _label(problem: Diagnostic) -> Content:
        return styled(
            (f"{SIGNS[problem.severity]} {problem.severity} ", problem.severity),
            (f"{one_line(problem.place)} ", "dim"),
            one_line(problem.message, 600),
            (f" {problem.code}", "dim"),
            (f"\n  {one_line(problem.hint, 400)}" if problem.hint else "", "info"),
        )

    def _jump(self, problem: Diagnostic) -> None:
        self.bench.feature(Documents).jump(problem.file, problem.line, problem.column)

    @action(
        "next-problem",
        "Go to the next problem",
        "f8",
        footer="Problem",
        when=lambda self: self.bench.problems,
    )
    def next_problem(self) -> None:
        self._step(1)

    @action(
        "previous-problem", "Go to the previous problem", "shift+f8", when=lambda self: self.bench.problems
    )
    def previous_problem(self) -> None:
        self._step(-1)

    def _step(self, direction: int) -> None:
        editor = self.bench.editor
        row, column = editor.cursor_location
        here = (editor.buffer.name, row + 1, column + 1)

        def place(problem: Diagnostic) -> tuple[str, int, int]:
            if problem.file != editor.buffer.name:
                return problem[:3]
            row, column = editor.clamp_visitable((problem.line - 1, problem.column - 1))
            return problem.file, row + 1, column + 1

        problems = sorted(self.bench.problems, key=place)[::direction]
        beyond = (p for p in problems if (place(p) > here if direction > 0 else place(p) < here))
        problem = next(beyond, problems[0])
        self._list.highlighted = self.bench.problems.index(problem)
        self.bench.show_tab("problems", focus=False)
        self._jump(problem)
        if self.bench.layout.folded:
            self.bench.say(f"{problem.message}\n{problem.hint}".strip())


FEATURES = [Problems]
