"""What is open: the workspace, one hook of it, and every buffer with its unsaved text."""

from pathlib import Path
from typing import NamedTuple

from hookbench.errors import FileError, HookbenchError
from hookbench.limits import EDITABLE_BYTES, INPUT_BYTES, MB
from hookbench.platforms import platform_for
from hookbench.platforms.base import Outcome
from hookbench.tui.editor.buffer import Buffer
from hookbench.workspace.discovery import WORKSPACE_FILE, find_hooks, workspace_root
from hookbench.workspace.hook import CASES, Hook, case_file, load_hook
from hookbench.workspace.inputs import Input
from hookbench.workspace.manifest import MANIFEST
from hookbench.workspace.reading import read_text
from hookbench.workspace.watching import Fingerprint, fingerprint

_PREVIEW_CHARACTERS = 200_000
_BLANK_CASE = "example"


class Evaluation(NamedTuple):
    hook: Hook
    given: Input | None
    """None if the case cannot be read."""
    case: str
    outcome: Outcome
    milliseconds: float


class Opened(NamedTuple):
    """A hook and the buffers of its files, fresh from the disk."""

    hook: Hook
    buffers: list[Buffer]
    case: str
    blank: Input | None
    """For a hook with no cases, the input that stands in. It becomes a file once it is edited and saved."""
    fingerprint: Fingerprint


def read_buffer(path: Path, name: str) -> Buffer:
    """A file that cannot be edited gives a locked buffer that says why."""
    try:
        text = read_text(path, INPUT_BYTES, name)
    except FileError as error:
        return Buffer(name, f"{error.message}\n{error.hint}\n", path, "cannot be read")
    if len(text) > EDITABLE_BYTES:
        locked = f"read-only: the start of {len(text) / MB:.0f} MB"
        return Buffer(name, text[:_PREVIEW_CHARACTERS], path, locked)
    return Buffer(name, text, path)


def file_names(hook: Hook) -> list[str]:
    """The hook's files but for its cases, in the order of their tabs."""
    names = [name for name in (*hook.sources, *hook.unreadable) if name != MANIFEST]
    has_manifest = not hook.is_bare and (hook.folder / MANIFEST).is_file()
    return [*names, MANIFEST] if has_manifest else names


def read_hook(path: Path, case: str | None = None) -> Opened:
    """With `case` if it has that one, else with the first that its manifest lists."""
    mark = fingerprint(path)
    hook = load_hook(path)
    buffers = [read_buffer(hook.folder / name, name) for name in file_names(hook)]
    if not hook.cases:
        blank, name = platform_for(hook.kind).blank_case(hook), case_file(_BLANK_CASE)
        return Opened(
            hook, [*buffers, Buffer(name, blank.text, hook.folder / name)], _BLANK_CASE, blank, mark
        )
    case = next(
        name for name in (case, *hook.manifest.expectations, *hook.cases) if name and name in hook.cases
    )
    return Opened(
        hook, [*buffers, read_buffer(hook.folder / case_file(case), case_file(case))], case, None, mark
    )


class Session:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        """What is listed and watched: what the user named, or the workspace of a hook that was named."""
        self.root = workspace_root(self.path)
        self.hook_paths = self._named = find_hooks(self.path)
        if len(self._named) == 1 and (self.root / WORKSPACE_FILE).is_file():
            everything = find_hooks(self.root)
            if self._named[0] in everything:
                self.path, self.hook_paths = self.root, everything
        self.buffers: dict[Path, Buffer] = {}
        self.saved_hook: Hook | None = None
        """The open hook as it is on disk."""
        self.files: list[str] = []
        self.case = ""
        self.blank: Input | None = None
        self.version: tuple[str, Hook] | None = None
        """A title and a published version, while one is shown in place of the working copy."""

    def first_hook(self) -> Opened | None:
        """An rfs hook if one is near the top: that needs neither Java nor trust to give a verdict."""
        for path in [*self._named[:20], None]:
            try:
                if path is None:
                    return read_hook(self._named[0]) if self._named else None
                if (hook := load_hook(path)).kind == "rfs" and not hook.problems:
                    return read_hook(path)
            except HookbenchError:
                continue
        return None

    @property
    def hook(self) -> Hook | None:
        """The hook as it is on screen, unsaved edits included."""
        if self.version:
            return self.version[1]
        if not self.saved_hook:
            return None
        buffers = (self.buffer(name) for name in self.files)
        return self.saved_hook.with_texts({b.name: b.text for b in buffers if b and b.unsaved})

    @property
    def cases(self) -> list[str]:
        """The open hook's, with any that exist only as unsaved text."""
        return sorted({self.case, *self.saved_hook.cases, *self.unsaved_cases()}) if self.saved_hook else []

    def buffer(self, name: str) -> Buffer | None:
        """Of a file in the open hook."""
        return self.buffers.get(self.saved_hook.folder / name) if self.saved_hook else None

    def unsaved(self, under: Path | None = None) -> list[Buffer]:
        """All unsaved buffers, or those of the hook at `under`."""
        return [
            buffer
            for buffer in self.buffers.values()
            if buffer.unsaved and (under is None or buffer.hook == under)
        ]

    def unsaved_cases(self) -> dict[str, str]:
        """The text of the open hook's unsaved cases, by name."""
        folder = self.saved_hook.folder / CASES if self.saved_hook else None
        return {path.stem: b.text for path, b in self.buffers.items() if path.parent == folder and b.unsaved}
