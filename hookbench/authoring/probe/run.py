"""One probe of one hook, within a time limit."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from threading import Event
from time import monotonic
from typing import Any

from hookbench.authoring.batch import Progress, Sample, case_samples, in_order, obstacles
from hookbench.authoring.evaluate import evaluate
from hookbench.authoring.probe.fields import Field, fields_of
from hookbench.authoring.probe.findings import Finding, group, own_causes
from hookbench.authoring.probe.seeds import Seed, seeds_of, with_reads
from hookbench.authoring.probe.source import Source
from hookbench.authoring.probe.trials import Hit, Trial, try_field
from hookbench.authoring.testing.rego import compile_errors
from hookbench.diagnostics import Diagnostic
from hookbench.errors import Cancelled
from hookbench.platforms.base import Context, Verdict
from hookbench.platforms.iplm.actions import action_of
from hookbench.text import count, one_line
from hookbench.workspace.hook import Hook


class Probe:
    """What was found, and what was covered."""

    def __init__(self, hook: Hook) -> None:
        self.hook = hook
        self.problems: list[Diagnostic] = []
        """What kept the hook from being probed."""
        self.findings: list[Finding] = []
        self.cases: dict[str, Verdict] = {}
        self.skipped: dict[str, str] = {}
        """Cases that give nothing to start from, and why."""
        self.fields: set[str] = set()
        self.variants = 0
        self.harmless = 0
        self.ignored = 0
        self.complete = True

    @property
    def is_broken(self) -> bool:
        return bool(self.problems or (self.skipped and not self.cases))

    @property
    def summary(self) -> str:
        fields, cases = count(len(self.fields), "field"), count(len(self.cases), "case")
        return f"{count(self.variants, 'variation')} of {fields}, from {cases}"

    @property
    def gaps(self) -> list[str]:
        """Why no finding may not mean no hole."""
        gaps = [f"{case} was not varied: {why}" for case, why in self.skipped.items()]
        if not self.complete:
            gaps.append("stopped at the time limit, before all was tried")
        elif not (self.cases or self.skipped or self.problems):
            gaps.append("there is no case to start from")
        elif self.cases and not self.variants:
            gaps.append("the hook reads no field of its cases")
        elif self.cases and self.hook.kind != "vcd" and Verdict.FAIL not in self.cases.values():
            gaps.append("no case fails, so nothing could be seen to get through: add one that does")
        return gaps

    @property
    def unreported(self) -> str:
        totals = {"only took the offender away": self.harmless, "matched a `probe ignore`": self.ignored}
        return ", ".join(f"{number:,} {why}" for why, number in totals.items() if number)

    def to_json(self) -> dict[str, Any]:
        return {
            "cases": list(self.cases),
            "fields": sorted(self.fields),
            "variations": self.variants,
            "complete": self.complete,
            "gaps": self.gaps,
        }


class _TimeLimit(Event):
    """Set once the time is up, or the caller has cancelled."""

    def __init__(self, seconds: float, cancel: Event | None) -> None:
        super().__init__()
        self._end, self._cancel = monotonic() + seconds, cancel

    @property
    def cancelled(self) -> bool:
        return bool(self._cancel and self._cancel.is_set())

    def is_set(self) -> bool:
        return self.cancelled or monotonic() > self._end


def probe_hook(
    hook: Hook,
    context: Context,
    seconds: float,
    unsaved: Mapping[str, str] | None = None,
    progress: Progress | None = None,
    workers: int | None = None,
) -> Probe:
    """`unsaved` holds the text of the cases that differ from their files."""
    probe = Probe(hook)
    probe.problems = obstacles(hook, context) or compile_errors(hook, context)
    if probe.problems:
        return probe
    source, limit, probe.complete = Source(hook), _TimeLimit(seconds, context.cancel), False
    context = context._replace(cancel=limit, reveal_secrets=False)
    hits: list[Hit] = []
    with suppress(Cancelled):
        samples = case_samples(hook, unsaved)
        for done, sample in enumerate(samples):
            targets = _targets(probe, source, sample, context)
            for number, trial in enumerate(_trials(probe, source, targets, context, workers), 1):
                hits += trial.hits
                if progress:
                    progress(100 * done + 100 * number // len(targets), 100 * len(samples))
        probe.complete = True
    if limit.cancelled:
        raise Cancelled
    causes = own_causes(hits)
    wanted = [hit for hit in causes if not source.ignores(hit.field.label, hit.variant.variation)]
    probe.ignored = len(causes) - len(wanted)
    probe.findings = group(hook, source, wanted)
    return probe


def _targets(probe: Probe, source: Source, sample: Sample, context: Context) -> list[tuple[Seed, Field]]:
    hook, sample = probe.hook, sample.held()[0]
    outcome = sample.run(hook, context)
    if outcome.verdict is not Verdict.PASS and (outcome.verdict is not Verdict.FAIL or hook.kind == "vcd"):
        probe.skipped[sample.name] = f"it gives {outcome.verdict} as it is: {one_line(outcome.message)}"
        return []
    given = sample.read()
    probe.cases[sample.name] = outcome.verdict
    # An action that is inferred from the payload must not change as the payload is varied.
    action = action_of(hook, given)[0] if hook.kind == "iplm" else None
    whole = Seed(sample.name, action, given.value, outcome)
    seeds = [
        with_reads(hook, seed, context) for seed in seeds_of(hook, whole, len(given.data), source, context)
    ]
    return [(seed, field) for seed in seeds for field in fields_of(seed.document, source, seed.reads)]


def _trials(
    probe: Probe, source: Source, targets: list[tuple[Seed, Field]], context: Context, workers: int | None
) -> Iterator[Trial]:
    def run(target: tuple[Seed, Field], context: Context) -> Trial:
        seed, field = target
        return try_field(
            probe.hook,
            source,
            seed,
            field,
            lambda varied: evaluate(probe.hook, seed.as_input(varied), context),
        )

    for (_, field), trial in zip(targets, in_order(run, targets, context, workers), strict=True):
        probe.variants += trial.tried
        probe.harmless += trial.harmless
        if trial.tried:
            probe.fields.add(field.label)
        yield trial
