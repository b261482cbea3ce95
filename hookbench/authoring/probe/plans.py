"""What Terraform can and cannot write in a plan, so that probe tries the one and not the other."""

from collections.abc import Iterator
from typing import Any

from hookbench.authoring.probe.documents import ABSENT, Steps, value_at, with_value
from hookbench.authoring.probe.fields import Field
from hookbench.authoring.probe.variations import Variant, for_decisions

_CHANGES = "resource_changes"
_ALWAYS_AT_TOP = ("format_version", "terraform_version")
_ALWAYS_IN_RESOURCE = frozenset(
    {"address", "mode", "type", "name", "provider_name", "schema_version", "change", "values"}
)
_MARKS = frozenset({"after_unknown", "after_sensitive", "before_sensitive", "sensitive_values"})


def is_plan(document: Any) -> bool:
    return isinstance(value_at(document, (_CHANGES,)), list) or isinstance(
        value_at(document, ("planned_values",)), dict
    )


def for_plans(plan: Any, field: Field) -> Iterator[Variant]:
    start = _resource_start(field.path)
    resource, inside = field.path[:start], field.path[start:]
    if not start:
        if field.path[0] not in _ALWAYS_AT_TOP:
            yield from for_decisions(plan, field)
    elif inside[:1] == ("change",) and len(inside) == 2 and inside[1] in ("actions", "before", "after"):
        yield from _other_changes(plan, (*resource, "change"), str(inside[1]))
    elif not _is_fixed(inside):
        if inside[:2] == ("change", "after") or inside[0] == "values":
            yield from _unknown(plan, field, resource, inside[2 if inside[0] == "change" else 1 :])
        yield from for_decisions(plan, field)


def _resource_start(path: Steps) -> int:
    """How many steps lead to the resource that the path is in; 0 if it is in none."""
    if path[0] in (_CHANGES, "resource_drift"):
        return 2 if len(path) > 1 else 0
    if path[0] in ("planned_values", "prior_state", "configuration") and "resources" in path[:-1]:
        return path.index("resources") + 2
    return 0


def _is_fixed(inside: Steps) -> bool:
    if not inside or (len(inside) == 1 and inside[0] in _ALWAYS_IN_RESOURCE):
        return True
    part = inside[1] if inside[0] == "change" else inside[0]
    return part in _MARKS or part == "actions"


def _unknown(plan: Any, field: Field, resource: Steps, attribute: Steps) -> Iterator[Variant]:
    """Terraform leaves such a value out, or writes null for it in a list, and marks it in after_unknown."""
    if field.path[0] not in (_CHANGES, "planned_values") or (
        field.is_entry and isinstance(field.value, dict)
    ):
        return
    change: Steps | None = (*resource, "change")
    if field.path[0] != _CHANGES:
        address, changes = value_at(plan, (*resource, "address")), value_at(plan, (_CHANGES,))
        entries = enumerate(changes if isinstance(changes, list) else ())
        change = next(
            ((_CHANGES, i, "change") for i, c in entries if value_at(c, ("address",)) == address), None
        )
    gone = None if isinstance(attribute[-1], int) else ABSENT
    varied = with_value(plan, field.path, gone)
    if change:
        if value_at(plan, (*change, "after_unknown", *attribute)) is True:
            return
        if value_at(varied, (*change, "after", *attribute)) is not ABSENT:
            varied = with_value(varied, (*change, "after", *attribute), gone)
        varied = with_value(varied, (*change, "after_unknown", *attribute), True)
    yield Variant("unknown", varied)


def _other_changes(plan: Any, path: Steps, part: str) -> Iterator[Variant]:
    """These three only ever change together."""
    change = value_at(plan, path)
    actions, before, after = (change.get(key) for key in ("actions", "before", "after"))
    others: list[tuple[str, dict[str, Any]]] = []
    if part == "after" and after is not None:
        gone = {"actions": ["delete"], "before": before or after, "after": None, "after_unknown": {}}
        others = [("deleted", gone)]
    elif part == "before" and before is not None and after is not None:
        others = [("created", {"actions": ["create"], "before": None})]
    elif part == "actions" and actions in (
        ["create"],
        ["delete"],
        ["delete", "create"],
        ["create", "delete"],
    ):
        sides = {"before": before or after, "after": after or before}
        orders = (["delete", "create"], ["create", "delete"])
        others = [("replaced", {"actions": order, **sides}) for order in orders if order != actions]
    for variation, parts in others:
        yield Variant(variation, with_value(plan, path, change | parts))
