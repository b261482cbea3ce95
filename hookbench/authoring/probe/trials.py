"""Running the variants of one field, and telling a hole from a change that is meant to pass."""

from collections.abc import Callable
from typing import Any, NamedTuple

from hookbench.authoring.probe import plans
from hookbench.authoring.probe.fields import Field
from hookbench.authoring.probe.seeds import Seed
from hookbench.authoring.probe.source import Source
from hookbench.authoring.probe.variations import (
    MISSING,
    Variant,
    for_decisions,
    for_templates,
    with_other_text,
)
from hookbench.authoring.webhook_request import rendered
from hookbench.diagnostics import Diagnostic
from hookbench.errors import FileError
from hookbench.platforms.base import Outcome, Verdict
from hookbench.platforms.iplm.run_checks import TRACEBACK
from hookbench.workspace.hook import Hook
from hookbench.workspace.strict_json import parse_json

FAILS_OPEN = "probe-fails-open"
REPLACEMENT = "probe-replacement"
NO_DECISION = "probe-no-decision"
ERROR = "probe-error"
CRASH = "probe-crash"
MISSING_VALUE = "probe-missing-value"
UNESCAPED_TEXT = "probe-unescaped-text"
GROUPED_NUMBER = "probe-grouped-number"

_IDENTITIES = frozenset({"type", "kind", "name", "id", "address", "mode"})
_MEANT_TO_PASS = frozenset({"deleted", "created"})

Run = Callable[[Any], Outcome]


class Hit(NamedTuple):
    code: str
    seed: Seed
    field: Field
    variant: Variant
    outcome: Outcome


class Trial(NamedTuple):
    tried: int
    hits: list[Hit]
    harmless: int
    """How many variants passed only because the offender was gone."""


def _variants(hook: Hook, seed: Seed, field: Field) -> list[Variant]:
    if hook.kind == "vcd":
        # The rest of the model is ids, which VCD makes.
        free = field.path[0] in ("entity", "arguments") and len(field.path) > 1
        free = free or (field.path[:2] == ("_metadata", "invocation") and len(field.path) > 2)
        return list(for_templates(seed.document, field)) if free else []
    return list((plans.for_plans if plans.is_plan(seed.document) else for_decisions)(seed.document, field))


def try_field(hook: Hook, source: Source, seed: Seed, field: Field, run: Run) -> Trial:
    results = [(variant, run(variant.document)) for variant in _variants(hook, seed, field)]
    code_of = _template_code if hook.kind == "vcd" else _decision_code
    hits = [
        Hit(code, seed, field, variant, outcome)
        for variant, outcome in results
        if (code := code_of(seed.outcome, variant.variation, outcome))
    ]
    if any(hit.code == UNESCAPED_TEXT and not rendered(hit.outcome) for hit in hits):
        # Text that must be a date or a number is broken by any letters, escaped or not.
        has_format = not rendered(run(with_other_text(seed.document, field)))
        return Trial(
            len(results), [hit for hit in hits if not (has_format and hit.code == UNESCAPED_TEXT)], 0
        )
    opened = {hit.variant.variation for hit in hits if hit.code == FAILS_OPEN}
    harmless = opened & _MEANT_TO_PASS
    if opened - {"unknown"} and _is_the_offender(source, seed, field, opened, run):
        harmless = opened - {"unknown"}
    kept = [hit for hit in hits if hit.code != FAILS_OPEN or hit.variant.variation not in harmless]
    return Trial(len(results), kept, len(hits) - len(kept))


def _is_the_offender(source: Source, seed: Seed, field: Field, opened: set[str], run: Run) -> bool:
    """Whether to blank the field is to take away the thing that the hook objects to."""
    if isinstance(field.value, list | dict):
        return "empty" in opened and not source.indexes(str(field.path[-1]))
    if not isinstance(field.value, str):
        return False
    minds_the_value = run(with_other_text(seed.document, field)).verdict is Verdict.PASS
    if minds_the_value:
        # It picks out the entry to judge. In a plan, those fields are never varied.
        return field.pattern[-1] in _IDENTITIES and field.pattern[-2:-1] == (None,)
    return "empty" in opened


def _decision_code(before: Outcome, variation: str, after: Outcome) -> str:
    if after.verdict is Verdict.NO_DECISION:
        return NO_DECISION
    if after.verdict is Verdict.ERROR:
        return ERROR
    if (before.verdict, after.verdict) == (Verdict.FAIL, Verdict.PASS):
        return REPLACEMENT if variation == "replaced" else FAILS_OPEN
    # A payload's types are documented; which of its fields can be missing is not.
    return CRASH if variation in MISSING and crash_in(after) and not crash_in(before) else ""


def crash_in(outcome: Outcome) -> Diagnostic | None:
    return next((problem for problem in outcome.diagnostics if problem.code == TRACEBACK), None)


def _template_code(before: Outcome, variation: str, after: Outcome) -> str:
    # A `fail` is the template's own <#stop>: its author thought of this.
    if after.verdict is Verdict.FAIL or (
        after.verdict is Verdict.PASS and (json_fault(before) or not json_fault(after))
    ):
        return ""
    if variation in MISSING:
        return MISSING_VALUE
    return GROUPED_NUMBER if variation == "large-number" else UNESCAPED_TEXT


def json_fault(outcome: Outcome) -> str:
    """Why the request's body is not JSON; empty if it is, or if there is no request."""
    try:
        if request := rendered(outcome):
            parse_json(request.body, "body")
    except FileError as error:
        return error.message
    return ""
