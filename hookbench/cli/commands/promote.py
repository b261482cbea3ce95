import click

from hookbench.cli import remote_options as remote
from hookbench.cli.remote_steps import Manner, manner_options, take_step


@click.command("promote")
@click.argument("hook")
@click.argument("version", required=False)
@remote.where_options
@remote.kind_option
@manner_options
def command(hook: str, version: str | None, where: remote.Where, kind: str | None, manner: Manner) -> None:
    """Put a published version into effect; an older one rolls back.

    HOOK is a hook's folder, or its name on the remote. VERSION defaults to the one in hook.toml.
    """
    from hookbench.authoring.remotes.managing import plan_promotion
    from hookbench.authoring.remotes.versions import require_hook

    with remote.subject_of(hook, where, kind) as (link, name, local):
        if version is None and local:
            version = local.manifest.version
        if not version:
            raise click.UsageError("Name the VERSION to promote.")
        take_step(plan_promotion(link, require_hook(link, name), version, local), manner)
