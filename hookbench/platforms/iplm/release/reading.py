"""Reads a release folder. Others write to it too, so nothing in it is taken on trust."""

import os
from pathlib import Path
from typing import Any, TypeGuard

from hookbench.errors import FileError, HookbenchError
from hookbench.limits import HOOK_FILES, MANIFEST_BYTES
from hookbench.platforms.iplm.entry_point import CURRENT, FILES, FORMAT, HOOKS, RELEASE
from hookbench.platforms.iplm.program import PROGRAM_BYTES, File, Program
from hookbench.platforms.iplm.release.layout import ABOUT, is_folder_name
from hookbench.platforms.iplm.settings import Settings
from hookbench.platforms.remote import RemoteHook, RemoteVersion
from hookbench.text import one_line
from hookbench.workspace.reading import read_bytes, read_text
from hookbench.workspace.strict_json import parse_json

_RESTORE = "Restore it from a copy, or delete that version and publish it again."


class Shelf:
    def __init__(self, root: Path) -> None:
        self.root = root

    def folder_of(self, name: str, version: str = "") -> Path:
        return self.root / HOOKS / name / version

    def names(self) -> list[str]:
        return _folders_with(self.root / HOOKS, ABOUT)

    def hook(self, name: str) -> RemoteHook | None:
        if not is_folder_name(name) or not (self.folder_of(name) / ABOUT).is_file():
            return None
        about, pointer = _record(self.folder_of(name) / ABOUT), self.folder_of(name) / CURRENT
        current = read_text(pointer, MANIFEST_BYTES).strip() if pointer.is_file() else ""
        texts = {key: str(about.get(key, "")) for key in ("id", "description", "created", "updated")}
        return RemoteHook(name, default=current, configuration={}, **texts)

    def versions(self, name: str) -> list[RemoteVersion]:
        found = []
        for version in _folders_with(self.folder_of(name), RELEASE):
            try:
                release = _record(self.folder_of(name, version) / RELEASE)
            except FileError:
                # Still listed, so that it can be deleted.
                release = {"description": f"({RELEASE} is damaged)"}
            found.append(
                RemoteVersion(version, *(str(release.get(key, "")) for key in ("description", "created")))
            )
        return found

    def has(self, name: str, version: str) -> bool:
        return is_folder_name(version) and (self.folder_of(name, version) / RELEASE).is_file()

    def settings(self, name: str, version: str) -> Settings:
        release = self._release(name, version)
        return Settings(tuple(release["actions"]), *(release[key] for key in Settings._fields[1:]))

    def engine(self, name: str, version: str) -> str:
        return str(self._release(name, version).get("engine") or "")

    def program(self, name: str, version: str) -> Program:
        """The files as they are now, even if someone has edited them since."""
        release, folder = self._release(name, version), (self.folder_of(name, version) / FILES).resolve()
        files, room = {}, PROGRAM_BYTES
        for file in release["files"]:
            path = folder / file
            if not _is_plain_file_in(folder, file):
                message = f"{folder}: `{one_line(file)}` is missing, or is no plain file of this version"
                raise HookbenchError(message, _RESTORE)
            files[file] = File(read_bytes(path, room), file in release["executable"])
            room -= len(files[file].data)
        return Program(files, self.settings(name, version))

    def _release(self, name: str, version: str) -> dict[str, Any]:
        path = self.folder_of(name, version) / RELEASE
        release = _record(path)
        if isinstance(release.get("format"), int) and release["format"] > FORMAT:
            raise HookbenchError(f"{path}: written by a newer hookbench", "Upgrade hookbench.")
        if not (
            all(_is_names(release.get(key)) for key in ("actions", "files", "executable"))
            and all(type(release.get(key)) is int for key in ("execution_timeout", "lock_wait_timeout"))
            and release.get("script") in release["files"]
        ):
            raise HookbenchError(f"{path}: damaged: it does not describe a version", _RESTORE)
        return release


def _is_names(value: object) -> TypeGuard[list[str]]:
    return isinstance(value, list) and len(value) <= HOOK_FILES and all(isinstance(v, str) for v in value)


def _is_plain_file_in(folder: Path, name: str) -> bool:
    """Spelled plainly, and reached through no link."""
    path = os.path.join(folder, name)
    return not os.path.isabs(name) and os.path.isfile(path) and os.path.realpath(path) == path


def _record(path: Path) -> dict[str, Any]:
    value = parse_json(read_text(path, MANIFEST_BYTES), str(path))
    return value if isinstance(value, dict) else {}


def _folders_with(parent: Path, file: str) -> list[str]:
    try:
        names = os.listdir(parent)
    except FileNotFoundError:
        return []
    except OSError as error:
        hint = "Check the remote's path, that it is mounted, and its permissions."
        raise HookbenchError(f"{parent}: cannot be listed: {error.strerror}", hint) from None
    return sorted(name for name in names if is_folder_name(name) and os.path.isfile(parent / name / file))
