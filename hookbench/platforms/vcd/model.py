"""The data model: what a case gives, with the rest filled in. It is the same on every run."""

from collections.abc import Mapping
from typing import Any

from hookbench import exactjson
from hookbench.diagnostics import Diagnostic
from hookbench.errors import FileError
from hookbench.platforms.vcd.definition import execution_of
from hookbench.platforms.vcd.limits import CASE_BYTES
from hookbench.platforms.vcd.secrets import MASK, Values, masked
from hookbench.platforms.vcd.settings import INTERNAL, PROPERTIES, SECRET_PREFIXES, Settings, read_settings
from hookbench.text import closest, one_line
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input
from hookbench.workspace.json_places import locate
from hookbench.workspace.reading import too_large

Model = dict[str, Any]
TOKEN = "actAsToken"

_SHAPES = {
    "entity": dict,
    "arguments": dict,
    "metadata": dict,
    "_metadata": dict,
    "entityId": str,
    "typeId": str,
}
# A default payload that was captured from VCD has these too, and is welcome as a case.
_DERIVED = ("entity_string", "arguments_string", "_execution_properties", "entity.masked")
_MOST_UNKNOWN = 10


def read_case(given: Input) -> Mapping[str, Any]:
    """Without its null parts, which count as not given."""
    if len(given.data) > CASE_BYTES:
        raise too_large(given.name, CASE_BYTES)
    if not isinstance(case := given.value, dict):
        hint = 'Write {"entity": {...}, "arguments": {...}}.'
        raise FileError(given.name, "vcd-case-shape", "a case must be a JSON object", hint)
    for key, kind in _SHAPES.items():
        if case.get(key) is not None and not isinstance(case[key], kind):
            wanted = "an object" if kind is dict else "text"
            cause, hint = f"`{key}` must be {wanted}", f"Make it {wanted}, or leave it out."
            raise FileError(given.name, "vcd-case-shape", cause, hint, locate(given.text, [key]))
    return {key: value for key, value in case.items() if value is not None}


def unknown_parts(given: Input) -> list[Diagnostic]:
    problems = []
    for key in [key for key in given.value if key not in _SHAPES and key not in _DERIVED][:_MOST_UNKNOWN]:
        near = closest(key, _SHAPES)
        hint = f"Did you mean `{near}`?" if near else "Put it inside `entity` or `arguments`."
        message = f"`{one_line(key)}` is no part of VCD's data model, so the template does not get it"
        at = locate(given.text, [key])
        problems.append(Diagnostic(given.name, *at, "warning", "vcd-case-unknown-key", message, hint))
    return problems


def build_model(settings: Settings, template: str | None, case: Mapping[str, Any], secrets: Values) -> Model:
    """What the template gets; with no template, the default payload, which holds no secret."""
    hidden = SECRET_PREFIXES if template is None else INTERNAL
    execution = execution_of(
        settings, template, {s: v for s, v in secrets.items() if not s.name.startswith(hidden)}
    )
    properties = execution.pop(PROPERTIES, {})
    model = {
        "entityId": case.get("entityId", f"urn:vcloud:entity:{settings.vendor}:{settings.nss}:{_uuid(1)}"),
        "typeId": case.get("typeId", f"urn:vcloud:type:{settings.vendor}:{settings.nss}:{settings.version}"),
        "arguments": case.get("arguments", {}),
        "_execution_properties": properties,
        "_metadata": {
            "executionId": execution.pop("id"),
            "executionType": execution.pop("type"),
            "behaviorId": settings.behavior_id,
            "taskId": _uuid(2),
            "invocationId": _uuid(3),
            "requestId": _uuid(4),
            "apiVersion": "37.0",
            "execution": execution,
            "invocation": case.get("metadata", {}),
            **({TOKEN: MASK} if properties.get(TOKEN) is True else {}),
            **case.get("_metadata", {}),
        },
        "entity": case.get("entity", {}),
    }
    if template is not None:
        model |= {f"{name}_string": exactjson.dumps(model[name]) for name in ("arguments", "entity")}
    return model


def without_token(case: Mapping[str, Any]) -> Mapping[str, Any]:
    """The one secret that a case can hold, masked."""
    metadata = case.get("_metadata", {})
    return {**case, "_metadata": {**metadata, TOKEN: MASK}} if metadata.get(TOKEN) else case


def data_model(hook: Hook, given: Input) -> Model:
    """With secrets masked. It needs no engine, and raises `FileError` for a case that cannot be used."""
    settings = read_settings(hook)
    template = hook.sources.get(settings.template_file)
    return build_model(settings, template, without_token(read_case(given)), masked(settings))


def _uuid(number: int) -> str:
    return f"00000000-0000-4000-8000-{number:012}"
