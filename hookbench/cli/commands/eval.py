import os
from contextlib import suppress
from pathlib import Path

import click

from hookbench.authoring.evaluate import evaluate
from hookbench.cli import options, output
from hookbench.engines import Engines
from hookbench.errors import FileError, HookbenchError
from hookbench.platforms.base import Outcome
from hookbench.workspace.hook import load_hook


@click.command("eval")
@click.argument("paths", metavar="HOOK | FILE...", type=options.PATH, nargs=-1)
@options.input_option
@options.case_option
@click.option("--inputs", type=options.PATH, metavar="DIR", help="A verdict for each JSON file in DIR.")
@click.option("--action", metavar="A", help="For iplm: the operation, such as iplv-create.")
@click.option(
    "--query", "-q", metavar="Q", help="Evaluate a Rego query over the files, with no hook contract."
)
@click.option("--data", type=options.PATH, metavar="FILE", help="With --query: a JSON object for `data`.")
@options.deadline_option
@options.json_option
def command(
    paths: tuple[Path, ...],
    input_file: str | None,
    case: str | None,
    inputs: Path | None,
    action: str | None,
    query: str | None,
    data: Path | None,
    deadline: float,
    as_json: bool,
) -> int:
    """Show what the service would do with an input.

    Exits 0 for pass, 1 for fail, 2 for error and 3 for no-decision.
    """
    with Engines(deadline) as engines:
        if query is not None:
            from hookbench.cli import eval_query

            _refuse("--query", {"--inputs": inputs})
            return eval_query.run(paths, query, input_file, case, action, data, engines, as_json)
        if len(paths) != 1 or data:
            raise HookbenchError("give one HOOK", "Several files, and --data, go with --query.")
        _start_early(paths[0], engines)
        hook = load_hook(paths[0])
        context = options.context_for(hook, paths, engines)
        if inputs:
            from hookbench.cli import eval_inputs

            _refuse("--inputs", {"--input": input_file, "--case": case})
            options.check_action(hook, action)
            return eval_inputs.run(hook, inputs, action, context, as_json)
        try:
            outcome = evaluate(hook, options.chosen_input(hook, input_file, case, action), context)
        except FileError as error:
            outcome = Outcome.broken([error.diagnostic])
    diagnostics = output.located(outcome.diagnostics, hook.folder, input_file or "", "<stdin>")
    if as_json:
        output.say_json(outcome._replace(diagnostics=tuple(diagnostics)).to_json())
    else:
        output.say_outcome(outcome)
        output.say_diagnostics(diagnostics)
    return outcome.verdict.exit_code


def _start_early(path: Path, engines: Engines) -> None:
    """OPA starts while the hook is read. If it cannot, the evaluation says so."""
    if path.suffix == ".rego" or os.path.isfile(path / "policy.rego"):
        with suppress(HookbenchError):
            engines.rego.start()


def _refuse(option: str, others: dict[str, object]) -> None:
    for other, value in others.items():
        if value is not None:
            raise HookbenchError(f"{option} does not go with {other}", "Give one of them.")
