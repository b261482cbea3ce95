"""The `[vcd]` table of a manifest. Its keys are VCD's own wherever VCD has one."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from hookbench.platforms.vcd.limits import DEFAULT_TIMEOUT, LONGEST_TIMEOUT
from hookbench.workspace.hook import Hook

KEY = "_internal_key"
KEY_VARIABLE = "VCD_WEBHOOK_KEY"
INTERNAL, SECURE = SECRET_PREFIXES = ("_internal_", "_secure_")
EXECUTION, PROPERTIES = "execution", "execution_properties"
TEMPLATE_FILE = "payload.ftl"
VARIABLE = r"[A-Za-z_][A-Za-z0-9_]*"


class Secret(NamedTuple):
    name: str
    """The key in VCD's definition."""
    variable: str
    """The environment variable that holds it; empty if the manifest names none."""
    table: str = EXECUTION


class Settings(NamedTuple):
    name: str
    version: str
    description: str
    vendor: str
    nss: str
    interface_name: str
    href: str
    execution_id: str
    execution: Mapping[str, Any]
    """Free-form keys of `execution`, without secrets."""
    properties: Mapping[str, Any]
    """`execution_properties`, without secrets and the template."""
    secrets: tuple[Secret, ...]
    """The signing key comes first."""
    template_file: str
    """Empty for the default payload."""

    @property
    def key(self) -> Secret:
        return self.secrets[0]

    @property
    def timeout(self) -> float:
        seconds = self.properties.get("invocation_timeout")
        return seconds if isinstance(seconds, int) and 0 < seconds <= LONGEST_TIMEOUT else DEFAULT_TIMEOUT

    @property
    def behavior_id(self) -> str:
        return f"urn:vcloud:behavior-interface:{self.name}:{self.vendor}:{self.nss}:{self.version}"

    def with_key_variable(self, variable: str | None) -> "Settings":
        return self._replace(secrets=(Secret(KEY, variable), *self.secrets[1:])) if variable else self


def variable_in(value: object) -> str:
    """The variable that `{ env = "NAME" }` names; empty for anything else."""
    name = value.get("env") if isinstance(value, dict) and len(value) == 1 else None
    return name if isinstance(name, str) and re.fullmatch(VARIABLE, name) else ""


def read_settings(hook: Hook) -> Settings:
    """Never raises: a value that the manifest checks refuse gives way to its default."""
    manifest = hook.manifest
    table = manifest.settings
    tables = {name: manifest.toml.table("vcd", name) for name in (EXECUTION, PROPERTIES)}

    def text(key: str, default: str) -> str:
        return value if isinstance(value := table.get(key), str) else default

    def plain(name: str) -> dict[str, Any]:
        return {key: value for key, value in tables[name].items() if not key.startswith(SECRET_PREFIXES)}

    named = (
        Secret(key, variable_in(value), name)
        for name, members in tables.items()
        for key, value in members.items()
        if key.startswith(SECRET_PREFIXES)
    )
    key = table.get(KEY, table.get("key", {"env": KEY_VARIABLE}))
    nss = text("nss", manifest.name)
    return Settings(
        name=manifest.name,
        version=manifest.version,
        description=manifest.description,
        vendor=text("vendor", "example"),
        nss=nss,
        interface_name=text("interface_name", nss),
        href=text("href", ""),
        execution_id=text("execution_id", manifest.name),
        execution=plain(EXECUTION),
        properties=plain(PROPERTIES),
        secrets=(Secret(KEY, variable_in(key)), *named),
        template_file=next(iter(hook.sources), ""),
    )
