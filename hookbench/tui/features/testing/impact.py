"""The Impact tab: what the text on screen changes, compared with another version."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

from hookbench.authoring.batch import case_samples, read_folder
from hookbench.authoring.impact import Change, Impact, describe, measure_impact
from hookbench.errors import HookbenchError
from hookbench.text import one_line
from hookbench.tui.dialogs.paths import path_prompt, typed_path
from hookbench.tui.dialogs.questions import Choice
from hookbench.tui.feature import Feature, Tab, action, has_hook
from hookbench.tui.features.cases import Cases
from hookbench.tui.features.documents import Documents
from hookbench.tui.features.testing.baselines import Baseline, choose_baseline
from hookbench.tui.features.testing.view import ResultView, first_entries, spare_cores
from hookbench.tui.styled import diff_parts, styled
from hookbench.tui.widgets.entry_list import Entry
from hookbench.workspace.inputs import Input

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench


class Impacts(Feature):
    title = "Testing"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._view = ResultView("impact")
        self._hook: Path | None = None
        self._compared: object = None
        """The sources that the result on show is for."""
        self._last: tuple[Baseline, Path | None] | None = None

    def tabs(self) -> Iterable[Tab]:
        yield Tab("impact", "Impact", self._view)

    def opened(self) -> None:
        hook = self.bench.session.saved_hook
        if hook is None or hook.path != self._hook:
            self._hook, self._last = hook.path if hook else None, None
            self._close()
        self.edited()

    def edited(self) -> None:
        if self._compared and (hook := self.bench.session.hook) and hook.sources != self._compared:
            self._compared = None
            self._view.head(("From before the last change.", "warning"), stale=True)

    def _close(self) -> None:
        self.bench.jobs.cancel("impact")
        self._compared = None
        self.bench.layout.details.offer("impact", False)

    @action("impact", "Impact: compare with another version", "alt+m", when=has_hook)
    async def compare(self) -> None:
        bench, hook = self.bench, self._hook
        baseline = await choose_baseline(bench)
        if not baseline:
            return
        buttons = {"cases": "The cases", "folder": "A folder of inputs…"}
        over = await bench.ask(Choice("Impact", "Run both versions on what?", buttons))
        question = path_prompt("Impact", "A folder of *.json inputs, such as real plans:", os.path.isdir)
        typed = await bench.ask(question) if over == "folder" else None
        if (over == "cases" or typed) and hook == self._hook:
            self._start(baseline, typed_path(typed) if typed else None)

    def _start(self, baseline: Baseline, folder: Path | None) -> None:
        bench, session = self.bench, self.bench.session
        hook, unsaved = session.hook, session.unsaved_cases()
        assert hook
        self._last, self._compared = (baseline, folder), None
        bench.layout.details.offer("impact", True)
        self._view.head()
        self._view.list.show([Entry(styled(("Stop", "accent")), self._close)])
        progress = self._view.start_progress(f"Comparing with {one_line(baseline.title)}", bench.jobs)
        bench.show_tab("impact")

        def work(cancel: Event) -> tuple[Impact, str, str]:
            found = read_folder(hook, folder) if folder else None
            samples = found.samples if found else case_samples(hook, unsaved)
            if not samples:
                raise HookbenchError(
                    f"{hook.name} has no cases to compare on", "Add one, or choose a folder."
                )
            version, old = baseline.load()
            impact = measure_impact(old, hook, bench.context(cancel), samples, progress, spare_cores())
            return impact, version, found.note if found else ""

        def done(result: tuple[Impact, str, str]) -> None:
            self._compared = hook.sources
            self._show(*result)
            self.edited()

        bench.jobs.latest("impact", work, done, self._failed)

    def _failed(self, error: Exception) -> None:
        self._close()
        self.bench.complain(error)

    def _show(self, impact: Impact, version: str, note: str) -> None:
        assert self._last
        baseline, folder = self._last
        self._view.head(impact.summary, (f", against {one_line(baseline.title)}", "dim"))
        entries = [Entry(styled((f"▲ {impact.warning}", "warning")))] if impact.warning else []
        if impact.compared:
            entries.append(Entry(styled(*impact.suggestion(version))))
        entries += [Entry(styled((note, "dim")))] if note else []
        again = Entry(styled(("Compare again", "accent")), partial(self._start, baseline, folder))
        changes = [*impact.changes, *impact.errors]
        self._view.list.show([*entries, *first_entries(changes, partial(self._entry, folder)), again])
        self._view.list.highlighted = 0

    def _entry(self, folder: Path | None, change: Change) -> Entry:
        choose: Callable[[], object] = partial(self.bench.feature(Documents).open_case, change.input)
        if folder:
            choose = partial(self.bench.attempt, partial(self._import, Path(change.input)))
            change = change._replace(input=os.path.relpath(change.input, folder))
        return Entry(styled(*describe(change), *diff_parts(change.diff)), choose)

    async def _import(self, path: Path) -> None:
        """To look into a file's verdict, it becomes a case."""
        from hookbench.authoring.case_import import prepare_case

        text, note = await self.bench.jobs.result(lambda: prepare_case(Input.read(path)))
        if note:
            self.bench.say(note)
        await self.bench.feature(Cases).create(path.stem, text, {}, f"Import {path.name}")
