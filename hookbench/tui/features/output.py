"""The Output tab: what the hook printed."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from hookbench.tui.feature import Feature, Tab
from hookbench.tui.session import Evaluation
from hookbench.tui.widgets.text_view import TextView

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench


class Output(Feature):
    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._view = TextView(id="output")

    def tabs(self) -> Iterable[Tab]:
        yield Tab("output", "Output", self._view)

    def evaluated(self, evaluation: Evaluation) -> None:
        lines = evaluation.outcome.output
        self._view.update("\n".join(lines) or "The hook printed nothing.")
        self.bench.layout.details.badge("output", *([(str(len(lines)), "info")] if lines else []))


FEATURES = [Output]
