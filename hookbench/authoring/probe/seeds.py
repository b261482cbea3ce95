"""The inputs that variations start from: the cases, and each offender in them on its own.

While a second public bucket is in the plan, no change to the first can turn `fail` into `pass`.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

from hookbench.authoring.batch import in_order
from hookbench.authoring.evaluate import evaluate
from hookbench.authoring.probe.documents import ABSENT, Steps, value_at, with_value
from hookbench.authoring.probe.fields import Field, fields_of, type_of
from hookbench.authoring.probe.source import Source
from hookbench.authoring.testing.rego import policy_sources
from hookbench.engines.supervisor import EngineError
from hookbench.platforms import platform_for
from hookbench.platforms.base import Context, Outcome, Verdict
from hookbench.platforms.rego import HOOK_RESULT
from hookbench.workspace.hook import Hook, case_file
from hookbench.workspace.inputs import Input

_LARGE_BYTES = 200_000
_PARTS_PER_CASE = 50
_PARTS_PER_TYPE = 5


class Seed(NamedTuple):
    case: str
    action: str | None
    document: Any
    outcome: Outcome
    reads: Mapping[Steps, tuple[str, int]] = {}
    """The fields that OPA saw a policy read or look for in vain, each with a file and a line."""

    def as_input(self, document: Any) -> Input:
        return Input.from_value(case_file(self.case), document, self.action)


def seeds_of(hook: Hook, whole: Seed, size: int, source: Source, context: Context) -> list[Seed]:
    """`size` is in bytes. The parts of a large case stand in for it, since each run of it is slow."""
    if hook.kind == "vcd" or (whole.outcome.verdict is Verdict.PASS and size < _LARGE_BYTES):
        return [whole]
    parts = list(islice(_parts(hook, whole, source, context, frozenset()), _PARTS_PER_CASE))
    return parts if size >= _LARGE_BYTES or parts[0] is whole else [*parts, whole]


def with_reads(hook: Hook, seed: Seed, context: Context) -> Seed:
    """Of a template or a script, only the names in the source tell what is read."""
    platform = platform_for(hook.kind)
    if not platform.is_rego(hook):
        return seed
    given = platform.rego_input(hook, seed.as_input(seed.document))
    try:
        answer = context.engines.rego.query(
            policy_sources(hook), HOOK_RESULT, given, cancel=context.cancel, reads=True
        )
    except EngineError:
        # Tracing is slower than evaluating, so it may miss a deadline that the policy itself meets.
        return seed
    # What the platform adds to the input cannot be varied.
    own = (
        read for read in answer.reads if read.is_missing or value_at(seed.document, read.path) is not ABSENT
    )
    return seed._replace(reads={read.path: (read.file, read.line) for read in own})


def _parts(
    hook: Hook, seed: Seed, source: Source, context: Context, tried: frozenset[Steps]
) -> Iterator[Seed]:
    for field in fields_of(seed.document, source):
        if field.path not in tried and len(entries := _entries(field, source)) > 1:
            tried |= {field.path}
            if alone := _each_alone(hook, seed, field, entries, context):
                for part in alone:
                    yield from _parts(hook, part, source, context, tried)
                return
    yield seed


def _entries(field: Field, source: Source) -> list[tuple[Any, Any]]:
    """Each object in a collection, and the collection with only that in it."""
    value = field.value
    if isinstance(value, list):
        return [(entry, [entry]) for entry in value if isinstance(entry, dict)]
    if isinstance(value, dict) and not any(map(source.names, value)):
        return [(entry, {key: entry}) for key, entry in value.items() if isinstance(entry, dict)]
    return []


def _each_alone(
    hook: Hook, seed: Seed, field: Field, entries: list[tuple[Any, Any]], context: Context
) -> list[Seed]:
    """Those that give the seed's verdict on their own: a few of each type, for different reasons."""

    def run(entry: tuple[Any, Any], context: Context) -> Seed:
        document = with_value(seed.document, field.path, entry[1])
        return seed._replace(document=document, outcome=evaluate(hook, seed.as_input(document), context))

    kept: dict[str, dict[str, Seed]] = {}
    for (entry, _), part in zip(entries, in_order(run, entries, context), strict=True):
        reasons = kept.setdefault(type_of(entry), {})
        if part.outcome.verdict is seed.outcome.verdict and len(reasons) < _PARTS_PER_TYPE:
            reason = part.outcome.message.replace(str(entry.get("address")), "")
            reasons.setdefault(re.sub(r"\d+", "", reason) + str(sorted(entry)), part)
    return [part for reasons in kept.values() for part in reasons.values()]
