import sys
from pathlib import Path

import click

from hookbench.cli import options
from hookbench.errors import HookbenchError


@click.command("open")
@click.argument("path", type=options.PATH, default=".")
@options.deadline_option
def command(path: Path, deadline: float) -> int:
    """Open the workbench on a workspace, a hook or a file. This is the default."""
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise HookbenchError("the workbench needs a terminal", "For scripts, see `hookbench --help`.")
    from hookbench.tui.app import run_workbench

    return run_workbench(path, deadline)
