"""A hook as it was at one moment: on disk, in the editor, or in a published version."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from hookbench.diagnostics import Diagnostic
from hookbench.errors import FileError, HookbenchError
from hookbench.limits import HOOK_FILES, MANIFEST_BYTES
from hookbench.workspace.inputs import Input
from hookbench.workspace.manifest import MANIFEST, Expectation, Manifest, parse_manifest
from hookbench.workspace.reading import read_text

CASES = "cases"
_SUFFIXES = {"rfs": ".rego", "vcd": ".ftl"}
_NEVER_SOURCE = (".md", ".pyc", ".swp", ".orig", ".bak", "~")
_MAIN_FILES = ("policy.rego", "payload.ftl", "hook", "hook.py", "hook.sh")


def is_rego_test(name: str) -> bool:
    return name.endswith("_test.rego")


def case_file(case: str) -> str:
    return f"{CASES}/{case}.json"


class Hook(NamedTuple):
    """Immutable, so what was checked or reviewed cannot change afterwards.

    File names, here and in diagnostics, are relative to `folder`, with forward slashes.
    """

    path: Path
    """The hook's folder, or its bare file."""
    folder: Path
    manifest: Manifest
    sources: Mapping[str, str]
    """Text by file name, Rego tests included; the main file comes first."""
    cases: tuple[str, ...] = ()
    unreadable: Mapping[str, Diagnostic] = {}
    """Files that are no text, and why. For iplm, such a file may be a compiled program."""

    @property
    def kind(self) -> str:
        return self.manifest.kind

    @property
    def name(self) -> str:
        return self.manifest.name

    @property
    def is_bare(self) -> bool:
        return self.path != self.folder

    @property
    def shipped_sources(self) -> dict[str, str]:
        """What the service gets: the sources without their tests."""
        return {name: text for name, text in self.sources.items() if not is_rego_test(name)}

    @property
    def problems(self) -> list[Diagnostic]:
        """What keeps the hook from running at all."""
        return [
            *self.manifest.problems,
            *(
                problem
                for name, problem in self.unreadable.items()
                if self.kind != "iplm" or name.endswith((".rego", MANIFEST))
            ),
        ]

    def expectation(self, case: str) -> Expectation:
        return self.manifest.expectations.get(case, Expectation())

    def read_case(self, case: str) -> Input:
        name = case_file(case)
        return Input.read(self.folder / name, name, self.expectation(case).action)

    def with_texts(self, texts: Mapping[str, str]) -> "Hook":
        """The hook with unsaved text in place of some of its sources, or of its manifest."""
        manifest = self.manifest
        if MANIFEST in texts:
            manifest = parse_manifest(texts[MANIFEST], self.path.name, self.kind)
        return self._replace(
            manifest=manifest,
            sources={**self.sources, **{name: text for name, text in texts.items() if name != MANIFEST}},
            unreadable={name: problem for name, problem in self.unreadable.items() if name not in texts},
        )

    def with_sources(self, sources: Mapping[str, str]) -> "Hook":
        """Another version of the hook: other sources, the same settings and cases."""
        return self._replace(sources=dict(sorted(sources.items(), key=lambda s: _rank(s[0]))), unreadable={})


def load_hook(path: Path) -> Hook:
    """Read a hook folder or a bare file. A file inside a hook folder stands for that hook.

    Raises only if there is no hook at `path`; what is wrong inside one goes into `Hook.problems`.
    """
    path = Path(os.path.abspath(path))
    if os.path.isdir(path):
        return _load_folder(path)
    if not os.path.exists(path):
        raise HookbenchError(f"{path}: no such hook folder or file", "Check the path.")
    if os.path.isfile(path.with_name(MANIFEST)):
        return _load_folder(path.parent)
    kind = _kind_of([path.name])
    test = path.with_name(f"{path.stem}_test.rego")
    names = [path.name, test.name] if kind == "rfs" and os.path.isfile(test) else [path.name]
    return _assemble(path, path.parent, parse_manifest(None, path.stem, kind), names, {})


def _load_folder(folder: Path) -> Hook:
    unreadable: dict[str, Diagnostic] = {}
    text = None
    if os.path.lexists(folder / MANIFEST):
        try:
            text = read_text(folder / MANIFEST, MANIFEST_BYTES, MANIFEST)
        except FileError as error:
            unreadable[MANIFEST] = error.diagnostic
    elif not any(name.endswith(tuple(_SUFFIXES.values())) for name in _files_in(folder)):
        raise HookbenchError(
            f"{folder}: not a hook: it has no {MANIFEST}, policy or template",
            "Name one hook's folder, or make one with `hookbench new`.",
        )
    names: list[str] = []
    for name in _walk(folder):
        if len(names) == HOOK_FILES:
            cause = f"the hook has more than the limit of {HOOK_FILES:,} files"
            unreadable[MANIFEST] = FileError(name, "too-many-files", cause, "Move some out.").diagnostic
            break
        names.append(name)
    manifest = parse_manifest(text, folder.name, _kind_of(names))
    names = [name for name in names if name.endswith(_SUFFIXES.get(manifest.kind, ""))]
    return _assemble(folder, folder, manifest, sorted(names, key=_rank), unreadable)


def _assemble(
    path: Path, folder: Path, manifest: Manifest, names: list[str], unreadable: dict[str, Diagnostic]
) -> Hook:
    sources = {}
    for name in names:
        try:
            sources[name] = read_text(folder / name, name=name)
        except FileError as error:
            unreadable[name] = error.diagnostic
    cases = tuple(name.removesuffix(".json") for name in _files_in(folder / CASES) if name.endswith(".json"))
    return Hook(path, folder, manifest, sources, tuple(sorted(cases)), unreadable)


def _kind_of(names: list[str]) -> str:
    return next((kind for kind, end in _SUFFIXES.items() if any(n.endswith(end) for n in names)), "iplm")


def _rank(name: str) -> tuple[bool, bool, str]:
    return name not in _MAIN_FILES, is_rego_test(name), name


def _files_in(folder: Path) -> list[str]:
    try:
        return [entry.name for entry in os.scandir(folder) if entry.is_file() and entry.name[0] != "."]
    except OSError:
        return []


def _walk(folder: Path) -> Iterator[str]:
    for parent, children, _ in os.walk(folder):
        here = Path(parent)
        skipped = ("__pycache__", CASES) if here == folder else ("__pycache__",)
        children[:] = sorted(name for name in children if name[0] != "." and name not in skipped)
        for name in sorted(_files_in(here)):
            if name != MANIFEST and not name.endswith(_NEVER_SOURCE):
                yield (here / name).relative_to(folder).as_posix()
