"""What RFS demands of a hook beyond the `hook_result` contract."""

import re
from collections.abc import Iterator, Mapping

from hookbench.diagnostics import Diagnostic
from hookbench.engines.rego.results import Compiled
from hookbench.platforms.rfs.settings import CHOICES, settings_of
from hookbench.text import one_line
from hookbench.workspace.hook import Hook
from hookbench.workspace.toml_file import Expected

BODY_BYTES = 51_200
POLICY_BYTES = 1_000_000
POLICY_FILES = 100
DESCRIPTION_CHARACTERS = 1_024
_PATH_CHARACTERS = 2_048
_FILE_NAME_BYTES = 255

_SCHEMA: dict[str, Expected] = {key: frozenset(words) for key, words in CHOICES.items()} | {"policy_uri": str}


def is_valid_name(name: str) -> bool:
    # Not a regular expression: compiling one with the Chinese range takes milliseconds.
    def is_letter(character: str) -> bool:
        return (character.isascii() and character.isalpha()) or "\u4e00" <= character <= "\u9fa5"

    return (
        0 < len(name) <= 128 and is_letter(name[0]) and all(is_letter(c) or c in "0123456789_-" for c in name)
    )


def is_valid_version(version: str) -> bool:
    numbers = version.partition("-")[0].partition("+")[0].split(".")
    if len(version) > 128 or len(numbers) != 3 or not version.isascii():
        return False
    if not all(number.isdigit() and str(int(number)) == number and int(number) < 2**64 for number in numbers):
        return False
    if version == ".".join(numbers):
        return True
    from semver import Version

    return version.isprintable() and Version.is_valid(version)


def check_settings(hook: Hook) -> list[Diagnostic]:
    """Those that change what a verdict causes."""
    return hook.manifest.toml.check_table(("rfs",), _SCHEMA)


def check_manifest(hook: Hook) -> Iterator[Diagnostic]:
    manifest, toml = hook.manifest, hook.manifest.toml
    if not toml.text:
        return
    if not is_valid_name(manifest.name):
        hint = (
            "Set `name` to at most 128 letters, Chinese characters, digits, _ and -, starting with a letter."
        )
        yield toml.problem(("name",), "hook-name", f"RFS refuses the name `{one_line(manifest.name)}`", hint)
    if not is_valid_version(manifest.version):
        message = f"`{one_line(manifest.version)}` is not a semantic version that RFS takes"
        yield toml.problem(("version",), "hook-version", message, 'Write it as "1.2.3", with no v in front.')
    for key in ("description", "version_description"):
        if len(getattr(manifest, key)) > DESCRIPTION_CHARACTERS:
            message = f"`{key}` is longer than RFS's limit of {DESCRIPTION_CHARACTERS:,} characters"
            yield toml.problem((key,), "description-length", message, "Shorten it.")
    settings = settings_of(hook)
    uri = settings.policy_uri
    if uri and (len(uri) > _PATH_CHARACTERS or not re.fullmatch(r"https?://\S+\.(rego|zip)", uri)):
        hint = f"Give an OBS address of at most {_PATH_CHARACTERS:,} characters that ends in .rego or .zip."
        yield toml.problem(("rfs", "policy_uri"), "policy-uri", "RFS refuses this `policy_uri`", hint)
    if settings.target_stacks == "NONE" and not check_settings(hook):
        message = "target_stacks is NONE, so RFS applies the hook to no stack"
        hint = 'Under [rfs], set target_stacks = "ALL" to use it.'
        yield toml.problem(("rfs", "target_stacks"), "hook-inert", message, hint, "info")


def check_size(sources: Mapping[str, str]) -> Iterator[Diagnostic]:
    first = next(iter(sources), "")
    size = sum(len(text.encode("utf-8", "replace")) for text in sources.values())
    if size >= POLICY_BYTES:
        message = f"the policy has {size:,} bytes, and RFS takes fewer than {POLICY_BYTES:,}"
        yield Diagnostic(first, 1, 1, "error", "policy-size", message, "Split it into several hooks.")
    elif size > BODY_BYTES:
        message = f"the policy has {size:,} bytes; above {BODY_BYTES:,}, RFS takes it only through OBS"
        yield Diagnostic(first, 1, 1, "info", "policy-needs-obs", message, "Give the remote an OBS bucket.")
    if len(sources) > POLICY_FILES:
        message = f"the policy has {len(sources):,} files, and RFS takes {POLICY_FILES}"
        yield Diagnostic(first, 1, 1, "error", "policy-files", message, "Merge some of them.")
    for name in sources:
        if (
            len(name) > _PATH_CHARACTERS
            or len(name.rpartition("/")[2].encode("utf-8", "replace")) > _FILE_NAME_BYTES
        ):
            yield Diagnostic(
                name, 1, 1, "error", "policy-path", "the path is too long for RFS", "Shorten it."
            )


def check_dialect(compiled: Compiled) -> Iterator[Diagnostic]:
    for module in compiled.modules.values():
        if not module.is_v0 and "rego.v1" not in module.imports:
            message = "`import rego.v1` is missing, and RFS's OPA may be too old to do without it"
            yield module.package.problem(
                "warning", "missing-rego-v1", message, "Add it under the package line."
            )
        for rule in module.rules:
            if rule.arguments:
                message = f"`{rule.name}` is a function, and RFS does not support user-defined functions"
                hint = "Write its body where it is called, or make it a rule that builds a set or an object."
                yield rule.problem("error", "user-function", message, hint)
