"""Arguments and options that several commands share."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

import click

from hookbench.engines import Engines
from hookbench.errors import HookbenchError
from hookbench.limits import DEADLINE_SECONDS, INPUT_BYTES
from hookbench.platforms.base import Context
from hookbench.workspace.hook import Hook, load_hook
from hookbench.workspace.inputs import Input

PATH = click.Path(path_type=Path)

hook_argument = click.argument("hook_path", metavar="HOOK", type=PATH)
paths_argument = click.argument("paths", metavar="[PATH]...", type=PATH, nargs=-1)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
input_option = click.option(
    "--input",
    "-i",
    "input_file",
    type=click.Path(allow_dash=True),
    metavar="FILE",
    help="JSON input; - reads stdin.",
)
case_option = click.option("--case", metavar="NAME", help="Use one of the hook's cases as the input.")
deadline_option = click.option(
    "--deadline",
    type=click.FloatRange(0.001, 86400),
    default=DEADLINE_SECONDS,
    metavar="SECONDS",
    help=f"Stop a policy or template after this long (default {DEADLINE_SECONDS:g}).",
)


def read_input(file: str, action: str | None = None) -> Input:
    if file == "-":
        return Input.from_bytes("<stdin>", sys.stdin.buffer.read(INPUT_BYTES + 1), action)
    return Input.read(Path(file), file, action)


def check_action(hook: Hook, action: str | None) -> None:
    if action and hook.kind != "iplm":
        raise click.UsageError(f"--action is for iplm hooks, and {hook.name} is {hook.kind}")


def chosen_input(hook: Hook, file: str | None, case: str | None, action: str | None = None) -> Input:
    """The input that --input or --case names. A case's file, given as --input, keeps its action."""
    check_action(hook, action)
    if (file is None) == (case is None):
        cases = f" Its cases: {', '.join(hook.cases)}." if hook.cases else ""
        raise HookbenchError("give one input", f"Use --input FILE or --case NAME.{cases}")
    if file is not None:
        path = Path(file).absolute()
        is_case = path.parent == hook.folder / "cases"
        return read_input(file, action or (hook.expectation(path.stem).action if is_case else None))
    if case not in hook.cases:
        raise HookbenchError(
            f"{hook.name} has no case `{case}`", f"Its cases: {', '.join(hook.cases) or 'none'}."
        )
    given = hook.read_case(case)
    given.action = action or given.action
    return given


def hooks_under(paths: tuple[Path, ...]) -> list[Hook]:
    """Each hook at or under the paths, or the current folder, once. Finding none is an error."""
    from hookbench.workspace.discovery import find_hooks, read_workspace_file, workspace_root

    paths = paths or (Path(),)
    for root in {workspace_root(path) for path in paths}:
        read_workspace_file(root)
    found = dict.fromkeys(hook for path in paths for hook in find_hooks(path))
    if not found:
        raise HookbenchError(
            f"no hooks in {', '.join(str(path.absolute()) for path in paths)}",
            "`hookbench init` makes a workspace with samples; `hookbench new` makes one hook.",
        )
    return [load_hook(path) for path in found]


def context_for(hook: Hook, paths: Iterable[Path], engines: Engines) -> Context:
    """Naming a hook itself, and not just a folder above it, is consent to run its script this once."""
    named = {Path(os.path.abspath(path)) for path in paths}
    return Context(engines, run_scripts=any(path == hook.path or hook.path in path.parents for path in named))
