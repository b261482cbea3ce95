"""From a policy and an input to a verdict. What the verdict then causes is the platform's to say."""

from collections.abc import Mapping, Sequence
from typing import Any

from hookbench.diagnostics import Diagnostic, errors_in
from hookbench.engines.rego.results import Answer, Compiled
from hookbench.platforms.base import Context, Outcome, Verdict
from hookbench.platforms.rego import HOOK_RESULT
from hookbench.platforms.rego.checks import ABSENT, check_compiled, definitions, wrong_shape
from hookbench.workspace.inputs import Input


def decide(sources: Mapping[str, str], given: Input, context: Context, default_message: str = "") -> Outcome:
    """Its diagnostics include `check_compiled`'s. `default_message` stands in for an absent `err_msg`."""
    answer = context.engines.rego.query(sources, HOOK_RESULT, given, cancel=context.cancel)
    static = check_compiled(answer.compiled)
    outcome = _outcome(answer, static, default_message)
    if outcome is None:
        from hookbench.platforms.rego.causes import undefined_result

        rules = context.engines.rego.trace(
            sources, HOOK_RESULT, given, every_rule=False, cancel=context.cancel
        )
        cause = undefined_result(rules, answer.warnings)
        outcome = Outcome(Verdict.NO_DECISION, f"{cause.message} ({cause.file}:{cause.line})", "", (cause,))
    return _with_notes(outcome, answer, static)


def decide_each(
    sources: Mapping[str, str], inputs: Sequence[Input], context: Context, default_message: str = ""
) -> list[Outcome | None]:
    """As `Platform.evaluate_each`."""
    rego = context.engines.rego
    answers = rego.query_each(sources, HOOK_RESULT, inputs, context.cancel)
    static = check_compiled(rego.compile(sources, context.cancel))

    def decided(answer: Answer) -> Outcome | None:
        outcome = _outcome(answer, static, default_message)
        return outcome and _with_notes(outcome, answer, static)

    return [decided(answer) if answer else None for answer in answers]


def _with_notes(outcome: Outcome, answer: Answer, static: list[Diagnostic]) -> Outcome:
    diagnostics = (*outcome.diagnostics, *static, *answer.warnings)
    return outcome._replace(diagnostics=diagnostics, output=tuple(answer.output))


def _outcome(answer: Answer, static: list[Diagnostic], default_message: str) -> Outcome | None:
    """None if the rule is there, but undefined."""
    if answer.errors:
        return Outcome.broken(answer.errors, answer.compiled.unparsed)
    if not answer.results:
        absent = next((problem for problem in static if problem.code in ABSENT), None)
        return absent and Outcome(Verdict.NO_DECISION, f"{absent.message} ({absent.file}:{absent.line})")
    result = answer.results[0]["expressions"][0]
    if fault := _fault(result, answer.compiled):
        known = [problem for problem in errors_in(static) if problem.code == fault.code]
        # The source tells a set from an array, which a result in JSON does not.
        same = (one for one in known if one.message.replace("a set", "an array") == fault.message)
        return Outcome.broken([next(same, fault)])
    if result["is_passed"]:
        return Outcome(Verdict.PASS)
    return Outcome(Verdict.FAIL, result.get("err_msg", default_message))


def _fault(result: Any, compiled: Compiled) -> Diagnostic | None:
    fields = {key: _type_of(value) for key, value in result.items()} if isinstance(result, dict) else None
    found = wrong_shape(_type_of(result), fields)
    if not found:
        return None
    rules = sorted(definitions(compiled), key=lambda rule: rule.is_default)
    place = rules[0] if rules else next(iter(compiled.modules.values())).package
    return place.problem("error", "hook-result-shape", found.message, found.hint)


def _type_of(value: Any) -> str:
    names = {dict: "object", list: "array", str: "string", bool: "boolean", type(None): "null"}
    return names.get(type(value), "number")
