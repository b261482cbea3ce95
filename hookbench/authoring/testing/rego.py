"""A policy's `*_test.rego` files, and the lines that its cases and tests reach."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from hookbench.authoring.batch import Sample, first_few
from hookbench.authoring.evaluate import engine_problem
from hookbench.authoring.testing.cases import Status
from hookbench.authoring.why import failed_test
from hookbench.diagnostics import Diagnostic
from hookbench.engines.rego.measures import Coverage
from hookbench.engines.rego.tests import RegoTest
from hookbench.engines.supervisor import EngineError
from hookbench.errors import FileError
from hookbench.platforms import platform_for
from hookbench.platforms.base import Context
from hookbench.platforms.rego import HOOK_RESULT
from hookbench.workspace.hook import Hook, is_rego_test

_STATUSES: dict[str, Status] = {"pass": "passed", "skip": "skipped"}


class RuleResult(NamedTuple):
    """Of one `test_` rule."""

    name: str
    file: str
    line: int
    """Of the expression that failed, if one did; else of the rule."""
    status: Status
    failure: str
    """The expression that did not hold, with its values; or the error."""
    output: str
    seconds: float

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in self._asdict().items() if key != "seconds"}


class RuleResults(NamedTuple):
    results: tuple[RuleResult, ...] = ()
    problems: tuple[Diagnostic, ...] = ()
    """Why no test could run."""
    coverage: Coverage = Coverage()


def rego_sources(hook: Hook) -> dict[str, str]:
    """Tests included; none unless the hook is a policy."""
    if hook.problems or not platform_for(hook.kind).is_rego(hook):
        return {}
    return {name: text for name, text in hook.sources.items() if name.endswith(".rego")}


def policy_sources(hook: Hook) -> dict[str, str]:
    return {name: text for name, text in rego_sources(hook).items() if not is_rego_test(name)}


def compile_errors(hook: Hook, context: Context) -> list[Diagnostic]:
    """They would be the same for every case, and so are told once."""
    try:
        sources = policy_sources(hook)
        return context.engines.rego.compile(sources, context.cancel).errors if sources else []
    except EngineError as error:
        return [engine_problem(hook, error)]


def run_test_rules(hook: Hook, context: Context, cover: bool) -> RuleResults:
    sources = rego_sources(hook)
    if not any(map(is_rego_test, sources)):
        return RuleResults()
    try:
        run = context.engines.rego.test(sources, cancel=context.cancel, cover=cover)
        results = tuple(_result(test, sources, context) for test in run.tests)
    except EngineError as error:
        first_test = next(filter(is_rego_test, sources))
        return RuleResults(problems=(engine_problem(hook, error)._replace(file=first_test),))
    return RuleResults(results, tuple(run.errors), run.coverage)


def _result(test: RegoTest, sources: dict[str, str], context: Context) -> RuleResult:
    line, failure = test.line, test.error
    if test.status == "fail":
        step = failed_test(sources, test, context)
        line, failure = (step.line, step.text) if step else (line, "it is false or undefined")
    if test.failed_cases:
        failure = f"{failure} (failed for {first_few(test.failed_cases)})"
    status = _STATUSES.get(test.status, "failed")
    return RuleResult(test.name, test.file, line, status, failure, test.output, test.seconds)


def case_coverage(hook: Hook, sample: Sample, context: Context) -> Coverage:
    """Nothing, for a case that cannot be evaluated: its result says why."""
    try:
        given = platform_for(hook.kind).rego_input(hook, sample.read())
        rego = context.engines.rego
        return rego.query(
            policy_sources(hook), HOOK_RESULT, given, cancel=context.cancel, cover=True
        ).coverage
    except (FileError, EngineError):
        return Coverage()


def missed_lines(coverage: Coverage, file: str) -> list[int]:
    return sorted(line for line, ran in coverage.lines(file).items() if not ran)


def line_ranges(lines: Iterable[int]) -> Iterator[str]:
    """Sorted numbers as "3", "7-9"."""
    for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0]):
        first, *rest = (line for _, line in run)
        yield f"{first}-{rest[-1]}" if rest else str(first)
