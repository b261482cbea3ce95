"""Turning a file from elsewhere into a case that is fit to commit."""

import re
from collections.abc import Iterator
from typing import Any

from hookbench import exactjson
from hookbench.text import count
from hookbench.workspace.inputs import Input

# Beside a value, Terraform writes a tree of the same shape with `true` at whatever is sensitive.
_MARKED_BY = {"before": "before_sensitive", "after": "after_sensitive", "values": "sensitive_values"}
_SECTIONS = ("resource_changes", "planned_values", "output_changes", "prior_state", "terraform_version")
_CREDENTIAL = re.compile(r"secret|password|token|access_key|private_key")
# A shorter secret, such as "admin", may well be the same as some harmless value.
_DISTINCTIVE_LENGTH = 8

_Slot = tuple[Any, str | int]
"""A container, and a key in it."""


def prepare_case(given: Input) -> tuple[str, str]:
    """The case's text, and a note on what was changed in it, if anything was."""
    text, masked = masked_text(given)
    return text, f"Masked {count(masked, 'sensitive value')}." if masked else ""


def masked_text(given: Input) -> tuple[str, int]:
    """Indented JSON without what a Terraform plan or state marks sensitive, and how many values that was."""
    document, masked = given.value, 0
    if isinstance(document, dict) and any(section in document for section in _SECTIONS):
        document = exactjson.loads(given.data)
        masked = _mask(document)
    return exactjson.encode(document, indent=2).decode() + "\n", masked


def _mask(plan: dict[str, Any]) -> int:
    """A mask keeps the value's type, and equal secrets get equal masks, so that comparisons still hold."""
    slots = [*_marked(plan), *_sensitive_variables(plan), *_provider_credentials(plan)]
    slots += _copies(plan, {holder[key] for holder, key in slots if isinstance(holder[key], str)} - {""})
    numbers: dict[object, int] = {}
    masked = 0
    for holder, key in {(id(holder), key): (holder, key) for holder, key in slots}.values():
        value = holder[key]
        if value is not None and value != "":
            number = numbers.setdefault((type(value), value), len(numbers) + 1)
            holder[key] = {str: f"(sensitive {number})", bool: False}.get(type(value), number)
            masked += 1
    return masked


def _marked(plan: dict[str, Any]) -> Iterator[_Slot]:
    for node in _objects(plan):
        for key, marks in _MARKED_BY.items():
            if key in node and marks in node:
                yield from _under_marks(node, key, node[marks])
        if node.get("sensitive") is True:
            for key in node.keys() & {"value", "default"}:
                yield from _leaves(node, key)
            yield from _constants(node.get("expression"))


def _under_marks(holder: Any, key: str | int, marks: Any) -> Iterator[_Slot]:
    value = holder[key]
    if marks is True:
        yield from _leaves(holder, key)
    elif isinstance(marks, dict) and isinstance(value, dict):
        for name in value:
            yield from _under_marks(value, name, marks.get(name))
    elif isinstance(marks, list) and isinstance(value, list):
        for index, inner in enumerate(marks[: len(value)]):
            yield from _under_marks(value, index, inner)


def _sensitive_variables(plan: dict[str, Any]) -> Iterator[_Slot]:
    """Their values are at the top of the plan, and their marks in its configuration."""
    declared = _table(plan, "configuration", "root_module", "variables")
    for name in declared:
        if _table(declared, name).get("sensitive") is True and "value" in _table(plan, "variables", name):
            yield from _leaves(plan["variables"][name], "value")


def _provider_credentials(plan: dict[str, Any]) -> Iterator[_Slot]:
    """Terraform writes these out without marking them."""
    providers = _table(plan, "configuration", "provider_config")
    for provider in providers:
        for name, expression in _table(providers, provider, "expressions").items():
            if _CREDENTIAL.search(name):
                yield from _constants(expression)
                references = _table({name: expression}, name).get("references")
                for reference in references if isinstance(references, list) else ():
                    variable = _table(plan, "variables", str(reference).removeprefix("var."))
                    yield from _leaves(variable, "value") if "value" in variable else ()


def _copies(plan: dict[str, Any], secrets: set[str]) -> list[_Slot]:
    """A secret is there once more, unmarked, in the literal or the variable that it came from."""
    origins = [*_constants(plan.get("configuration"))]
    for node in (*_objects(plan.get("variables")), *_objects(plan.get("configuration"))):
        origins += [slot for key in node.keys() & {"value", "default"} for slot in _leaves(node, key)]
    distinctive = {secret for secret in secrets if len(secret) >= _DISTINCTIVE_LENGTH}
    anywhere = (slot for key in plan for slot in _leaves(plan, key)) if distinctive else ()
    return [
        *((holder, key) for holder, key in origins if holder[key] in secrets),
        *((holder, key) for holder, key in anywhere if holder[key] in distinctive),
    ]


def _constants(value: Any) -> Iterator[_Slot]:
    for node in _objects(value):
        if "constant_value" in node:
            yield from _leaves(node, "constant_value")


def _leaves(holder: Any, key: str | int) -> Iterator[_Slot]:
    value = holder[key]
    if isinstance(value, dict | list):
        for inner in value if isinstance(value, dict) else range(len(value)):
            yield from _leaves(value, inner)
    else:
        yield holder, key


def _objects(value: Any) -> Iterator[dict[str, Any]]:
    waiting = [value]
    while waiting:
        node = waiting.pop()
        if isinstance(node, dict):
            yield node
            waiting += reversed(node.values())
        elif isinstance(node, list):
            waiting += reversed(node)


def _table(value: Any, *keys: str) -> dict[str, Any]:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, dict) else {}
