"""A hook as VCD's behavior definition, and a definition as a hook's template and settings."""

from collections.abc import Mapping
from typing import Any

from hookbench.errors import HookbenchError
from hookbench.platforms.vcd.secrets import Values
from hookbench.platforms.vcd.settings import (
    EXECUTION,
    KEY,
    PROPERTIES,
    SECRET_PREFIXES,
    TEMPLATE_FILE,
    Settings,
    read_settings,
)
from hookbench.workspace.hook import Hook
from hookbench.workspace.manifest import MANIFEST
from hookbench.workspace.toml_file import Keys, edit_toml

OWN_KEYS = ("type", "id", "href", "key", KEY, PROPERTIES)
"""Keys of `execution` that are not free-form."""


class NotAWebhook(HookbenchError):
    """`path` leads to the part of the definition that is at fault."""

    def __init__(self, path: tuple[str, ...], message: str) -> None:
        super().__init__(message, "Use the JSON of one behavior whose execution.type is WebHook.")
        self.path = path


def interface_of(hook: Hook) -> dict[str, str]:
    settings = read_settings(hook)
    return {
        "name": settings.interface_name,
        "vendor": settings.vendor,
        "nss": settings.nss,
        "version": settings.version,
    }


def behavior_of(hook: Hook, secrets: Values) -> dict[str, Any]:
    """With just the secrets given: none, as a GET returns it, or `masked(...)`, or `require_secrets(...)`."""
    settings = read_settings(hook)
    execution = execution_of(settings, hook.sources.get(settings.template_file), secrets)
    return {"name": settings.name, "description": settings.description or None, "execution": execution}


def execution_of(settings: Settings, template: str | None, secrets: Values) -> dict[str, Any]:
    def secrets_in(table: str) -> dict[str, str]:
        return {secret.name: value for secret, value in secrets.items() if secret.table == table}

    properties = {**settings.properties, **secrets_in(PROPERTIES)}
    if template is not None:
        properties["template"] = {"content": template}
    return {
        "type": "WebHook",
        "id": settings.execution_id,
        "href": settings.href,
        **settings.execution,
        **secrets_in(EXECUTION),
        **({PROPERTIES: properties} if properties else {}),
    }


def parts_of(
    interface: Mapping[str, Any], behavior: Mapping[str, Any]
) -> tuple[dict[str, str], dict[str, Any]]:
    """The template by its file name, if there is one, and the `[vcd]` table without secrets or defaults."""
    execution = checked_execution(behavior)
    properties = execution.get(PROPERTIES) or {}
    template = (properties.get("template") or {}).get("content")
    table = {
        "vendor": interface.get("vendor"),
        "nss": interface.get("nss"),
        "interface_name": _unless(interface.get("name"), interface.get("nss")),
        "href": execution["href"],
        "execution_id": _unless(execution.get("id"), behavior["name"]),
        EXECUTION: _plain(execution, OWN_KEYS) or None,
        PROPERTIES: _plain(properties, ("template",)) or None,
    }
    return {} if template is None else {TEMPLATE_FILE: template}, _for_toml(table)


def setting_changes(local: Hook, table: Mapping[str, Any]) -> dict[Keys, Any]:
    """For `edit_toml`: what makes the manifest's settings those of `table`. Its secrets stay named."""
    changes: dict[Keys, Any] = {}
    places = [(("vcd",), table), *((("vcd", name), table.get(name, {})) for name in (EXECUTION, PROPERTIES))]
    for place, wanted in places:
        present = local.manifest.toml.table(*place)
        kept = (EXECUTION, PROPERTIES, "key") if place == ("vcd",) else ()
        for key in {**present, **wanted}:
            # By repr, since True == 1.
            changed = repr(present.get(key)) != repr(wanted.get(key))
            if changed and key not in kept and not key.startswith(SECRET_PREFIXES):
                changes[*place, key] = wanted.get(key)
    return changes


def with_parts(local: Hook, sources: Mapping[str, str], table: Mapping[str, Any]) -> Hook:
    """Another version of the hook, to run on the same cases and with the same secrets."""
    changes = {("kind",): "vcd", ("name",): local.name, **setting_changes(local, table)}
    manifest = edit_toml(MANIFEST, local.manifest.toml.text, changes)
    return local.with_texts({MANIFEST: manifest}).with_sources(sources)


def checked_execution(behavior: Mapping[str, Any]) -> dict[str, Any]:
    shapes: tuple[tuple[tuple[str, ...], type, bool], ...] = (
        (("name",), str, True),
        (("description",), str, False),
        ((EXECUTION,), dict, True),
        ((EXECUTION, "type"), str, True),
        ((EXECUTION, "href"), str, True),
        ((EXECUTION, "id"), str, False),
        ((EXECUTION, PROPERTIES), dict, False),
        ((EXECUTION, PROPERTIES, "template"), dict, False),
        ((EXECUTION, PROPERTIES, "template", "content"), str, False),
    )
    for path, kind, required in shapes:
        value: Any = behavior
        for key in path:
            value = (value or {}).get(key)
        if not isinstance(value, kind) and (required or value is not None):
            fault = "is missing" if value is None else f"must be {'text' if kind is str else 'an object'}"
            raise NotAWebhook(path, f"the behavior's `{'.'.join(path)}` {fault}")
        if path == (EXECUTION, "type") and value != "WebHook":
            raise NotAWebhook(path, f"the behavior's execution type is `{value}`, not `WebHook`")
    execution: dict[str, Any] = behavior[EXECUTION]
    return execution


def _unless(value: Any, default: Any) -> Any:
    return None if value == default else value


def _plain(members: Mapping[str, Any], own: tuple[str, ...]) -> dict[str, Any]:
    return {
        key: value
        for key, value in members.items()
        if key not in own and not key.startswith(SECRET_PREFIXES) and value is not None
    }


def _for_toml(value: Any) -> Any:
    """TOML has no null, which a template cannot tell from a missing value anyway."""
    if isinstance(value, dict):
        return {key: _for_toml(member) for key, member in value.items() if member is not None}
    if isinstance(value, list):
        return [_for_toml(item) for item in value if item is not None]
    return value if isinstance(value, str | int | float) else float(repr(value))
