import click

from hookbench.cli import remote_options as remote
from hookbench.cli.remote_steps import Manner, manner_options, take_step


@click.command("delete")
@click.argument("hook")
@click.argument("version", required=False)
@remote.where_options
@remote.kind_option
@manner_options
def command(hook: str, version: str | None, where: remote.Where, kind: str | None, manner: Manner) -> None:
    """Delete one published version, or a whole hook, from a remote.

    HOOK is a hook's folder, or its name on the remote. No local file is touched.
    """
    from hookbench.authoring.remotes.managing import plan_deletion
    from hookbench.authoring.remotes.versions import require_hook

    with remote.subject_of(hook, where, kind) as (link, name, _):
        take_step(plan_deletion(link, require_hook(link, name), version), manner, typed=version or name)
