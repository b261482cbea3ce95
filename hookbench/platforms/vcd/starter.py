"""The files of a new behavior."""

import re

from hookbench.platforms.vcd.settings import KEY, KEY_VARIABLE, TEMPLATE_FILE

BLANK_CASE = """\
{
  "entity": {"name": "web-01"},
  "arguments": {}
}
"""
_TEMPLATE = """\
<#assign header_Content\\-Type = "application/json">
{
  "id": "${entityId}",
  "name": "${(entity.name!"unnamed")?json_string}"
}
"""
_MANIFEST = """\
kind = "vcd"
{name}version = "1.0.0"  # the interface's version
description = ""

[vcd]
vendor = "example"
nss = "{nss}"
href = "https://localhost:8781/webhook"  # `hookbench listen` answers here; put your server's address
{key} = {{ env = "{variable}" }}

[vcd.execution_properties]
invocation_timeout = 10

[cases.example]
expect = "pass"
"""


def starter_files(name: str) -> dict[str, str]:
    nss = re.sub(r"[^A-Za-z0-9_-]+", "-", name).strip("-") or "webhook"
    manifest = _MANIFEST.format(
        name="" if nss == name else f'name = "{nss}"\n', nss=nss, key=KEY, variable=KEY_VARIABLE
    )
    return {"hook.toml": manifest, TEMPLATE_FILE: _TEMPLATE, "cases/example.json": BLANK_CASE}
