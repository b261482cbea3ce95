"""The Query tab: any Rego expression, over the policy and the input on screen."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from textual.containers import Vertical
from textual.widgets import Input

from hookbench.authoring.query import answer_text, ask, in_its_rule
from hookbench.errors import HookbenchError
from hookbench.tui.feature import Feature, Tab, action
from hookbench.tui.features.why.explaining import is_rego
from hookbench.tui.session import Evaluation
from hookbench.tui.widgets.text_view import TextView

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_PAUSE_SECONDS = 0.15


class Querying(Feature):
    title = "Why"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._field = Input(placeholder="Any Rego expression, such as count(deny)", compact=True)
        self._result = TextView()
        self._selected: tuple[str, str] = ("", "")
        """A selection as the one-line field shows it, and the query that it stands for."""

    def tabs(self) -> Iterable[Tab]:
        yield Tab("query", "Query", Vertical(self._field, self._result, id="query"))

    def started(self) -> None:
        self._field.watch(
            self._field,
            "value",
            lambda: self.bench.jobs.after("query", _PAUSE_SECONDS, self._run),
            init=False,
        )

    def opened(self) -> None:
        self.bench.layout.details.offer("query", is_rego(self))

    def settled(self, evaluation: Evaluation) -> None:
        self._run()

    def tab_shown(self, tab: str) -> None:
        self._run()

    @action("query", "Evaluate the selection, or any expression", "alt+q", when=is_rego)
    def query(self) -> None:
        editor = self.bench.layout.source.editor
        if (selected := editor.selected_text.strip()) and editor.buffer.language.name == "rego":
            line = min(editor.selection)[0] + 1
            self._selected = " ".join(selected.split()), in_its_rule(editor.buffer.text, line, selected)
            self._field.value = self._selected[0]
        self.bench.show_tab("query")

    def _run(self) -> None:
        bench, typed = self.bench, self._field.value.strip()
        evaluation, file = bench.evaluation, bench.layout.source.editor.buffer.name
        if bench.layout.details.active != "query" or not evaluation or not (given := evaluation.given):
            return
        if not typed:
            self._result.update("")
            return
        query = self._selected[1] if typed == self._selected[0] else typed
        bench.jobs.latest(
            "query",
            lambda cancel: answer_text(ask(evaluation.hook, given, query, file, bench.context(cancel))),
            lambda text: self._result.update(text, ".json"),
            self._failed,
        )

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, HookbenchError):
            raise error
        self._result.update(error.message)
