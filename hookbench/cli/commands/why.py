from pathlib import Path

import click

from hookbench.authoring.evaluate import evaluate
from hookbench.authoring.why import explain, profile
from hookbench.cli import options, output
from hookbench.engines import Engines
from hookbench.text import one_line
from hookbench.workspace.hook import load_hook

_MARKS = {"fired": ("● ", "info"), "stopped": ("○ ", "dim"), "unused": ("· ", "dim")}


@click.command("why")
@options.hook_argument
@options.input_option
@options.case_option
@click.option("--action", metavar="A", help="For iplm: the operation, such as iplv-create.")
@click.option("--profile", "timed", is_flag=True, help="Add the time spent on each line.")
@options.deadline_option
@options.json_option
def command(
    hook_path: Path,
    input_file: str | None,
    case: str | None,
    action: str | None,
    timed: bool,
    deadline: float,
    as_json: bool,
) -> int:
    """Explain a Rego hook's verdict: which rules fired, and where the others stopped.

    Exits as `eval` does.
    """
    hook = load_hook(hook_path)
    given = options.chosen_input(hook, input_file, case, action)
    with Engines(deadline) as engines:
        context = options.context_for(hook, (), engines)
        outcome = evaluate(hook, given, context)
        found = explain(hook, given, outcome, context)
        costs = profile(hook, given, context) if timed and found.steps else []
    diagnostics = output.located(outcome.diagnostics, hook.folder, input_file or "", "<stdin>")
    if as_json:
        output.say_json(
            outcome._replace(diagnostics=tuple(diagnostics)).to_json()
            | {
                "summary": found.summary and found.summary.to_json(),
                "steps": [step.to_json() for step in found.steps],
                "values": [
                    {"file": file, "line": line, "value": value}
                    for (file, line), value in found.values.items()
                ],
                "profile": [cost._asdict() for cost in costs],
            }
        )
        return outcome.verdict.exit_code
    output.say_outcome(outcome)
    output.say_diagnostics(diagnostics)
    output.say()
    for step in found.steps:
        place = f"{step.file}:{step.line}" if not step.depth else f"line {step.line}"
        aside = "" if step.kind == "result" else f"  {place}  {step.input_path}".rstrip()
        output.say("  " * step.depth, _MARKS.get(step.kind, ""), step.text, (aside, "dim"))
    if costs:
        output.say(("\n      ms    tries  line", "bold"))
    for cost in costs:
        source = one_line(hook.sources[cost.file].split("\n")[cost.line - 1], 70)
        output.say(
            f"{cost.milliseconds:8.2f} {cost.evaluations:8,}  ", (f"{cost.file}:{cost.line}  ", "dim"), source
        )
    return outcome.verdict.exit_code
