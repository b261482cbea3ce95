from pathlib import Path

import click

from hookbench.cli import options, output
from hookbench.cli import remote_options as remote


@click.command("fetch")
@options.hook_argument
@click.option("--entity", metavar="ID", help="The entity's URN (default: the sandbox's demo entity).")
@click.option("--case", metavar="NAME", help="The new case's name (default: the entity's).")
@remote.where_options
@options.json_option
def command(
    hook_path: Path, entity: str | None, case: str | None, where: remote.Where, as_json: bool
) -> None:
    """Save a real VCD entity as a new case of a hook."""
    from hookbench.authoring.remotes.behaviors import entity_case, usual_entity
    from hookbench.engines import Engines
    from hookbench.workspace.cases import add_case, free_name
    from hookbench.workspace.hook import case_file, load_hook

    hook = load_hook(hook_path)
    with Engines() as engines, where.link(hook, engines) as link:
        if not (entity := entity or usual_entity(link)):
            raise click.UsageError("Name the entity with --entity ID.")
        wish, text = entity_case(link, entity)
    case = case or free_name(wish, hook.cases)
    add_case(hook, case, text)
    path = hook.folder / case_file(case)
    if as_json:
        output.say_json({"remote": link.to_json(), "case": case, "file": str(path)})
        return
    output.say(f"Saved {entity} as {output.short_path(path)}")
    output.say(("It holds real data: read it before you commit it.", "dim"))
