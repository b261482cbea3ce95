"""`eval HOOK --inputs DIR`: a verdict for each file."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from hookbench.authoring.batch import Batch, InputFolder, Sample, in_batches, read_folder
from hookbench.cli import output
from hookbench.platforms.base import Context, Verdict
from hookbench.text import count, one_line
from hookbench.workspace.hook import Hook

_WORST_FIRST = (Verdict.ERROR, Verdict.NO_DECISION, Verdict.FAIL, Verdict.PASS)


class _Result(NamedTuple):
    input: str
    verdict: Verdict
    message: str

    def line(self) -> list[output.Part]:
        message = f": {one_line(self.message, 1000)}" if self.message else ""
        return [(f"{self.verdict:<12}", self.verdict), (one_line(self.input, 1000), "bold"), message]


def run(hook: Hook, folder: Path, action: str | None, context: Context, as_json: bool) -> int:
    """The exit code is that of the worst verdict."""
    samples = listed(read_folder(hook, folder, action))

    def judge(batch: Batch, context: Context) -> list[list[_Result]]:
        outcomes = zip(batch.samples, batch.run(hook, context), strict=True)
        return [[_Result(sample.name, outcome.verdict, outcome.message) for sample, outcome in outcomes]]

    totals: Counter[Verdict] = Counter()
    results = []
    # A batch is printed at once: a write for each line would cost a good part of the time.
    for some in in_batches(judge, hook, samples, context):
        totals.update(result.verdict for result in some)
        if as_json:
            results += [result._asdict() for result in some]
        else:
            output.say(*[part for result in some for part in ("\n", *result.line())][1:])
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
