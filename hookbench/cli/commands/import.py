from pathlib import Path

import click

from hookbench.cli import options, output


@click.command("import")
@click.argument("file", type=click.Path(allow_dash=True))
@click.option(
    "--out", type=options.PATH, metavar="DIR", help="The new folder (default: the behavior's name)."
)
@click.option("--interface", metavar="VENDOR:NSS:VERSION", help="The interface, if the file does not tell.")
@options.json_option
def command(file: str, out: Path | None, interface: str | None, as_json: bool) -> None:
    """Make a hook from a VCD behavior definition in JSON; - reads stdin.

    The template gets a file of its own. Secrets are not written: the manifest names a variable for each.
    """
    from hookbench.authoring.webhooks.importing import import_behavior

    folder, notes = import_behavior(options.read_input(file), out, interface)
    if as_json:
        output.say_json({"hook": str(folder.absolute()), "notes": notes})
        return
    output.say(f"Made the vcd hook {folder}")
    for note in notes:
        output.say((f"  {note}", "dim"))
