"""What OPA saw a policy read: the fields, those that it looked for in vain, and where."""

from collections.abc import Mapping
from typing import NamedTuple

from hookbench.authoring.probe.documents import Steps
from hookbench.authoring.probe.source import Place
from hookbench.engines.supervisor import EngineError
from hookbench.platforms import platform_for
from hookbench.platforms.base import Context
from hookbench.platforms.rego import HOOK_RESULT
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input


class Reads(NamedTuple):
    paths: tuple[Steps, ...] = ()
    places: Mapping[Steps, Place] = {}


def reads_of(hook: Hook, given: Input, context: Context) -> Reads:
    """Empty for a template or a script, where only the names in the source tell."""
    platform = platform_for(hook.kind)
    if not platform.is_rego(hook):
        return Reads()
    rego, sources, document = context.engines.rego, hook.shipped_sources, platform.rego_input(hook, given)
    try:
        paths = rego.query(sources, HOOK_RESULT, document, cancel=context.cancel, reads=True).reads
        rules = rego.trace(sources, HOOK_RESULT, document, every_rule=False, cancel=context.cancel)
    except EngineError:
        # Tracing is slower than evaluating, so it may miss a deadline that the policy itself meets.
        return Reads()
    places: dict[Steps, Place] = {}
    for rule in sorted(rules, key=lambda rule: not rule.fired):
        operands = [operand for firing in rule.firings for operand in firing.operands]
        operands += [operand for failure in rule.failures for operand in failure.operands]
        for operand in sorted(operands, key=lambda operand: operand.line):
            if operand.path is None:
                continue
            path = operand.path
            if operand.missing and operand.missing.holder == "object":
                path += operand.missing.keys[:1]
                paths.append(path)
            if path and str(path[-1]) in operand.text:
                places.setdefault(path, (rule.file, operand.line, operand.column))
    return Reads(tuple(paths), places)
