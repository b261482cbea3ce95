"""Evaluate and check a hook of any kind. Whatever is wrong with it comes back as a result."""

from hookbench.diagnostics import Diagnostic, ordered
from hookbench.engines.supervisor import EngineError
from hookbench.errors import FileError
from hookbench.platforms import platform_for
from hookbench.platforms.base import Context, Outcome
from hookbench.text import closest
from hookbench.workspace.hook import Hook, case_file
from hookbench.workspace.inputs import Input
from hookbench.workspace.manifest import MANIFEST


def evaluate(hook: Hook, given: Input, context: Context) -> Outcome:
    if hook.problems:
        return Outcome.broken(hook.problems, unparsed=True)
    try:
        outcome = platform_for(hook.kind).evaluate(hook, given, context)
    except FileError as error:
        return Outcome.broken([error.diagnostic], unparsed=True)
    except EngineError as error:
        return Outcome.broken([engine_problem(hook, error)])._replace(message=error.message)
    return outcome._replace(diagnostics=tuple(ordered(outcome.diagnostics)))


def check(hook: Hook, context: Context, *, read_cases: bool = True) -> list[Diagnostic]:
    """The platform's checks, and that the cases can be read. Style findings are `authoring.lint`'s."""
    if hook.problems:
        return ordered(hook.problems)
    try:
        found = platform_for(hook.kind).check(hook, context)
    except FileError as error:
        found = [error.diagnostic]
    except EngineError as error:
        found = [engine_problem(hook, error)]
    return ordered([*found, *(_unreadable_cases(hook) if read_cases else ()), *missing_cases(hook)])


def engine_problem(hook: Hook, error: EngineError) -> Diagnostic:
    return Diagnostic(
        next(iter(hook.sources), MANIFEST), 1, 1, "error", error.code, error.message, error.hint
    )


def missing_cases(hook: Hook) -> list[Diagnostic]:
    """Expectations that would never be tested."""
    problems = []
    for case in hook.manifest.expectations:
        if case not in hook.cases:
            near = closest(case, hook.cases)
            hint = f"Did you mean `{near}`?" if near else "Add the file, or remove the table."
            message = f"this expectation has no input: {case_file(case)} does not exist"
            problems.append(hook.manifest.toml.problem(("cases", case), "missing-case", message, hint))
    return problems


def _unreadable_cases(hook: Hook) -> list[Diagnostic]:
    problems = []
    for case in hook.cases:
        try:
            _ = hook.read_case(case).value
        except FileError as error:
            problems.append(error.diagnostic)
    return problems
