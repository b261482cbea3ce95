"""Why a Rego hook gave its verdict, in the author's own terms."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from hookbench.authoring.query import policy_input, policy_sources
from hookbench.diagnostics import Diagnostic
from hookbench.engines.rego.measures import LineCost
from hookbench.engines.rego.tests import RegoTest
from hookbench.engines.rego.trace import Failure, Operand, Path, RuleTrace
from hookbench.platforms.base import Context, Outcome, Verdict
from hookbench.platforms.rego import HOOK_RESULT
from hookbench.platforms.rego.causes import culprit, reason_for, root_failure, values_text, within_every
from hookbench.text import one_line
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input
from hookbench.workspace.json_places import path_text

_MOST_VALUES = 6
_STOPPED = ("deadline", "memory-cap", "engine-crashed")
_MESSAGE_MAKERS = ("sprintf(", "concat(", '$"', "$`")


class Step(NamedTuple):
    kind: str
    """A rule that "fired", "stopped" or was "unused"; under it, a "result", a "value" or a "failure"."""
    text: str
    file: str
    line: int
    path: Path | None = None
    """The place in the input that it is about."""

    @property
    def depth(self) -> int:
        return {"result": 1, "failure": 1, "value": 2}.get(self.kind, 0)

    @property
    def input_path(self) -> str:
        return "" if self.path is None else path_text("input", self.path)

    def to_json(self) -> dict[str, Any]:
        return {**self._asdict(), "path": None if self.path is None else list(self.path)}


class Explanation(NamedTuple):
    summary: Step | None
    """The one line that matters most."""
    steps: list[Step]
    values: dict[tuple[str, int], str]
    """Each rule's value, by the file and line of its head."""


def explain(hook: Hook, given: Input, outcome: Outcome, context: Context) -> Explanation:
    """Empty if the policy did not run to its end."""
    document = policy_input(hook, given)
    if outcome.unparsed or any(problem.code in _STOPPED for problem in outcome.diagnostics):
        return Explanation(None, [], {})
    rules = context.engines.rego.trace(
        policy_sources(hook), HOOK_RESULT, document, every_rule=True, cancel=context.cancel
    )
    errors = [problem for problem in outcome.diagnostics if problem.code == "builtin-error"]
    # A rule that is only a constant explains nothing.
    telling = [rule for rule in rules if rule.ref == HOOK_RESULT or not _is_constant(rule)]
    telling.sort(key=lambda rule: (rule.ref != HOOK_RESULT, not rule.reached))
    return Explanation(
        _summary(hook, rules, outcome, errors),
        [step for rule in telling for step in _steps(rule, errors)],
        {(rule.file, rule.line): _head_value(rule) for rule in rules if not _is_constant(rule)},
    )


def profile(hook: Hook, given: Input, context: Context) -> list[LineCost]:
    """The dearest line first."""
    return context.engines.rego.query(
        policy_sources(hook), HOOK_RESULT, policy_input(hook, given), profile=True, cancel=context.cancel
    ).profile


def failed_test(sources: Mapping[str, str], test: RegoTest, context: Context) -> Step | None:
    """The expression at which a Rego test failed, with its values."""
    ref = f"{test.package}.{test.name.partition('#')[0]}"
    rules = context.engines.rego.trace(sources, ref, None, every_rule=False, cancel=context.cancel)
    rule = next((rule for rule in rules if (rule.file, rule.line) == (test.file, test.line)), None)
    if not rule or not rule.stopped_at:
        return None
    return _failure_step(within_every(rule, rule.stopped_at), ())


def _is_constant(rule: RuleTrace) -> bool:
    if rule.is_default:
        return not rule.fired
    return bool(rule.fired) and not rule.failures and not any(firing.operands for firing in rule.firings)


def _head_value(rule: RuleTrace) -> str:
    if rule.is_function:
        return f"held {rule.fired:,}×" if rule.entered else "not called"
    if rule.fired:
        return rule.value if rule.fired > 1 or not rule.firings else rule.firings[0].value
    return "did not fire" if rule.value else "undefined"


def _steps(rule: RuleTrace, errors: Sequence[Diagnostic]) -> Iterator[Step]:
    aside = "" if rule.reached else " (not needed for this verdict)"
    if rule.is_default:
        if rule.fired:
            yield Step("fired", f"{rule.name} took its default, {rule.value}", rule.file, rule.line)
        return
    if not rule.entered:
        yield Step("unused", f"{rule.name} was not needed", rule.file, rule.line)
        return
    if rule.fired:
        times = f" {rule.fired:,} times" if rule.fired > 1 else ""
        yield Step("fired", f"{rule.name} fired{times}{aside}", rule.file, rule.line)
    else:
        yield Step("stopped", f"{rule.name} did not fire{aside}", rule.file, rule.line)
    for firing in rule.firings:
        yield Step("result", f"→ {firing.value}", rule.file, rule.line)
        for one in _worth_showing(firing.operands, firing.value):
            yield Step("value", values_text([one]), rule.file, one.line, one.path)
    for failure in _telling_failures(rule):
        step = _failure_step(failure, errors)
        repeated = failure.times > 1 and not failure.in_every
        yield step._replace(text=f"{step.text} (first of {failure.times:,})") if repeated else step


def _worth_showing(operands: Sequence[Operand], result: str) -> list[Operand]:
    """Whole objects would bury the few values that decided, and the result is on the line above."""
    short = [
        one
        for one in operands
        if one.value not in ("", result)
        and (one.is_scalar or len(one.value) < 60)
        and not one.text.startswith(_MESSAGE_MAKERS)
        and not (one.value in ("true", "false") and " " in one.text)
    ]
    seen: set[object] = set()
    distinct = []
    for one in sorted(short, key=lambda one: (one.line, len(one.text))):
        if (identity := one.path or (one.line, one.value)) not in seen:
            seen.add(identity)
            distinct.append(one)
    return distinct[:_MOST_VALUES]


def _telling_failures(rule: RuleTrace) -> list[Failure]:
    """Where the rule stopped, and wherever else it met a missing key, which is seldom meant."""
    stop = [within_every(rule, rule.stopped_at)] if rule.stopped_at and not rule.fired else []
    gaps = [one for one in rule.failures if one not in stop and any(each.missing for each in one.operands)]
    return stop + gaps


def _failure_step(failure: Failure, errors: Sequence[Diagnostic]) -> Step:
    reason = reason_for(failure, errors)
    text = reason.text + (f"; did you mean `{reason.suggestion}`?" if reason.suggestion else "")
    return Step("failure", text, failure.file, (culprit(failure) or failure).line, reason.path)


def _summary(
    hook: Hook, rules: Sequence[RuleTrace], outcome: Outcome, errors: Sequence[Diagnostic]
) -> Step | None:
    if outcome.verdict not in (Verdict.FAIL, Verdict.NO_DECISION):
        return None
    firings = [
        (rule, firing) for rule in rules if rule.reached and not rule.is_default for firing in rule.firings
    ]
    # The rule whose text ended up in the message is the one that decided.
    for rule, firing in firings:
        if firing.value[0] == '"' and firing.value[1:-1][:100].partition("\\")[0] in outcome.message:
            lines = hook.sources[rule.file].split("\n")
            tested = [
                one
                for one in _worth_showing(firing.operands, firing.value)
                if not any(maker in lines[one.line - 1] for maker in _MESSAGE_MAKERS)
            ]
            if decisive := [one for one in tested if one.path is not None] or tested:
                return Step(
                    "value", values_text(decisive[-1:]), rule.file, decisive[-1].line, decisive[-1].path
                )
            return Step("fired", f"{one_line(rule.name)} fired", rule.file, rule.line)
    for rule, firing in firings:
        if rule.ref == HOOK_RESULT and (
            read := [one for one in firing.operands if one.path and one.is_scalar]
        ):
            return Step("value", values_text(read), rule.file, read[0].line, read[0].path)
    stopped = [rule.ref for rule in rules if rule.reached and not rule.fired and rule.stopped_at]
    for ref in (HOOK_RESULT, *stopped):
        if failure := root_failure(rules, ref):
            return _failure_step(failure, errors)
    return None
