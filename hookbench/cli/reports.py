"""How `test` and `watch` print a hook's results."""

from collections.abc import Collection
from typing import Any

from hookbench.authoring.testing.cases import CaseResult
from hookbench.authoring.testing.report import Report, describe, describe_missed
from hookbench.cli import output
from hookbench.text import cells, one_line
from hookbench.workspace.hook import Hook

_DIFF_LINES = 200


def about(hook: Hook) -> dict[str, str]:
    return {"hook": hook.name, "path": output.short_path(hook.path)}


def report_json(report: Report) -> dict[str, Any]:
    problems = output.located(report.problems, report.hook.folder)
    return about(report.hook) | report._replace(problems=problems).to_json()


def say_report(report: Report, only: Collection[str] | None = None) -> None:
    """With `only`, the other results are left out unless they fail."""
    output.say((one_line(report.hook.name), "bold"))
    output.say_diagnostics(output.located(report.problems, report.hook.folder))
    shown = [r for r in report.results if only is None or r.name in only or r.status == "failed"]
    width = min(40, max((cells(result.name) for result in shown), default=0))
    for result in shown:
        output.say("  ", *describe(result, width))
        if isinstance(result, CaseResult) and result.diff:
            say_diff(result.diff)
    if not (report.results or report.problems):
        output.say(("  nothing to test: it has no cases and no Rego tests", "warning"))
    if report.coverage is not None:
        missed = describe_missed(report.missed())
        output.say(f"  coverage {report.percent():g}%", (f", not reached: {missed}" if missed else "", "dim"))


def say_diff(diff: str) -> None:
    lines = diff.split("\n", _DIFF_LINES)
    output.say_diff("\n".join(lines[:_DIFF_LINES]))
    if lines[_DIFF_LINES:] not in ([], [""]):
        output.say(("… --json has the rest", "dim"))
