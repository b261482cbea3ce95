"""The checks, cases and tests that a hook goes through before it is published."""

from typing import Any, NamedTuple

from hookbench.authoring.evaluate import check
from hookbench.authoring.remotes.obstacles import Obstacle
from hookbench.authoring.testing.cases import CaseResult
from hookbench.authoring.testing.suite import run_suite
from hookbench.diagnostics import Diagnostic, errors_in, ordered
from hookbench.errors import Refusal
from hookbench.platforms.base import Context, Verdict
from hookbench.text import count
from hookbench.workspace.hook import Hook


class Gate(NamedTuple):
    diagnostics: list[Diagnostic]
    cases: list[CaseResult]
    tests: int
    obstacles: list[Obstacle]

    @property
    def summary(self) -> str:
        ran = [count(len(self.cases), "case"), *([count(self.tests, "Rego test")] if self.tests else [])]
        return f"the checks, {' and '.join(ran)}" if self.tests else f"the checks and {ran[0]}"

    @property
    def warnings(self) -> list[str]:
        found = [f"{d.place}: {d.message} [{d.code}]" for d in self.diagnostics if d.severity == "warning"]
        if not self.tests and all(case.status == "skipped" for case in self.cases):
            found.append("No case has an expectation, so nothing shows that the hook does what it should.")
        return found

    def to_json(self) -> dict[str, Any]:
        return {
            "diagnostics": [diagnostic.to_json() for diagnostic in self.diagnostics],
            "cases": [case.to_json() for case in self.cases],
        }


def run_gate(hook: Hook, context: Context) -> Gate:
    for problem in hook.problems:
        # No override for these: what would be sent is not even known.
        raise Refusal(f"nothing was sent: {hook.folder / problem.place}: {problem.message}", problem.hint)
    diagnostics = check(hook, context, read_cases=False)
    report = run_suite(hook, context)
    errors = ordered([*errors_in(diagnostics), *report.problems])
    obstacles = [Obstacle(f"check:{d.code}", f"{d.place}: {d.message}") for d in errors]
    obstacles += [Obstacle(f"case:{case.name}", why) for case in report.cases if (why := _objection(case))]
    obstacles += [
        Obstacle(f"test:{test.name}", f"{test.name}: {test.failure}")
        for test in report.tests
        if test.status == "failed"
    ]
    return Gate(diagnostics, list(report.cases), len(report.tests), obstacles)


def _objection(result: CaseResult) -> str:
    """Expecting an error or no decision does not make either safe to publish."""
    verdict = result.outcome.verdict
    if verdict is Verdict.NO_DECISION:
        return f"{result.name} gets no decision: the service would go ahead unchecked"
    if result.failure or verdict is Verdict.ERROR:
        return f"{result.name}: {result.failure or f'got error: {result.outcome.message}'}"
    return ""
