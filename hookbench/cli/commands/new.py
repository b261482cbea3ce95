import shlex
from pathlib import Path

import click

from hookbench.cli import options, output
from hookbench.workspace.manifest import KINDS


@click.command("new")
@click.argument("kind", type=click.Choice(KINDS))
@click.argument("name")
@options.json_option
def command(kind: str, name: str, as_json: bool) -> None:
    """Make one hook, with cases, in a new folder NAME."""
    from hookbench.authoring.scaffold import new_hook

    path = Path(name)
    folder = new_hook(path.parent, kind, path.name)
    if as_json:
        output.say_json({"hook": str(folder.absolute())})
        return
    output.say(f"Made the {kind} hook {folder}")
    output.say(("Open it: ", "dim"), f"hookbench open {shlex.quote(str(folder))}")
