"""Regal's findings, once the verdict is on screen."""

from functools import partial

from hookbench.authoring.lint import lint
from hookbench.tui.feature import Feature
from hookbench.tui.session import Evaluation


class Linting(Feature):
    def opened(self) -> None:
        self.bench.jobs.cancel("lint")

    def edited(self) -> None:
        self.bench.jobs.cancel("lint")

    def evaluated(self, evaluation: Evaluation) -> None:
        if evaluation.outcome.unparsed:
            self.bench.report("lint", ())

    def settled(self, evaluation: Evaluation) -> None:
        bench = self.bench
        if not evaluation.outcome.unparsed:
            bench.jobs.latest(
                "lint",
                lambda cancel: lint(evaluation.hook, bench.context(cancel)),
                partial(bench.report, "lint"),
            )
