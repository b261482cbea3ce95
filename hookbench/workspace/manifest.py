"""`hook.toml`: what a hook is, and what its cases should give."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hookbench.diagnostics import Diagnostic
from hookbench.errors import FileError
from hookbench.workspace.toml_file import Expected, TomlFile

MANIFEST = "hook.toml"
KINDS = ("rfs", "vcd", "iplm")

_TOP_KEYS: dict[str, Expected] = {
    "kind": frozenset(KINDS),
    "name": str,
    "version": str,
    "description": str,
    "version_description": str,
    "cases": dict,
}
_CASE_KEYS: dict[str, Expected] = {
    "expect": frozenset({"pass", "fail", "error", "no-decision"}),
    "message": str,
}
_KIND_CASE_KEYS: dict[str, dict[str, Expected]] = {
    "rfs": {},
    "vcd": {"body": str, "headers": dict},
    "iplm": {"action": str},
}


class Expectation(NamedTuple):
    """A `[cases.NAME]` table."""

    expect: str | None = None
    message: str | None = None
    """Part of the expected message."""
    action: str | None = None
    body: str | None = None
    headers: Mapping[str, Any] | None = None


class Manifest(NamedTuple):
    kind: str
    name: str
    version: str
    description: str
    version_description: str
    expectations: Mapping[str, Expectation]
    toml: TomlFile
    """For places and for the table named after the kind, which its platform checks."""
    problems: tuple[Diagnostic, ...]

    @property
    def settings(self) -> dict[str, Any]:
        return self.toml.table(self.kind)


def parse_manifest(text: str | None, default_name: str, default_kind: str) -> Manifest:
    """Never raises: what is wrong goes into `problems`, so that the hook still opens for repair.

    `text` is None for a hook without a manifest.
    """
    problems: list[Diagnostic] = []
    try:
        toml = TomlFile(MANIFEST, text or "")
    except FileError as error:
        toml = TomlFile(MANIFEST, "")
        problems.append(error.diagnostic)
    if text is not None and not problems and "kind" not in toml.data:
        problems.append(toml.problem((), "missing-key", "`kind` is missing", f'Add kind = "{default_kind}".'))
    kind = toml.data["kind"] if toml.data.get("kind") in KINDS else default_kind
    problems += toml.check_table((), {**_TOP_KEYS, kind: dict})
    problems += toml.check_table(("cases",), dict.fromkeys(toml.table("cases"), dict))
    case_keys = _CASE_KEYS | _KIND_CASE_KEYS[kind]
    expectations = {}
    for case in toml.table("cases"):
        wrong = toml.check_table(("cases", case), case_keys)
        problems += wrong
        expectations[case] = Expectation() if wrong else Expectation(**toml.table("cases", case))

    def text_of(key: str, default: str = "") -> str:
        return value if isinstance(value := toml.data.get(key), str) else default

    return Manifest(
        kind=kind,
        name=text_of("name", default_name),
        version=text_of("version", "1.0.0"),
        description=text_of("description"),
        version_description=text_of("version_description"),
        expectations=expectations,
        toml=toml,
        problems=tuple(problems),
    )
