import shlex
from pathlib import Path

import click

from hookbench.cli import options, output
from hookbench.text import count


@click.command("init")
@click.argument("folder", metavar="[DIR]", type=click.Path(file_okay=False, path_type=Path), default=".")
@options.json_option
def command(folder: Path, as_json: bool) -> None:
    """Make a workspace with the sample hooks. Nothing is overwritten."""
    from hookbench.authoring.scaffold import init_workspace

    added = init_workspace(folder)
    if as_json:
        output.say_json({"workspace": str(folder.absolute()), "added": added})
        return
    output.say(f"Added {count(len(added), 'sample hook')} to {folder.absolute()}")
    output.say(("Open the workbench: ", "dim"), f"hookbench {shlex.quote(str(folder))}")
