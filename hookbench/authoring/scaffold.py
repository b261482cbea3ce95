"""Starting out: a workspace with the samples, and one new hook."""

import os
from pathlib import Path

from hookbench.errors import Refusal
from hookbench.platforms import platform_for
from hookbench.workspace.cases import check_name
from hookbench.workspace.discovery import WORKSPACE_FILE
from hookbench.workspace.saving import save_bytes

_PACKAGE = Path(__file__).parent.parent


def samples_folder() -> Path:
    """Inside the package once installed; beside it in a checkout."""
    installed = _PACKAGE / "sample_policies"
    return installed if installed.is_dir() else _PACKAGE.parent / "sample_policies"


def init_workspace(folder: Path) -> list[str]:
    """Add the samples that `folder` lacks, and return their names. Nothing is overwritten."""
    samples = samples_folder()
    missing = [
        entry
        for entry in sorted(samples.iterdir())
        if (entry.name == WORKSPACE_FILE or (entry / "hook.toml").is_file())
        and not os.path.lexists(folder / entry.name)
    ]
    for entry in missing:
        for file in sorted(entry.rglob("*")) if entry.is_dir() else [entry]:
            if file.is_file() and "__pycache__" not in file.parts:
                _write(folder / file.relative_to(samples), file.read_bytes())
    return [entry.name for entry in missing if entry.is_dir()]


def new_hook(parent: Path, kind: str, name: str) -> Path:
    check_name(name, (), "hook")
    folder = parent / name
    if os.path.lexists(folder):
        raise Refusal(f"{folder} exists already", "Choose another name.")
    files = platform_for(kind).starter(name)
    # The manifest comes last: a watcher takes the folder for a hook as soon as that is there.
    for file in sorted(files, key=lambda file: file == "hook.toml"):
        _write(folder / file, files[file].encode())
    return folder


def _write(path: Path, data: bytes) -> None:
    save_bytes(path, data, 0o755 if data.startswith(b"#!") else None)
