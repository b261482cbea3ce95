"""Why an expression or a rule did not hold, in words."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hookbench.diagnostics import Diagnostic
from hookbench.engines.rego.trace import Failure, Operand, Path, RuleTrace
from hookbench.platforms.rego import HOOK_RESULT, RULE
from hookbench.text import closest, one_line
from hookbench.workspace.json_places import path_text

_DEFAULT = f'Fail closed: add `default {RULE} := {{"is_passed": false}}`.'


class Reason(NamedTuple):
    text: str
    path: Path | None = None
    """The place in the input that it is about."""
    suggestion: str = ""
    """The key that a missing one was most likely meant to be."""


def values_text(operands: Iterable[Operand], most: int = 4) -> str:
    """As `acl = "public-read"`. Whole objects say little, so they come last."""
    known = sorted((one for one in operands if one.value), key=lambda one: not one.is_scalar)
    return ", ".join(f"{one_line(one.text, 60)} = {one_line(one.value, 100)}" for one in known[:most])


def culprit(failure: Failure) -> Operand | None:
    """The operand that is undefined, if one is."""
    return next((one for one in failure.operands if not one.value and one.line >= failure.line), None)


def reason_for(failure: Failure, builtin_errors: Sequence[Diagnostic] = ()) -> Reason:
    source = one_line(failure.text, 100)
    for one in failure.operands:
        if one.missing:
            return _missing(one)
        if one.rule and not one.value:
            return Reason(f"{one.text} is undefined")
    values = values_text(failure.operands)
    in_input = [one for one in failure.operands if one.path is not None]
    path = min(in_input, key=lambda one: not one.is_scalar).path if in_input else None
    last_line = failure.line + failure.text.count("\n")
    for error in builtin_errors:
        if error.file == failure.file and failure.line <= error.line <= last_line:
            return Reason(error.message.rpartition(";")[0], path)
    verb = "finds nothing" if source.startswith("some ") else "does not hold"
    return Reason(f"`{source}` {verb}" + (f": {values}" if values else ""), path)


def _missing(operand: Operand) -> Reason:
    assert operand.missing
    keys, holder, siblings = operand.missing
    near = closest(keys[0], siblings, cutoff=0.7) if isinstance(keys[0], str) else None
    if operand.path is None:
        return Reason(f"{one_line(operand.text)} is undefined", None, near or "")
    text = f"{path_text('input', (*operand.path, *keys))} is missing"
    if holder not in ("object", "array") or (holder == "array" and isinstance(keys[0], str)):
        text += (
            f": {path_text('input', operand.path)} is {holder if holder == 'null' else f'of type {holder}'}"
        )
    elif len(keys) > 1:
        text += f": there is no {path_text('input', (*operand.path, keys[0]))}"
    return Reason(text, operand.path, near or "")


def root_failure(rules: Sequence[RuleTrace], ref: str) -> Failure | None:
    """The failure that left a rule undefined, followed through the rules that it depends on."""
    found = [
        _deepest(rules, rule, failure)
        for rule in rules
        if f"{rule.ref}.".startswith(f"{ref}.") and not rule.fired and (failure := rule.stopped_at)
    ]
    return next((failure for failure in found if any(one.missing for one in failure.operands)), None) or next(
        iter(found), None
    )


def _deepest(rules: Sequence[RuleTrace], rule: RuleTrace, failure: Failure) -> Failure:
    failure = within_every(rule, failure)
    if any(one.missing for one in failure.operands):
        return failure
    undefined = [one.rule for one in failure.operands if one.rule and not one.value]
    called = [other.ref for other in rules if other.is_function and f"{other.name}(" in failure.text]
    # What was followed once is left out, so that this ends even where a name matches by chance.
    rest = [other for other in rules if other.ref != rule.ref]
    return next(filter(None, (root_failure(rest, ref) for ref in (*undefined, *called))), failure)


def within_every(rule: RuleTrace, failure: Failure) -> Failure:
    """For an `every`, the expression inside that ended it."""
    if not failure.text.startswith("every ") or any(one.missing for one in failure.operands):
        return failure
    later = rule.failures[rule.failures.index(failure) + 1 :]
    return next((inner for inner in reversed(later) if inner.in_every), failure)


def undefined_result(rules: Sequence[RuleTrace], builtin_errors: Sequence[Diagnostic]) -> Diagnostic:
    failure = root_failure(rules, HOOK_RESULT)
    if failure is None:
        rule = next(rule for rule in rules if rule.ref.startswith(HOOK_RESULT))
        message = f"{RULE} is undefined for this input"
        return Diagnostic(rule.file, rule.line, rule.column, "warning", "no-decision", message, _DEFAULT)
    reason = reason_for(failure, builtin_errors)
    at = culprit(failure)
    return Diagnostic(
        failure.file,
        *((at.line, at.column) if at else (failure.line, failure.column)),
        "warning",
        "no-decision",
        f"{RULE} is undefined, because {reason.text}",
        (f"Did you mean `{reason.suggestion}`? " if reason.suggestion else "") + _DEFAULT,
        len((at or failure).text.partition("\n")[0]),
    )
