import click

from hookbench.cli import options, output
from hookbench.cli import remote_options as remote


@click.command("diff")
@click.argument("hook")
@click.argument("old", default="default")
@click.argument("new", required=False)
@remote.where_options
@remote.kind_option
@options.json_option
def command(
    hook: str, old: str, new: str | None, where: remote.Where, kind: str | None, as_json: bool
) -> int:
    """Compare two published versions, or one with the working copy.

    HOOK is a hook's folder, or its name on the remote. OLD defaults to the version in effect, and NEW to the
    working copy. Exits 1 if they differ.
    """
    from hookbench.authoring.remotes.comparing import compare, unknown_part
    from hookbench.authoring.remotes.versions import require_hook

    with remote.subject_of(hook, where, kind) as (link, name, local):
        if not (other := new or local):
            raise click.UsageError(f"There is no folder {hook}: name two versions, or a hook's folder.")
        old, new, diff = compare(link, require_hook(link, name), old, other)
        unknown = unknown_part(link)
    if as_json:
        found = {"old": old, "new": new, "same": not diff, "diff": diff, "unknown": unknown}
        output.say_json({"remote": link.to_json(), "hook": name, **found})
        return int(bool(diff))
    if diff:
        output.say_diff(diff)
    else:
        output.note(f"No difference between {old} and {new if new[0].isdigit() else f'the {new}'}.")
    if unknown:
        output.note((unknown, "dim"))
    return int(bool(diff))
