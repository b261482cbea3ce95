"""The results of one hook's cases and Rego tests."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import floor
from typing import Any, NamedTuple

from hookbench.authoring.testing.cases import CaseResult, Status
from hookbench.authoring.testing.rego import RuleResult, line_ranges, missed_lines, policy_sources
from hookbench.diagnostics import Diagnostic
from hookbench.engines.rego.measures import Coverage
from hookbench.platforms.base import Verdict
from hookbench.text import one_line, padded
from hookbench.workspace.hook import Hook

Part = str | tuple[str, str]
"""Plain text, or text and the tone to show it in."""

_SIGNS = {"passed": ("✓ ", "pass"), "failed": ("✗ ", "fail"), "skipped": ("- ", "dim")}


class Report(NamedTuple):
    hook: Hook
    problems: Sequence[Diagnostic]
    """What kept some test, or all of them, from running."""
    cases: Sequence[CaseResult] = ()
    tests: Sequence[RuleResult] = ()
    coverage: Coverage | None = None
    """Of all the cases and tests together, if it was asked for and the hook is a policy."""
    case_coverage: Mapping[str, Coverage] = {}
    fresh: frozenset[str] = frozenset()
    """The cases and tests that were run, rather than remembered."""

    @property
    def results(self) -> list[CaseResult | RuleResult]:
        return [*self.cases, *self.tests]

    @property
    def totals(self) -> Counter[Status]:
        return Counter(result.status for result in self.results)

    @property
    def tested(self) -> int:
        return sum(result.status != "skipped" for result in self.results)

    @property
    def failures(self) -> list[str]:
        """One line each; none if all is well."""
        return [
            *(f"{problem.place}: {problem.message}" for problem in self.problems),
            *(f"{result.name}: {result.failure}" for result in self.results if result.status == "failed"),
        ]

    @property
    def is_broken(self) -> bool:
        """It could not be tested, as opposed to giving wrong answers."""
        unparsed = (
            case.outcome.unparsed and case.outcome.verdict is Verdict.ERROR and case.failure
            for case in self.cases
        )
        return bool(self.problems) or any(unparsed)

    def percent(self, coverage: Coverage | None = None) -> float:
        """Of the policy's lines, leaving out its tests. Rounded down, so that 100 means all."""
        return floor(10 * (coverage or self.coverage or Coverage()).percent(policy_sources(self.hook))) / 10

    def missed(self) -> dict[str, list[int]]:
        coverage = self.coverage or Coverage()
        return {file: lines for file in policy_sources(self.hook) if (lines := missed_lines(coverage, file))}

    def to_json(self) -> dict[str, Any]:
        return {
            "cases": [case.to_json() for case in self.cases],
            "tests": [test.to_json() for test in self.tests],
            "coverage": self.coverage and {"percent": self.percent(), "missed": self.missed()},
            "diagnostics": [problem.to_json() for problem in self.problems],
        }


def describe(result: CaseResult | RuleResult, width: int = 0) -> list[Part]:
    """A line, with the reasons under it if it failed; a diff is left to the caller. `width` pads the name."""
    parts: list[Part] = [_SIGNS[result.status], f"{padded(one_line(result.name), width)}  "]
    if isinstance(result, RuleResult):
        parts.append((f"{one_line(result.file)}:{result.line}", "dim"))
        printed = [f"printed: {line}" for line in result.output.splitlines()[:20]]
        reasons = [result.failure, *printed] if result.status == "failed" else []
    else:
        parts.append((result.outcome.verdict, "dim" if result.status == "passed" else result.outcome.verdict))
        parts.append((", expects nothing yet" if result.status == "skipped" else "", "dim"))
        reasons = [result.failure] if result.failure else []
    return [*parts, *(f"\n    {one_line(reason, 900)}" for reason in reasons)]


def describe_totals(totals: Counter[Status]) -> list[Part]:
    parts: list[Part] = [(f"{totals['passed']:,} passed", "pass" if totals["passed"] else "")]
    parts += [", ", (f"{totals['failed']:,} failed", "fail")] if totals["failed"] else []
    return [*parts, f", {totals['skipped']:,} skipped" if totals["skipped"] else ""]


def describe_missed(missed: Mapping[str, Iterable[int]]) -> str:
    return "; ".join(f"{one_line(file)} {', '.join(line_ranges(lines))}" for file, lines in missed.items())
