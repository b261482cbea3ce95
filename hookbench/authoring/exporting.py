"""A hook of any kind, as the files that its platform's own tooling takes."""

import os
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from hookbench.errors import Refusal
from hookbench.platforms.iplm.program import is_program
from hookbench.workspace.hook import Hook
from hookbench.workspace.saving import save_bytes


def export(hook: Hook, folder: Path, replace: bool) -> list[Path]:
    """The files written. Unless `replace`, nothing is if a file there has other content."""
    if Path(os.path.realpath(folder)).is_relative_to(os.path.realpath(hook.path)):
        raise Refusal(f"{folder} is inside the hook, and would become part of it", "Choose a folder outside.")
    files: Mapping[str, bytes] = import_module(f"hookbench.platforms.{hook.kind}.export").files(hook)
    paths = {folder / name: data for name, data in files.items()}
    for path, data in paths.items():
        if not replace and os.path.lexists(path) and not _holds(path, data):
            raise Refusal(f"{path} exists, with other content", "Add --force to replace it.")
    for path, data in paths.items():
        save_bytes(path, data, 0o755 if is_program(data) else 0o644)
    return list(paths)


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data
