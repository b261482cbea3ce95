"""The Why tab, the line under the verdict, and the notes beside the source."""

from collections.abc import Iterable, Mapping
from functools import partial
from threading import Event
from typing import TYPE_CHECKING

from textual.content import Content

from hookbench.authoring.why import Explanation, Step, explain, profile
from hookbench.engines.rego.measures import LineCost
from hookbench.errors import HookbenchError
from hookbench.platforms import platform_for
from hookbench.text import one_line
from hookbench.tui.feature import Feature, Tab, action
from hookbench.tui.features.documents import Documents
from hookbench.tui.session import Evaluation
from hookbench.tui.styled import styled
from hookbench.tui.widgets.entry_list import Entry, EntryList
from hookbench.workspace.hook import Hook
from hookbench.workspace.json_places import locate

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_MARKS = {"fired": ("● ", "accent"), "stopped": ("○ ", "dim"), "unused": ("· ", "dim")}
_TONES = {"fired": "bold", "unused": "dim", "result": "info"}


def is_rego(feature: Feature) -> bool:
    hook = feature.bench.session.saved_hook
    return bool(hook and platform_for(hook.kind).is_rego(hook))


class Explaining(Feature):
    title = "Why"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._list = EntryList(id="why")
        self._editor = bench.layout.source.editor
        self._notes: Mapping[tuple[str, int], str] = {}
        self._line_count = 0
        self._profiling = False
        self._values_shown = True

    def tabs(self) -> Iterable[Tab]:
        yield Tab("why", "Why", self._list)

    def opened(self) -> None:
        self.bench.jobs.cancel("why")
        self.bench.layout.details.offer("why", is_rego(self))
        self._list.show([])
        self._set_notes({})

    def edited(self) -> None:
        self.bench.jobs.cancel("why")
        # Notes go by line number, so they would stand beside the wrong lines.
        if self._notes and self._editor.document.line_count != self._line_count:
            self._set_notes({})

    def file_shown(self) -> None:
        file = self._editor.buffer.name
        self._line_count = self._editor.document.line_count
        self._editor.notes = {line - 1: note for (name, line), note in self._notes.items() if name == file}
        self._editor.refresh()

    def settled(self, evaluation: Evaluation) -> None:
        hook, given, _, outcome, _ = evaluation
        if not given or not platform_for(hook.kind).is_rego(hook):
            return
        profiling = self._profiling

        def work(cancel: Event) -> tuple[Explanation, list[LineCost]]:
            context = self.bench.context(cancel)
            return explain(hook, given, outcome, context), profile(hook, given, context) if profiling else []

        self.bench.jobs.latest("why", work, lambda found: self._show(hook, *found), self._failed)

    @action("why", "Why this verdict", "alt+w", when=is_rego)
    def why(self) -> None:
        self.bench.show_tab("why")

    @action("profile", "Show or hide the time spent on each line", "alt+p", when=is_rego)
    def toggle_profile(self) -> None:
        self._profiling = not self._profiling
        self.bench.show_tab("why", focus=False)
        self._again()

    @action("rule-values", "Show or hide each rule's value beside it", when=is_rego)
    def toggle_values(self) -> None:
        self._values_shown = not self._values_shown
        self._again()

    def _again(self) -> None:
        if self.bench.evaluation:
            self.settled(self.bench.evaluation)

    def _show(self, hook: Hook, found: Explanation, costs: list[LineCost]) -> None:
        if found.summary:
            self.bench.layout.verdict.explain(
                (f"why: line {found.summary.line}, ", "dim"), found.summary.text
            )
        notes = {
            place: f"⇒ {one_line(value, 90)}" for place, value in found.values.items() if self._values_shown
        }
        steps = found.steps
        if self._profiling:
            notes = {cost[:2]: f"{cost.milliseconds:.2f} ms, {cost.evaluations:,}×" for cost in costs}
            sources = {name: text.split("\n") for name, text in hook.sources.items()}
            steps = [
                Step("cost", f"{notes[cost[:2]]:<20} {sources[cost.file][cost.line - 1].strip()}", *cost[:2])
                for cost in costs
            ]
        self.bench.layout.details.badge("why", *([("profile", "info")] if self._profiling else []))
        entries = [Entry(self._label(step), partial(self._jump, step)) for step in steps]
        self._list.show(entries, "Nothing ran: see the Problems tab.")
        self._set_notes(notes)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, HookbenchError):
            raise error
        self._list.show([], f"No explanation: {error.message}")

    def _set_notes(self, notes: Mapping[tuple[str, int], str]) -> None:
        self._notes = notes
        self.file_shown()

    def _label(self, step: Step) -> Content:
        place = (
            ""
            if step.kind == "result"
            else f"  line {step.line}"
            if step.depth
            else f"  {step.file}:{step.line}"
        )
        room = max(40, self.bench.layout.details.size.width - 6) if step.kind == "result" else 300
        text = (one_line(step.text, room), _TONES.get(step.kind, ""))
        return styled("  " * step.depth, _MARKS.get(step.kind, ""), text, (place, "dim"))

    def _jump(self, step: Step) -> None:
        bench, documents = self.bench, self.bench.feature(Documents)
        documents.jump(step.file, step.line, focus=bench.layout.folded)
        if step.path is not None:
            buffer, path = bench.layout.input.editor.buffer, step.path
            text = buffer.text
            bench.jobs.latest(
                "locate",
                lambda _: locate(text, path),
                lambda at: documents.jump(buffer.name, *at, focus=False),
            )
