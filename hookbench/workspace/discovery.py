"""Finding a workspace and the hooks in it."""

import os
from collections.abc import Iterator
from pathlib import Path

from hookbench.errors import FileError, HookbenchError
from hookbench.limits import MANIFEST_BYTES
from hookbench.workspace.hook import CASES, is_rego_test
from hookbench.workspace.manifest import MANIFEST
from hookbench.workspace.reading import read_text
from hookbench.workspace.toml_file import TomlFile

WORKSPACE_FILE = "hookbench.toml"
FORMAT = 1
_SEARCH_DEPTH = 3
_SKIPPED = frozenset({"node_modules", "__pycache__", "site-packages"})


def workspace_root(path: Path) -> Path:
    """The nearest folder at or above `path` that has a hookbench.toml; else the folder of `path`."""
    path = Path(os.path.abspath(path))
    folder = path if os.path.isdir(path) else path.parent
    return next((up for up in (folder, *folder.parents) if os.path.isfile(up / WORKSPACE_FILE)), folder)


def read_workspace_file(root: Path) -> TomlFile:
    """hookbench.toml with its top-level keys checked; empty if there is none."""
    path = root / WORKSPACE_FILE
    toml = TomlFile(str(path), read_text(path, MANIFEST_BYTES) if os.path.exists(path) else "")
    if (found := toml.data.get("format", FORMAT)) != FORMAT:
        cause = f"workspace format {found!r} is not one that this hookbench reads"
        hint = f"Upgrade hookbench, or write format = {FORMAT}."
        raise FileError(toml.name, "workspace-format", cause, hint, toml.locate("format"))
    for wrong in toml.check_table((), {"format": int, "remotes": dict}):
        raise FileError.of(wrong)
    return toml


def find_hooks(path: Path) -> list[Path]:
    """The hook at `path`, or the hook folders and bare files under it. Reads no file."""
    path = Path(os.path.abspath(path))
    if not os.path.exists(path):
        raise HookbenchError(f"{path}: no such file or folder", "Check the path.")
    if not os.path.isdir(path):
        return [path.parent if os.path.isfile(path.with_name(MANIFEST)) else path]
    if os.path.lexists(path / MANIFEST):
        return [path]
    folders = [Path(folder) for folder in _hook_folders(str(path), _SEARCH_DEPTH)]
    loose = [
        path / entry.name
        for entry in _entries(str(path))
        if entry.name.endswith((".rego", ".ftl")) and entry.is_file()
    ]
    # Loose files are separate hooks, unless the folder is laid out as one that only lacks its manifest.
    if loose and not folders and (path / "policy.rego" in loose or os.path.isdir(path / CASES)):
        return [path]
    return folders + [file for file in loose if not is_rego_test(file.name)]


def _entries(folder: str) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            return sorted((entry for entry in entries if entry.name[0] != "."), key=lambda entry: entry.name)
    except OSError:
        return []


def _hook_folders(folder: str, depth: int) -> Iterator[str]:
    for entry in _entries(folder):
        if entry.name in _SKIPPED:
            continue
        if os.path.lexists(os.path.join(entry.path, MANIFEST)):
            yield entry.path
        elif depth > 1 and entry.is_dir(follow_symlinks=False):
            yield from _hook_folders(entry.path, depth - 1)
