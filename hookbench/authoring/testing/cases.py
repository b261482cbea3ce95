"""Judging what a case gave against its expectation."""

from typing import Any, Literal, NamedTuple

from hookbench.authoring.webhook_request import body_diff, headers_diff, rendered
from hookbench.platforms.base import Outcome, Verdict
from hookbench.text import one_line
from hookbench.workspace.hook import Hook
from hookbench.workspace.manifest import Expectation

Status = Literal["passed", "failed", "skipped"]


class CaseResult(NamedTuple):
    name: str
    expected: Expectation
    outcome: Outcome
    failure: str = ""
    """How the outcome differs from what was expected, in one line; empty if it does not."""
    diff: str = ""
    seconds: float = 0.0

    @property
    def status(self) -> Status:
        """A case that expects nothing is skipped: it ran, but it tested nothing."""
        return "failed" if self.failure else "passed" if expects_something(self.expected) else "skipped"

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "status": self.status,
            "expect": self.expected.expect,
            "verdict": self.outcome.verdict.value,
            "message": self.outcome.message,
            "failure": self.failure,
            "diff": self.diff,
        }


def expects_something(expected: Expectation) -> bool:
    return bool(expected.expect or expected.message or expected.headers) or expected.body is not None


def judge(hook: Hook, case: str, outcome: Outcome) -> CaseResult:
    expected = hook.expectation(case)
    return CaseResult(case, expected, outcome, *_difference(expected, outcome))


def _difference(expected: Expectation, outcome: Outcome) -> tuple[str, str]:
    said = f": {one_line(outcome.message, 400)}" if outcome.message else ""
    if expected.expect and outcome.verdict != expected.expect:
        return f"expected {expected.expect}, got {outcome.verdict}{said}", ""
    if not expected.expect and outcome.verdict in (Verdict.ERROR, Verdict.NO_DECISION):
        return f"got {outcome.verdict}{said}", ""
    if expected.message and expected.message not in outcome.message:
        got = f'"{one_line(outcome.message, 400)}"' if outcome.message else "none"
        return f'expected a message with "{one_line(expected.message, 400)}", got {got}', ""
    if expected.body is None and not expected.headers:
        return "", ""
    request = rendered(outcome)
    if request is None:
        return f"expected a request, but none would be sent{said}", ""
    wanted = {name.lower(): str(value) for name, value in (expected.headers or {}).items()}
    sent = {name: value for name, value in request.all_headers.items() if name.lower() in wanted}
    body = request.body if expected.body is None else expected.body
    diffs = {
        "headers": headers_diff(wanted, sent, "expected headers", "rendered headers"),
        "body": body_diff(body, request.body, "expected body", "rendered body"),
    }
    differing = " and ".join(part for part, diff in diffs.items() if diff)
    return f"not the expected {differing}" if differing else "", "".join(diffs.values())
