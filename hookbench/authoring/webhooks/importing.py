"""A file of VCD's JSON becomes a hook folder."""

import os
import re
from pathlib import Path
from typing import Any

from hookbench.errors import FileError, HookbenchError, Refusal
from hookbench.platforms.vcd.definition import NotAWebhook, checked_execution
from hookbench.platforms.vcd.export import BEHAVIOR_FILE, INTERFACE_FILE
from hookbench.platforms.vcd.importing import hook_files
from hookbench.platforms.vcd.limits import DEFINITION_BYTES
from hookbench.workspace.cases import free_name
from hookbench.workspace.inputs import Input
from hookbench.workspace.json_places import locate
from hookbench.workspace.reading import too_large
from hookbench.workspace.saving import save_bytes

_IDENTITY = ("vendor", "nss", "version")


def import_behavior(given: Input, folder: Path | None, interface: str | None) -> tuple[Path, list[str]]:
    """The new folder, and notes for the user. `interface` is VENDOR:NSS:VERSION."""
    if len(given.data) > DEFINITION_BYTES:
        raise too_large(given.name, DEFINITION_BYTES)
    behavior = given.value
    try:
        if not isinstance(behavior, dict) or "values" in behavior:
            raise NotAWebhook((), "this is not one behavior, but a list or another value")
        checked_execution(behavior)
        identity = _named(interface) if interface else _of_urn(behavior) or _beside(Path(given.name))
        guess = {"vendor": "example", "nss": behavior["name"], "version": "1.0.0"}
        files, notes = hook_files(identity or guess, behavior)
        contents = {name: text.encode() for name, text in files.items()}
    except NotAWebhook as error:
        at = locate(given.text, error.path)
        raise FileError(given.name, "vcd-definition", error.message, error.hint, at) from None
    except UnicodeEncodeError:
        cause = "a string holds half a surrogate pair, as no text file can"
        raise FileError(given.name, "vcd-definition", cause, "Remove the \\ud... escape.") from None
    if not identity:
        notes.append("The definition names no interface: set vendor, nss and version in hook.toml.")
    folder = folder or Path(free_name(behavior["name"], ()))
    if os.path.lexists(folder) and (not folder.is_dir() or os.listdir(folder)):
        raise Refusal(f"{folder} exists already", "Name a new folder with --out.")
    for name, data in contents.items():
        save_bytes(folder / name, data)
    return folder, notes


def _named(interface: str) -> dict[str, Any]:
    if not (parts := re.fullmatch(r"(?:urn:vcloud:interface:)?([^:]+):([^:]+):([^:]+)", interface)):
        raise HookbenchError(f"`{interface}` does not name an interface", "Write VENDOR:NSS:VERSION.")
    return dict(zip(_IDENTITY, parts.groups(), strict=True))


def _of_urn(behavior: dict[str, Any]) -> dict[str, Any] | None:
    for key in ("ref", "id"):
        if parts := re.fullmatch(
            r"urn:vcloud:behavior-.+:([^:]+:[^:]+:[^:]+)", str(behavior.get(key))[:1000]
        ):
            return _named(parts[1])
    return None


def _beside(file: Path) -> dict[str, Any] | None:
    """`export` writes the interface next to the behavior."""
    if file.name != BEHAVIOR_FILE or not (path := file.with_name(INTERFACE_FILE)).is_file():
        return None
    found = Input.read(path).value
    if not isinstance(found, dict) or not all(
        isinstance(found.get(key), str) for key in ("name", *_IDENTITY)
    ):
        cause = "an interface needs name, vendor, nss and version, as text"
        raise FileError(str(path), "vcd-definition", cause, "Correct it, or give --interface.")
    return found
