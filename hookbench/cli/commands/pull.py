from pathlib import Path

import click

from hookbench.cli import options, output
from hookbench.cli import remote_options as remote
from hookbench.text import one_line


@click.command("pull")
@click.argument("hook")
@click.argument("version", default="default")
@click.option("--out", type=options.PATH, metavar="DIR", help="The hook folder to write.")
@remote.where_options
@remote.kind_option
@click.option("--yes", "-y", is_flag=True, expose_value=False, help="No effect: pull never has to ask.")
@click.option("--dry-run", is_flag=True, help="Show what would be written, and write nothing.")
@options.json_option
def command(
    hook: str,
    version: str,
    out: Path | None,
    where: remote.Where,
    kind: str | None,
    dry_run: bool,
    as_json: bool,
) -> None:
    """Bring a published version into a hook folder. Local edits are never overwritten.

    HOOK is a hook's folder, or its name on the remote, which makes a new folder. VERSION defaults to the one
    in effect.
    """
    from hookbench.authoring.remotes.pulling import folder_for, plan_pull
    from hookbench.authoring.remotes.versions import require_hook

    with remote.subject_of(hook, where, kind) as (link, name, local):
        found = require_hook(link, name)
        pull = plan_pull(link, found, version, out or (local.path if local else folder_for(found, Path())))
        if not dry_run:
            pull.run()
    if as_json:
        head = {"remote": link.to_json(), "hook": name, "version": pull.version}
        changed = bool(pull.written or pull.removals) and not dry_run
        files = {"folder": str(pull.folder.absolute()), "written": pull.written, "removed": pull.removals}
        output.say_json({**head, "changed": changed, **files})
        return
    subject, folder = f"{one_line(name)} {pull.version}", output.short_path(pull.folder)
    if not pull.written and not pull.removals:
        output.say(f"Nothing to do: {folder} is {subject} already.")
        return
    output.say(f"{'Would pull' if dry_run else 'Pulled'} {subject} from {link.title} into {folder}")
    for sign, tone, names in (("write", "added", pull.written), ("remove", "removed", pull.removals)):
        for file in names:
            output.say((f"  {sign:<7}", tone), file)
