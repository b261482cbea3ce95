"""Checks a payload against the documented shape of its action."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from hookbench.diagnostics import Diagnostic
from hookbench.platforms.iplm.settings import ALIAS, COPY, CREATE, EDIT
from hookbench.text import closest, one_line
from hookbench.workspace.inputs import Input
from hookbench.workspace.json_places import Step, locate

_MOST_FINDINGS = 20
_TYPE_NAMES = {
    str: "a string",
    int: "a whole number",
    bool: "true or false",
    list: "an array",
    dict: "an object",
}

# A shape is a type, a tuple of allowed words, a list of one shape, or a dict. A key that ends in ? may be
# null or absent: the guide does not say which can be, so that is assumed of all that a user can leave blank.
_REF = {"id": str, "name": str}
_USER = _REF | {"is_admin": bool, "groups": [_REF]}
_FQN = {"library": str, "ip": str, "line": str, "version": int}
_CHANGES = [_REF | {"changed_value": list}]
_VERSION = {"id": str, "fqn": _FQN}
_CLIENT_HOOKS = ("hook_post_load?", "hook_post_update?", "hook_pre_release?", "hook_post_release?")
_PARTS: dict[str, dict[str, Any]] = {
    "ip": dict.fromkeys(("name", "description?", "host?", "icon?"), str)
    | {
        "library": _REF,
        "dm_type": _REF,
        "hooks?": dict.fromkeys(_CLIENT_HOOKS, str),
        "changed_properties": _CHANGES,
    },
    "ipl": {"name": str, "icon?": str},
    "ipv": dict.fromkeys(("version", "version_message?", "repo_path?", "project_props?", "icon?"), str)
    | {
        "resources": [{"alias?": _REF, "ipv": _VERSION, "private_resource": bool}],
        "changed_properties": _CHANGES,
    },
}
_SHAPES: dict[str, dict[str, Any]] = {
    CREATE: {"user": _USER} | {name: part | {"id": str} for name, part in _PARTS.items()},
    EDIT: {"user": _USER} | _PARTS,
    COPY: {"source": _VERSION, "target": {"fqn": _FQN}, "repo_path?": str, "version_message?": str},
    ALIAS: {"operation": ("lock", "unlock"), "alias": _REF, "ipv": _VERSION, "user": _USER},
}


class _Mismatch(NamedTuple):
    path: tuple[Step, ...]
    message: str
    hint: str
    code: str = "iplm-payload-shape"


def shape_problems(given: Input, action: str) -> list[Diagnostic]:
    """Warnings: a case may be odd on purpose, and the guide may be incomplete."""
    payload = given.value
    if isinstance(payload, dict) and payload.get("action") == action:
        # A policy's whole input, saved as a case.
        payload = {key: value for key, value in payload.items() if key != "action"}
    return [
        Diagnostic(
            given.name, *locate(given.text, found.path), "warning", found.code, found.message, found.hint
        )
        for found in islice(_compare(payload, _SHAPES[action], (), action), _MOST_FINDINGS)
    ]


def likeliest_action(payload: Any) -> str | None:
    """None if the payload has no key of any action's."""
    known = {key.rstrip("?") for shape in _SHAPES.values() for key in shape}
    if not isinstance(payload, dict) or known.isdisjoint(payload):
        return None
    return min(_SHAPES, key=lambda action: _distance(payload, action))


def _distance(payload: dict[str, Any], action: str) -> tuple[int, int]:
    keys = {key.rstrip("?") for key in _SHAPES[action]}
    return len(keys ^ set(payload)), len(
        list(islice(_compare(payload, _SHAPES[action], (), action), _MOST_FINDINGS))
    )


def _compare(value: Any, shape: Any, path: tuple[Step, ...], action: str) -> Iterator[_Mismatch]:
    if isinstance(shape, tuple):
        wanted = "" if value in shape else " or ".join(f'"{word}"' for word in shape)
    else:
        kind = shape if isinstance(shape, type) else type(shape)
        wanted = "" if type(value) is kind else _TYPE_NAMES[kind]
    if wanted:
        yield _Mismatch(path, f"in {action}, {_shown(path)} is {wanted}", f"Make it {wanted}.")
    elif isinstance(shape, list):
        for index, element in enumerate(value):
            yield from _compare(element, shape[0], (*path, index), action)
    elif isinstance(shape, dict):
        yield from _compare_fields(value, shape, path, action)
    elif path[:2] == ("ip", "hooks") and "~" in value:
        yield _Mismatch(
            path,
            f"{_shown(path)} has a `~`, which hooks do not accept",
            "Use an absolute path.",
            "iplm-tilde",
        )


def _compare_fields(
    value: dict[str, Any], shape: dict[str, Any], path: tuple[Step, ...], action: str
) -> Iterator[_Mismatch]:
    known = {key.rstrip("?"): key for key in shape}
    for name in (name for name in value if name not in known):
        near = closest(name, known.keys() - value.keys(), cutoff=0.75)
        hint = f"Did you mean `{near}`?" if near else "Remove it, so that the hook cannot come to rely on it."
        yield _Mismatch((*path, name), f"{action} is not documented to have {_shown((*path, name))}", hint)
    for name, key in known.items():
        if key.endswith("?") and value.get(name) is None:
            continue
        if name in value:
            yield from _compare(value[name], shape[key], (*path, name), action)
        else:
            message = f"{action} has {_shown((*path, name))}, which this payload lacks"
            yield _Mismatch(path, message, "Add it, or check the case's action.")


def _shown(path: tuple[Step, ...]) -> str:
    steps = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
    return f"`{one_line(steps[1:], 80)}`" if path else "the payload"
