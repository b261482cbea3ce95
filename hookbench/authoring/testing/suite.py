"""All of a hook's tests. Run again, a suite repeats only what a change affects."""

from collections.abc import Iterator, Mapping
from functools import reduce
from threading import Lock
from time import perf_counter
from typing import NamedTuple

from hookbench.authoring.batch import Batch, case_samples, in_batches, obstacles
from hookbench.authoring.evaluate import missing_cases
from hookbench.authoring.testing.cases import judge
from hookbench.authoring.testing.rego import (
    RuleResults,
    case_coverage,
    compile_errors,
    policy_sources,
    run_test_rules,
)
from hookbench.authoring.testing.report import Report
from hookbench.engines.rego.measures import Coverage
from hookbench.platforms import platform_for
from hookbench.platforms.base import Context, Outcome
from hookbench.workspace.hook import Hook, case_file
from hookbench.workspace.watching import fingerprint


class _Run(NamedTuple):
    depends_on: object
    outcome: Outcome
    coverage: Coverage
    seconds: float


class Suite:
    """Safe to share between threads. What a cancelled run had finished is kept for the next."""

    def __init__(self, workers: int | None = None) -> None:
        self._workers = workers
        self._lock = Lock()
        self._runs: dict[str, _Run] = {}
        self._rules: tuple[object, RuleResults] | None = None

    def run(
        self, hook: Hook, context: Context, unsaved: Mapping[str, str] | None = None, cover: bool = False
    ) -> Report:
        """`unsaved` holds the text of the cases that differ from their files."""
        if problems := obstacles(hook, context) or compile_errors(hook, context):
            return Report(hook, problems)
        # Expectations hold masked secrets, so that they can be committed.
        context = context._replace(reveal_secrets=False)
        cover = cover and bool(policy_sources(hook))
        with self._lock:
            fresh = self._run_cases(hook, context, unsaved or {}, cover)
            rules, rules_are_fresh = self._run_rules(hook, context, cover)
            runs = dict(sorted(self._runs.items()))
        covered = {case: run.coverage for case, run in runs.items()} if cover else {}
        some_lack_input = hook.manifest.expectations.keys() - runs.keys()
        missing = missing_cases(hook._replace(cases=tuple(runs))) if some_lack_input else []
        return Report(
            hook,
            [*rules.problems, *missing],
            [judge(hook, case, run.outcome)._replace(seconds=run.seconds) for case, run in runs.items()],
            rules.results,
            reduce(Coverage.merged, covered.values(), rules.coverage) if cover else None,
            covered,
            frozenset({*fresh, *(result.name for result in rules.results if rules_are_fresh)}),
        )

    def _run_cases(self, hook: Hook, context: Context, unsaved: Mapping[str, str], cover: bool) -> list[str]:
        marks = {mark[0]: mark for mark in fingerprint(hook.path)}

        def state(file: str) -> object:
            # What has no mark equals nothing, and so is run every time.
            return marks.get(str(hook.folder / file), object())

        # A script's run bit and its binary files are not in its text.
        files = () if platform_for(hook.kind).is_live(hook) else (*hook.shipped_sources, *hook.unreadable)
        settings = {key: value for key, value in hook.manifest.toml.data.items() if key != "cases"}
        program = hook.path, hook.shipped_sources, settings, [*map(state, files)], cover
        samples = {sample.name: sample for sample in case_samples(hook, unsaved)}
        needs = {
            case: (program, hook.expectation(case).action, unsaved.get(case, state(case_file(case))))
            for case in samples
        }
        self._runs = {case: run for case, run in self._runs.items() if run.depends_on == needs.get(case)}
        due = [sample for case, sample in samples.items() if case not in self._runs]

        def run(batch: Batch, context: Context) -> Iterator[_Run]:
            started = perf_counter()
            outcomes = batch.run(hook, context)
            seconds = perf_counter() - started
            for sample, outcome in zip(batch.samples, outcomes, strict=True):
                coverage = case_coverage(hook, sample, context) if cover else Coverage()
                yield _Run(needs[sample.name], outcome, coverage, seconds / len(outcomes))

        for sample, result in zip(due, in_batches(run, hook, due, context, self._workers), strict=True):
            self._runs[sample.name] = result
        return [sample.name for sample in due]

    def _run_rules(self, hook: Hook, context: Context, cover: bool) -> tuple[RuleResults, bool]:
        needs = hook.kind, hook.sources, cover
        if self._rules and self._rules[0] == needs:
            return self._rules[1], False
        self._rules = needs, run_test_rules(hook, context, cover)
        return self._rules[1], True


def run_suite(
    hook: Hook, context: Context, unsaved: Mapping[str, str] | None = None, cover: bool = False
) -> Report:
    return Suite().run(hook, context, unsaved, cover)
