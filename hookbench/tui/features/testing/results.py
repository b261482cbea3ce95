"""The Cases tab: every case and Rego test, kept up to date, and the key that records an expectation."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from hookbench.authoring.batch import require_runnable
from hookbench.authoring.evaluate import evaluate
from hookbench.authoring.testing.cases import CaseResult, judge
from hookbench.authoring.testing.recording import expectation_changes
from hookbench.authoring.testing.rego import RuleResult
from hookbench.authoring.testing.report import Report, describe, describe_totals
from hookbench.authoring.testing.suite import Suite
from hookbench.authoring.webhook_request import rendered
from hookbench.diagnostics import Diagnostic, errors_in
from hookbench.errors import Refusal
from hookbench.platforms import platform_for
from hookbench.text import cells, one_line
from hookbench.tui.feature import Feature, Tab, action, has_hook, has_working_copy
from hookbench.tui.features.documents import Documents
from hookbench.tui.features.testing.view import ResultView, first_entries, spare_cores
from hookbench.tui.session import Evaluation
from hookbench.tui.styled import Part, diff_parts, styled
from hookbench.tui.widgets.entry_list import Entry
from hookbench.workspace.cases import add_case
from hookbench.workspace.hook import case_file

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_NAME_WIDTH = 32


def in_probe_tab(feature: Feature) -> bool:
    """There the same key saves a finding."""
    layout = feature.bench.layout
    return layout.front == "details" and layout.details.active == "probe"


class Results(Feature):
    title = "Testing"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self.report: Report | None = None
        self.cover = False
        self.on_report: list[Callable[[], object]] = []
        self.aside: Part = ""
        """Said after the totals."""
        self._view = ResultView("cases")
        self._suite = Suite(spare_cores())
        self._subject: object = None
        self._current: Evaluation | None = None
        """The evaluation of the text on screen, once there is one."""

    def tabs(self) -> Iterable[Tab]:
        yield Tab("cases", "Cases", self._view)

    def opened(self) -> None:
        self.edited()
        session = self.bench.session
        subject = session.saved_hook and session.saved_hook.path, session.version and session.version[0]
        if subject != self._subject:
            self._subject, self._suite, self.report = subject, Suite(spare_cores()), None
            self._view.list.highlighted = None
            self._show(None)

    def edited(self) -> None:
        self._current = None
        self.bench.jobs.cancel("suite")
        hook = self.bench.session.saved_hook
        if hook and self.bench.session.unsaved(hook.path) and not platform_for(hook.kind).is_live(hook):
            self._mark_stale("a script's cases run when it is saved")

    def evaluated(self, evaluation: Evaluation) -> None:
        self._current = evaluation

    def settled(self, evaluation: Evaluation) -> None:
        hook, outcome = evaluation.hook, evaluation.outcome
        faults = {problem.file for problem in errors_in(outcome.diagnostics)}
        if outcome.unparsed and case_file(evaluation.case) not in faults and self._has_results:
            self._mark_stale(outcome.message)
            return
        suite, unsaved, cover = self._suite, self.bench.session.unsaved_cases(), self.cover
        self.bench.jobs.latest(
            "suite", lambda cancel: suite.run(hook, self.bench.context(cancel), unsaved, cover), self._show
        )

    def refresh(self) -> None:
        if self._current:
            self.settled(self._current)

    @property
    def _has_results(self) -> bool:
        return bool(self.report and self.report.results)

    def _mark_stale(self, why: str) -> None:
        self.bench.layout.details.badge("cases")
        self._view.head((f"As last run: {one_line(why)}", "warning"), stale=True)

    def _show(self, report: Report | None) -> None:
        if report and report.problems and not report.results and self._has_results:
            self._mark_stale(report.failures[0])
            return
        self.report = report
        for call in self.on_report:
            call()
        details = self.bench.layout.details
        if report is None:
            details.badge("cases")
            self._view.head(("Running…" if has_hook(self) else "No hook is open.", "dim"))
            self._view.list.show([])
            return
        failed = len(report.failures)
        details.badge(
            "cases",
            (f"✗{failed}", "fail") if failed else (f"✓{report.tested}" if report.tested else "", "pass"),
        )
        self._view.head(*describe_totals(report.totals), self.aside)
        width = min(_NAME_WIDTH, max((cells(result.name) for result in report.results), default=0))
        # What is wrong comes first, so that a short pane never hides it.
        results = sorted(report.results, key=lambda result: result.status != "failed")
        entries = [
            *map(self._problem_entry, report.problems),
            *first_entries(results, partial(self._entry, width)),
        ]
        self._view.list.show(
            entries, f"No cases yet. {self.bench.key_for('choose-case')} adds or imports one."
        )

    def _problem_entry(self, problem: Diagnostic) -> Entry:
        place, hint = (f"{one_line(problem.place)} ", "dim"), (f"\n    {one_line(problem.hint, 400)}", "info")
        label = styled(("✗ ", "fail"), place, one_line(problem.message, 600), hint)
        return Entry(label, partial(self.bench.feature(Documents).jump, *problem[:3]))

    def _entry(self, width: int, result: CaseResult | RuleResult) -> Entry:
        documents = self.bench.feature(Documents)
        if isinstance(result, RuleResult):
            return Entry(styled(*describe(result, width)), partial(documents.jump, result.file, result.line))
        head, name, *rest = describe(result, width)
        if result.name == self.bench.session.case:
            name = (name, "accent") if isinstance(name, str) else name
        label = styled(head, name, *rest, *diff_parts(result.diff))
        return Entry(label, partial(documents.open_case, result.name))

    @action(
        "record",
        "Record this case's result as its expectation",
        "ctrl+r",
        footer="Record",
        when=lambda self: has_working_copy(self) and not in_probe_tab(self),
    )
    async def record(self) -> None:
        bench, evaluation = self.bench, self._current
        if evaluation is None:
            raise Refusal(
                "Not recorded: there is no result for the text on screen yet.", "Save a script first."
            )
        hook, case, given = evaluation.hook, evaluation.case, evaluation.given
        outcome = evaluation.outcome
        if hook.kind == "vcd" and given:
            # The request on screen may show secrets, which must never reach the manifest.
            masked = bench.context()._replace(reveal_secrets=False)
            outcome = await bench.jobs.result(lambda: evaluate(hook, given, masked))
        require_runnable(hook, bench.context())
        changes = expectation_changes(hook, judge(hook, case, outcome))
        if case not in hook.cases:
            text, action = bench.layout.input.editor.buffer.text, given and given.action
            add = partial(add_case, hook, case, text, {"action": action} if action else {})
            changes = await bench.jobs.result(add, on_disk=True) | changes
        if (now := bench.session.saved_hook) and now.path == hook.path:
            await bench.feature(Documents).edit_manifest(changes)
            request = ", with this body and these headers" if rendered(outcome) else ""
            bench.say(f"{case} now expects {outcome.verdict}{request}.")

    @action("run-tests", "Run all cases and tests again", when=has_hook)
    def run_again(self) -> None:
        self._suite = Suite(spare_cores())
        self.bench.show_tab("cases", focus=self.bench.layout.folded)
        self.bench.run("run")
