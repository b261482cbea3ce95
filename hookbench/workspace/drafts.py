"""Copies of unsaved text, kept outside the workspace, so that a kill loses nothing."""

import os
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from hookbench import exactjson
from hookbench.workspace.saving import save_bytes
from hookbench.workspace.user_dirs import state_dir

_FORMAT = 1


class Draft(NamedTuple):
    path: Path
    hook: Path
    name: str
    text: str


class Drafts:
    """Each running workbench keeps its own, so that two on one file do not overwrite each other's."""

    def __init__(self) -> None:
        self._folder = state_dir() / "drafts"
        self._tag = os.urandom(4).hex()
        self._kept: dict[Path, str] = {}
        self._found: dict[Draft, list[Path]] = {}

    def keep_only(self, drafts: list[Draft]) -> None:
        for draft in drafts:
            if self._kept.get(draft.path) != draft.text:
                record = {key: str(value) for key, value in draft._asdict().items()}
                record_with_owner = {
                    "format": _FORMAT,
                    "pid": os.getpid(),
                    "born": _birth(os.getpid()),
                    **record,
                }
                save_bytes(self._file(draft.path), exactjson.encode(record_with_owner), mode=0o600)
                self._kept[draft.path] = draft.text
        for path in self._kept.keys() - {draft.path for draft in drafts}:
            self._file(path).unlink(missing_ok=True)
            del self._kept[path]

    def abandoned(self, under: Path) -> list[Draft]:
        """What workbenches that are no longer running left for files under a folder, oldest first."""
        self._found = {}
        for file, draft in self._read_all():
            if draft.path.is_relative_to(under):
                self._found.setdefault(draft, []).append(file)
        return list(self._found)

    def discard(self, *drafts: Draft) -> None:
        for draft in drafts:
            for file in self._found.pop(draft, []):
                file.unlink(missing_ok=True)

    def _read_all(self) -> Iterator[tuple[Path, Draft]]:
        for file in sorted(self._folder.glob("*.json"), key=_age):
            # One that cannot be read is left where it is, for its owner to look into.
            with suppress(OSError, ValueError, KeyError, TypeError):
                record = exactjson.loads(file.read_bytes())
                if record["format"] == _FORMAT and _birth(record["pid"]) != record["born"]:
                    yield (
                        file,
                        Draft(Path(record["path"]), Path(record["hook"]), record["name"], record["text"]),
                    )

    def _file(self, path: Path) -> Path:
        return self._folder / f"{sha256(os.fsencode(path)).hexdigest()[:24]}-{self._tag}.json"


def _age(file: Path) -> float:
    return file.stat().st_mtime if file.exists() else 0


def _birth(pid: int) -> int | None:
    """When a process started, which tells it from a later one with the same id. None if it has ended."""
    import psutil

    try:
        process = psutil.Process(pid)
        return None if process.status() == psutil.STATUS_ZOMBIE else round(process.create_time())
    except psutil.Error:
        return None
