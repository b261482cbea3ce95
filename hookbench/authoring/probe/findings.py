"""Many bad outcomes become a few findings: one for each field and cause."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from hookbench import exactjson
from hookbench.authoring.batch import first_few
from hookbench.authoring.probe import trials
from hookbench.authoring.probe.source import Place, Source
from hookbench.authoring.probe.trials import Hit
from hookbench.authoring.probe.variations import WORDS
from hookbench.authoring.testing.recording import NewCase
from hookbench.authoring.webhook_request import rendered
from hookbench.diagnostics import Diagnostic, errors_in
from hookbench.errors import FileError
from hookbench.platforms.base import Verdict
from hookbench.text import one_line
from hookbench.workspace.cases import free_name
from hookbench.workspace.hook import Hook


class Cause(NamedTuple):
    title: str
    hint: str
    expect: str | None = None
    """What a case made from the finding should give. Without one, `error` and `no-decision` fail a test."""


CAUSES = {
    trials.FAILS_OPEN: Cause(
        "A failing input gets through",
        "Deny unless the value is shown to be safe; read it with object.get and a default.",
        "fail",
    ),
    trials.REPLACEMENT: Cause(
        "A replaced resource gets through",
        'Look for one action among them all, as in `"delete" in change.actions`.',
        "fail",
    ),
    trials.NO_DECISION: Cause(
        "The hook gives no decision, so the service would go ahead unchecked",
        'Add `default hook_result := {"is_passed": false, "err_msg": "…"}`, or give the value a default.',
    ),
    trials.ERROR: Cause(
        "The hook ends in an error", "Check that the value is there, and its type, before using it."
    ),
    trials.CRASH: Cause(
        "The script crashes, and the caller sees a traceback",
        "Allow for a field that is absent or null, and reject with a plain reason.",
    ),
    trials.MISSING_VALUE: Cause(
        "A missing value breaks the request",
        'Give it a default, as in ${(entity.a.b)!""}, or test it with ??.',
        "pass",
    ),
    trials.UNESCAPED_TEXT: Cause(
        "Text breaks the request",
        "Write ?json_string after it in a JSON string; in a header, ?url('UTF-8').",
        "pass",
    ),
    trials.GROUPED_NUMBER: Cause(
        "A number is written with a separator, as 1,024", "Write ?c after it.", "pass"
    ),
}
"""By check id, worst first."""


class Finding(NamedTuple):
    example: Hit
    """The likeliest variation of the first case that shows it."""
    variations: tuple[str, ...]
    cases: tuple[str, ...]
    place: Place

    @property
    def code(self) -> str:
        return self.example.code

    @property
    def field(self) -> str:
        return self.example.field.label

    @property
    def effect(self) -> str:
        before, after = self.example.seed.outcome, self.example.outcome
        if rendered(before):
            if trials.json_fault(after) and not trials.json_fault(before):
                return "the body is not valid JSON"
            return "the request is not valid" if rendered(after) else "the render fails"
        if self.code == trials.CRASH:
            return "the script crashes"
        return "fail turns into pass" if after.verdict is Verdict.PASS else f"the verdict is {after.verdict}"

    @property
    def when(self) -> str:
        *others, last = (WORDS[variation] for variation in self.variations)
        return f"{', '.join(others)} or {last}" if others else last

    @property
    def detail(self) -> str:
        """What the example ended with, where that tells more than the verdict."""
        outcome = self.example.outcome
        if crash := trials.crash_in(outcome):
            return crash.message.partition(": ")[2]
        if outcome.verdict is not Verdict.ERROR:
            return ""
        causes = (problem.message for problem in outcome.diagnostics if problem.message in outcome.message)
        return one_line(next(causes, outcome.message), 300)

    @property
    def diagnostic(self) -> Diagnostic:
        message = f"{self.effect} when {one_line(self.field)} is {self.when}"
        return Diagnostic(*self.place, "warning", self.code, message, CAUSES[self.code].hint)

    def describe(self, margin: str) -> list[str | tuple[str, str]]:
        """A few lines, as text and the tone to show it in."""
        source = f"from the case{'s' * (len(self.cases) > 1)} {first_few(self.cases)}"
        return [
            (one_line(self.field), "bold"),
            f"\n{margin}{self.effect} when it is {self.when}",
            (f"\n{margin}{source}" + (f"; {self.detail}" if self.detail else ""), "dim"),
        ]

    def new_case(self, taken: Collection[str]) -> NewCase:
        example = self.example
        settings = {"action": example.seed.action, "expect": CAUSES[self.code].expect}
        return NewCase(
            free_name("-".join([*example.field.keys[-1:], example.variant.variation]), taken),
            exactjson.encode(example.variant.document, indent=2).decode() + "\n",
            {key: value for key, value in settings.items() if value},
        )

    def saved_as(self, hook: Hook) -> str | None:
        """The case that was made from it before, if that is still there."""
        wish = self.new_case(())
        for case in (case for case in hook.cases if case.startswith(wish.name)):
            with suppress(FileError):
                if hook.read_case(case).text == wish.text:
                    return case
        return None

    def to_json(self) -> dict[str, Any]:
        return {
            **self.diagnostic.to_json(),
            "field": self.field,
            "variations": list(self.variations),
            "cases": list(self.cases),
            "before": self.example.seed.outcome.verdict.value,
            "after": self.example.outcome.verdict.value,
            "input": self.example.variant.document,
        }


def own_causes(hits: Sequence[Hit]) -> list[Hit]:
    """To blank `tags` blanks `tags.owner` too: where the inner field does the harm, it alone is the cause."""
    explained = {
        (hit.code, hit.field.pattern[:depth])
        for hit in hits
        if hit.variant.variation == "removed" or (hit.variant.variation == "unknown" and hit.field.is_entry)
        for depth in range(len(hit.field.pattern))
    }
    return [hit for hit in hits if (hit.code, hit.field.pattern) not in explained]


def group(hook: Hook, source: Source, hits: Iterable[Hit]) -> list[Finding]:
    order = list(WORDS)
    by_cause: dict[tuple[str, object], list[Hit]] = {}
    for hit in hits:
        by_cause.setdefault((hit.code, hit.field.pattern), []).append(hit)
    findings = []
    for alike in by_cause.values():
        example = min(alike, key=lambda hit: order.index(hit.variant.variation))
        variations = sorted({hit.variant.variation for hit in alike}, key=order.index)
        cases = dict.fromkeys(hit.seed.case for hit in (example, *alike))
        findings.append(Finding(example, tuple(variations), tuple(cases), _place(hook, source, example)))
    return sorted(findings, key=lambda finding: (list(CAUSES).index(finding.code), finding.place))


def _place(hook: Hook, source: Source, hit: Hit) -> Place:
    """Where it broke, if it did; else where the field is read."""
    if rendered(hit.outcome):
        return source.place_of(hit.field.keys)
    broke = (d for d in errors_in(hit.outcome.diagnostics) if d not in hit.seed.outcome.diagnostics)
    at = next((d[:3] for d in broke if d.file in hook.sources and d[1:3] != (1, 1)), None)
    return at or source.place_of(hit.field.keys, hit.seed.reads.get(hit.field.path))
