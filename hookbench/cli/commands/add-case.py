from pathlib import Path

import click

from hookbench.cli import options, output
from hookbench.errors import HookbenchError
from hookbench.text import count
from hookbench.workspace.hook import case_file, load_hook


@click.command("add-case")
@options.hook_argument
@click.argument("file", type=click.Path(allow_dash=True))
@click.option("--case", metavar="NAME", help="The new case's name (default: the file's).")
@click.option("--action", metavar="ACTION", help="For an iplm hook, the action that the payload belongs to.")
@options.json_option
def command(hook_path: Path, file: str, case: str | None, action: str | None, as_json: bool) -> None:
    """Add FILE as a case, masking what a Terraform plan marks sensitive. - reads stdin."""
    from hookbench.authoring.case_import import masked_text
    from hookbench.authoring.testing.recording import NewCase, save_case
    from hookbench.workspace.cases import free_name

    hook = load_hook(hook_path)
    options.check_action(hook, action)
    if action:
        from hookbench.platforms.iplm.settings import ACTIONS, unknown_action

        if action not in ACTIONS:
            raise HookbenchError(*unknown_action(action))
    text, masked = masked_text(options.read_input(file))
    name = case or free_name("imported" if file == "-" else Path(file).stem, hook.cases)
    save_case(hook, NewCase(name, text, {"action": action} if action else {}))
    path = output.short_path(hook.folder / case_file(name))
    if as_json:
        output.say_json({"case": name, "file": path, "masked": masked})
    else:
        output.say(f"Added {path}", f", with {count(masked, 'sensitive value')} masked" if masked else "")
