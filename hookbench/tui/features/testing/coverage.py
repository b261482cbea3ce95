"""Coverage in the gutter, of the open case or of all cases and tests."""

from typing import TYPE_CHECKING

from hookbench.authoring.testing.rego import policy_sources
from hookbench.engines.rego.measures import Coverage
from hookbench.tui.feature import Feature, action
from hookbench.tui.features.testing.results import Results

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_NEXT = {"": "this case", "this case": "all cases and tests", "all cases and tests": ""}


def _is_policy(feature: Feature) -> bool:
    hook = feature.bench.session.saved_hook
    return bool(hook and policy_sources(hook))


class CoverageGutter(Feature):
    title = "Testing"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._scope = ""

    def started(self) -> None:
        self.bench.feature(Results).on_report.append(self._draw)

    @action("coverage", "Show coverage: of this case, of all, or none", "alt+c", when=_is_policy)
    def cycle(self) -> None:
        self._scope = _NEXT[self._scope]
        results = self.bench.feature(Results)
        results.cover = bool(self._scope)
        self._draw()
        results.refresh()
        self.bench.say(f"Coverage of {self._scope}." if self._scope else "Coverage is off.")

    def file_shown(self) -> None:
        if self._scope:
            self._draw()

    def edited(self) -> None:
        if self._scope:
            self._draw()

    def _draw(self) -> None:
        results, editor = self.bench.feature(Results), self.bench.layout.source.editor
        report, buffer = results.report, editor.buffer
        coverage: Coverage | None = None
        if report and self._scope:
            one_case = self._scope == "this case"
            coverage = report.case_coverage.get(self.bench.session.case) if one_case else report.coverage
        lines: dict[int, bool] = {}
        results.aside = ""
        if report and coverage:
            results.aside = f", {report.percent(coverage):g}% covered by {self._scope}"
            # Once a line is added or removed, the marks would stand beside the wrong lines.
            if report.hook.sources.get(buffer.name, "").count("\n") == editor.document.line_count - 1:
                lines = {line - 1: ran for line, ran in coverage.lines(buffer.name).items()}
        if lines != editor.coverage:
            editor.coverage = lines
            editor.refresh()
