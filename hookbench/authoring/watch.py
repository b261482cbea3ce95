"""Keeping a workspace checked and tested while its files change."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import NamedTuple

from hookbench.authoring.evaluate import check
from hookbench.authoring.testing.report import Report
from hookbench.authoring.testing.suite import Suite
from hookbench.diagnostics import Diagnostic, errors_in, ordered
from hookbench.errors import HookbenchError
from hookbench.platforms.base import Context
from hookbench.workspace.discovery import find_hooks
from hookbench.workspace.hook import Hook, load_hook
from hookbench.workspace.watching import Fingerprint, changes, fingerprint


class Rerun(NamedTuple):
    report: Report
    """Of all the hook's tests, but for its `problems`, which include what the checks found."""
    affected: frozenset[str]
    """The cases and tests that were run again, or judged against a new expectation."""

    @property
    def ok(self) -> bool:
        return not (errors_in(self.report.problems) or self.report.totals["failed"])


class Round(NamedTuple):
    changed: list[Path]
    """Empty in the first round, which runs everything."""
    reruns: list[Rerun]
    removed: list[Path]
    hooks: int
    failing: list[str]
    """The names of all the hooks that are not well, rerun or not."""


class _Watched:
    def __init__(self) -> None:
        self.suite = Suite()
        self.files: Fingerprint = frozenset()
        self.last: Rerun | None = None
        self._checked: tuple[object, list[Diagnostic]] | None = None

    def rerun(self, hook: Hook, context: Context) -> Rerun | None:
        """None if nothing that matters has changed, as when a README is edited."""
        report = self.suite.run(hook, context)
        subject = hook.sources, hook.unreadable, hook.manifest.toml.text, hook.cases
        is_new = self._checked is None or self._checked[0] != subject
        # A script's checks run it on its cases.
        if is_new or self._checked is None or (hook.kind == "iplm" and report.fresh):
            self._checked = subject, check(hook, context, read_cases=False)
        if not (is_new or report.fresh):
            return None
        expected = {case.name: case.expected for case in self.last.report.cases} if self.last else {}
        judged = {case.name for case in report.cases if case.expected != expected.get(case.name)}
        problems = ordered([*report.problems, *self._checked[1]])
        self.last = Rerun(report._replace(problems=problems), report.fresh | judged)
        return self.last


class Watcher:
    def __init__(self, path: Path, context_for: Callable[[Hook], Context]) -> None:
        self._path, self._context_for = path, context_for
        self._watched: dict[Path, _Watched] = {}
        self._started = False

    def rounds(self, stop: Event) -> Iterator[Round]:
        """One now, and one after each change that affects a hook."""
        yield self.refresh()
        for _ in changes(self._path, stop):
            if (latest := self.refresh()).reruns or latest.removed:
                yield latest

    def refresh(self) -> Round:
        paths: list[Path] = []
        # A checkout may take the folder away for a moment.
        with suppress(HookbenchError):
            paths = find_hooks(self._path)
        changed: set[str] = set()
        reruns = []
        for path in list(paths):
            watched, files = self._watched.setdefault(path, _Watched()), fingerprint(path)
            if files == watched.files:
                continue
            try:
                hook = load_hook(path)
            except HookbenchError:
                paths.remove(path)
                continue
            if rerun := watched.rerun(hook, self._context_for(hook)):
                reruns.append(rerun)
                changed |= {str(mark[0]) for mark in files ^ watched.files if self._started}
            watched.files = files
        removed = sorted(self._watched.keys() - set(paths))
        removed = [path for path in removed if self._watched.pop(path).last]
        failing = [
            one.last.report.hook.name for one in self._watched.values() if one.last and not one.last.ok
        ]
        self._started = True
        return Round(sorted(map(Path, changed)), reruns, removed, len(paths), failing)
