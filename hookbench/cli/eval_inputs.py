"""`eval HOOK --inputs DIR`: a verdict for each file."""

from collections import Counter
from pathlib import Path

from hookbench.authoring.batch import InputFolder, Sample, in_batches, read_folder
from hookbench.cli import output
from hookbench.platforms.base import Context, Verdict
from hookbench.text import count, one_line
from hookbench.workspace.hook import Hook

_WORST_FIRST = (Verdict.ERROR, Verdict.NO_DECISION, Verdict.FAIL, Verdict.PASS)


def run(hook: Hook, folder: Path, action: str | None, context: Context, as_json: bool) -> int:
    """The exit code is that of the worst verdict."""
    samples = listed(read_folder(hook, folder, action))
    totals: Counter[Verdict] = Counter()
    results = []
    outcomes = in_batches(lambda batch, inner: batch.run(hook, inner), hook, samples, context)
    for sample, outcome in zip(samples, outcomes, strict=True):
        totals[outcome.verdict] += 1
        if as_json:
            results.append(
                {"input": sample.name, "verdict": outcome.verdict.value, "message": outcome.message}
            )
        else:
            message = f": {one_line(outcome.message, 1000)}" if outcome.message else ""
            output.say(
                (f"{outcome.verdict:<12}", outcome.verdict), (one_line(sample.name, 1000), "bold"), message
            )
    if as_json:
        output.say_json({"results": results})
    else:
        each = ", ".join(f"{totals[verdict]:,} {verdict}" for verdict in Verdict if totals[verdict])
        output.say(f"\n{count(len(samples), 'input')}: {each}")
    return next(verdict for verdict in _WORST_FIRST if totals[verdict]).exit_code


def listed(folder: InputFolder) -> list[Sample]:
    """Its samples, once the user has been told of the files that are left out."""
    if folder.note:
        output.note(("warning", "warning"), f": {folder.note}")
    return folder.samples
