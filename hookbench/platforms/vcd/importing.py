"""A behavior definition as the files of a new hook."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from hookbench.platforms.vcd.definition import NotAWebhook, checked_execution, parts_of
from hookbench.platforms.vcd.settings import (
    EXECUTION,
    KEY,
    KEY_VARIABLE,
    PROPERTIES,
    SECRET_PREFIXES,
    SECURE,
    VARIABLE,
)
from hookbench.platforms.vcd.starter import BLANK_CASE
from hookbench.workspace.manifest import MANIFEST

_TEMPLATE_PATH = (EXECUTION, PROPERTIES, "template", "content")


def hook_files(interface: Mapping[str, Any], behavior: Mapping[str, Any]) -> tuple[dict[str, str], list[str]]:
    """Text by file name, and notes for the user. No secret's value is in either."""
    import tomlkit

    sources, table = parts_of(interface, behavior)
    template = "".join(sources.values())
    if re.search("[\0\ud800-\udfff]", template):
        raise NotAWebhook(
            _TEMPLATE_PATH, "the template holds a NUL or half a surrogate pair, as no text file can"
        )
    notes = ["The template's CRLF line ends became LF."] if "\r\n" in template else []
    for place, name, value in _secrets(checked_execution(behavior), template):
        reference = re.fullmatch(rf"\$\{{({VARIABLE})\}}", value) if isinstance(value, str) else None
        variable = reference[1] if reference else _variable_for(name)
        named = tomlkit.inline_table()
        named["env"] = variable
        (table.setdefault(place, {}) if place else table)[name] = named
        left_out = "" if reference or value is None else " Its value was left out."
        notes.append(f"Put {name} in the variable {variable}.{left_out}")
    if "key" in behavior[EXECUTION]:
        notes.append(f"`key`, which VCD keeps in the clear, became {KEY}.")
    top = {"kind": "vcd", "name": behavior["name"], "version": interface["version"]}
    described = {"description": behavior["description"]} if behavior.get("description") else {}
    manifest = tomlkit.dumps({**top, **described, "vcd": table})
    sources = {name: text.replace("\r\n", "\n") for name, text in sources.items()}
    return {**sources, "cases/example.json": BLANK_CASE, MANIFEST: manifest}, notes


def _secrets(execution: Mapping[str, Any], template: str) -> Iterator[tuple[str, str, Any]]:
    """Each one's table under [vcd], name and value. A GET returns none, but the template tells of some."""
    yield "", KEY, execution.get(KEY, execution.get("key"))
    for place, members, holder in (
        (EXECUTION, execution, r"_metadata\.execution"),
        (PROPERTIES, execution.get(PROPERTIES) or {}, "_execution_properties"),
    ):
        used = re.findall(rf"""\b{holder}(?:\.({SECURE}\w+)|\[["']({SECURE}[\w-]+))""", template)
        for name, value in {**dict.fromkeys(map("".join, used)), **members}.items():
            if name.startswith(SECRET_PREFIXES) and (place, name) != (EXECUTION, KEY):
                yield place, name, value


def _variable_for(name: str) -> str:
    return KEY_VARIABLE if name == KEY else "VCD" + re.sub(r"[^A-Za-z0-9]", "_", name).upper()
