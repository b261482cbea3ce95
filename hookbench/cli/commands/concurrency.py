import shutil
from pathlib import Path

import click

from hookbench.cli import options, output
from hookbench.engines import Engines
from hookbench.workspace.hook import load_hook


@click.command("concurrency")
@options.hook_argument
@options.input_option
@options.case_option
@click.option("--action", metavar="A", help="The operation, such as iplv-create.")
@click.option(
    "--after",
    type=click.IntRange(0, 3_600_000),
    default=0,
    metavar="MS",
    help="When the second operation arrives (default 0).",
)
@options.json_option
def command(
    hook_path: Path, input_file: str | None, case: str | None, action: str | None, after: int, as_json: bool
) -> int:
    """Run two IPLM operations on one object.

    Exits 1 if the second would get ServerHookConcurrencyError under the hook's lock_wait_timeout.
    """
    from hookbench.authoring.concurrency import race

    hook = load_hook(hook_path)
    given = options.chosen_input(hook, input_file, case, action)
    with Engines() as engines:
        found = race(hook, given, options.context_for(hook, [hook_path], engines), after)
    if as_json:
        output.say_json(found.to_json())
    else:
        output.say(*found.describe(min(shutil.get_terminal_size().columns, 80)))
    return int(found.collides)
