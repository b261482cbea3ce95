"""Checks of `hook.toml`."""

import math
import re
from collections.abc import Iterator
from typing import Any

from hookbench.diagnostics import Diagnostic, Severity
from hookbench.errors import HookbenchError
from hookbench.platforms.vcd.definition import OWN_KEYS
from hookbench.platforms.vcd.href import PLACEHOLDER, parse_href
from hookbench.platforms.vcd.limits import LONGEST_TIMEOUT, PROPERTY_DEPTH
from hookbench.platforms.vcd.settings import (
    EXECUTION,
    KEY,
    KEY_VARIABLE,
    PROPERTIES,
    SECRET_PREFIXES,
    Settings,
    variable_in,
)
from hookbench.text import closest, one_line
from hookbench.workspace.hook import Hook
from hookbench.workspace.manifest import MANIFEST
from hookbench.workspace.toml_file import Expected, Keys, TomlFile

SECRET_WORDS = re.compile(r"(?i)(?:token|passw(?:or)?d|secret|api[-_]?key|authorization|cookie)$")

_KEYS: dict[str, Expected] = {
    **dict.fromkeys(("vendor", "nss", "interface_name", "href", "execution_id"), str),
    **dict.fromkeys((KEY, "key"), (dict, str)),
    **dict.fromkeys((EXECUTION, PROPERTIES), dict),
}
_KNOWN_PROPERTIES: dict[str, Expected] = {
    "invocation_timeout": int,
    "actAsToken": bool,
    "scope": frozenset({"dynamic", "static"}),
}
_TAKEN = {EXECUTION: OWN_KEYS, PROPERTIES: ("template",)}
_ANY = (str, int, float, bool, list, dict)


def malformed_settings(hook: Hook) -> list[Diagnostic]:
    """What keeps the manifest from becoming a definition at all."""
    toml = hook.manifest.toml
    problems = toml.check_table(("vcd",), _KEYS)
    for table, taken in _TAKEN.items():
        members = toml.table("vcd", table)
        known = _KNOWN_PROPERTIES if table == PROPERTIES else {}
        problems += toml.check_table(("vcd", table), dict.fromkeys(members, _ANY) | known)
        for key, value in members.items():
            if key in taken:
                message, hint = (
                    f"`{key}` cannot be set here",
                    "It comes from [vcd], or from the template's file.",
                )
                problems.append(toml.problem(("vcd", table, key), "invalid-value", message, hint))
            elif isinstance(value, float | list | dict) and not _is_json(value, PROPERTY_DEPTH):
                message = f"`{one_line(key)}` holds a date, nan, inf or more than {PROPERTY_DEPTH} levels"
                problems.append(
                    toml.problem(("vcd", table, key), "invalid-value", message, "Put it in quotes.")
                )
    seconds = toml.table("vcd", PROPERTIES).get("invocation_timeout")
    if type(seconds) is int and not 0 < seconds <= LONGEST_TIMEOUT:
        message = f"`invocation_timeout` must be from 1 to {LONGEST_TIMEOUT:,}"
        path = ("vcd", PROPERTIES, "invocation_timeout")
        problems.append(toml.problem(path, "invalid-value", message, "Give it in seconds."))
    return problems


def _is_json(value: Any, depth: int) -> bool:
    if isinstance(value, dict | list):
        members = value.values() if isinstance(value, dict) else value
        return depth > 0 and all(_is_json(member, depth - 1) for member in members)
    return math.isfinite(value) if isinstance(value, float) else isinstance(value, str | int)


def check_manifest(hook: Hook, settings: Settings) -> list[Diagnostic]:
    toml = hook.manifest.toml
    problems = [*_href(toml, settings.href), *_secrets(toml), *_misspelt(toml)]
    if not toml.text:
        # With no manifest, there is only the template to point at, and nothing to publish.
        moved = [problem._replace(file=settings.template_file) for problem in problems]
        return moved if settings.href else [problem._replace(severity="info") for problem in moved]
    for extra in list(hook.sources)[1:]:
        message = f"a behavior has one template, {settings.template_file}, so this one is not used"
        problems.append(
            Diagnostic(extra, 1, 1, "warning", "vcd-extra-template", message, "Give it its own hook.")
        )
    return [*problems, *_names(toml, settings)]


def _href(toml: TomlFile, url: str) -> Iterator[Diagnostic]:
    def problem(code: str, message: str, hint: str, severity: Severity = "error") -> Diagnostic:
        return toml.problem(("vcd", "href"), code, message, hint, severity)

    if not url:
        hint = f'Add href = "https://..." under [vcd] in {MANIFEST}, or give --href.'
        yield problem("vcd-href-missing", f"there is no href, so {PLACEHOLDER} stands in", hint, "warning")
        return
    try:
        href = parse_href(url)
    except HookbenchError as error:
        yield problem("vcd-href-invalid", error.message, error.hint)
        return
    if not href.secure:
        severity: Severity = "warning" if href.is_loopback else "error"
        yield problem(
            "vcd-href-not-https", "VCD sends webhooks only over HTTPS", "Use an https address.", severity
        )
    if href.path != href.target.partition("?")[0]:
        message = f"how VCD signs an {'escaped' if href.path else 'empty'} path is not documented"
        yield problem("vcd-href-path", message, "Use a plain ASCII path, such as /webhook.", "warning")


def _names(toml: TomlFile, settings: Settings) -> Iterator[Diagnostic]:
    from semver import Version

    names = {("name",): settings.name, ("vcd", "vendor"): settings.vendor}
    if "nss" in toml.table("vcd"):
        names["vcd", "nss"] = settings.nss
    for path, name in names.items():
        if not re.fullmatch(r"[A-Za-z0-9_-]+", name):
            message = f"`{one_line(name)}` cannot be part of an id in VCD"
            yield toml.problem(
                path, "vcd-name", message, f"Set `{path[-1]}` to ASCII letters, digits, _ and -.", "warning"
            )
    if not Version.is_valid(settings.version):
        message = f"the interface version `{one_line(settings.version)}` is not a semantic version"
        yield toml.problem(("version",), "vcd-version", message, 'Write three numbers, as in "1.0.0".')


def _secrets(toml: TomlFile) -> Iterator[Diagnostic]:
    table = toml.table("vcd")
    if "key" in table:
        message = "VCD stores `key` in the clear, and shows it to anyone who reads the behavior"
        yield toml.problem(("vcd", "key"), "vcd-key-not-internal", message, f"Rename it to `{KEY}`.")
    for key in table.keys() & {KEY, "key"}:
        yield from _must_name_variable(toml, ("vcd", key), table[key], KEY_VARIABLE)
    for name in _TAKEN:
        for key, value in toml.table("vcd", name).items():
            path, shown = ("vcd", name, key), one_line(key)
            hint = f'Write _secure_NAME = {{ env = "VARIABLE" }} directly under [vcd.{name}].'
            if key.startswith(SECRET_PREFIXES):
                yield from _must_name_variable(toml, path, value, "VARIABLE")
            elif variable_in(value) or _holds_secret_key(value):
                message = (
                    f"VCD protects only direct keys that start with _secure_ or _internal_, so not `{shown}`"
                )
                yield toml.problem(path, "vcd-secret-unprotected", message, hint, "warning")
            elif value and isinstance(value, str) and SECRET_WORDS.search(key):
                message = f"`{shown}` looks like a secret, written in the manifest"
                yield toml.problem(path, "vcd-secret-in-manifest", message, hint, "warning")


def _must_name_variable(toml: TomlFile, path: Keys, value: object, example: str) -> Iterator[Diagnostic]:
    if variable_in(value):
        return
    key = one_line(path[-1])
    hint = f'Write {key} = {{ env = "{example}" }}, and keep the value in that variable.'
    if isinstance(value, dict):
        yield toml.problem(path, "invalid-value", f"`{key}` must name an environment variable", hint)
    else:
        yield toml.problem(
            path, "vcd-secret-in-manifest", f"the secret `{key}` is written in the manifest", hint
        )


def _holds_secret_key(value: object) -> bool:
    if isinstance(value, list):
        return any(map(_holds_secret_key, value))
    return isinstance(value, dict) and any(
        key.startswith(SECRET_PREFIXES) or _holds_secret_key(member) for key, member in value.items()
    )


def _misspelt(toml: TomlFile) -> Iterator[Diagnostic]:
    for key in toml.table("vcd", PROPERTIES):
        if key not in _KNOWN_PROPERTIES and (near := closest(key, _KNOWN_PROPERTIES, cutoff=0.85)):
            message = f"VCD gives `{one_line(key)}` no meaning; only the template can read it"
            path = ("vcd", PROPERTIES, key)
            yield toml.problem(path, "vcd-property-spelling", message, f"Did you mean `{near}`?", "warning")
