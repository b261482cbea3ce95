import click

from hookbench.cli import remote_options as remote
from hookbench.cli.remote_steps import Manner, manner_options, take_step
from hookbench.platforms.rfs.settings import CHOICES


def _choice(key: str) -> click.Choice[str]:
    return click.Choice(CHOICES[key])


@click.command("configure")
@click.argument("hook")
@click.option("--description", metavar="TEXT", help="The hook's description.")
@click.option("--target-stacks", type=_choice("target_stacks"), help="rfs: which stacks are checked.")
@click.option("--failure-mode", type=_choice("failure_mode"), help="rfs: what a failure does.")
@remote.where_options
@remote.kind_option
@manner_options
def command(
    hook: str, description: str | None, where: remote.Where, kind: str | None, manner: Manner, **chosen: str
) -> None:
    """Change a published hook's description or configuration.

    HOOK is a hook's folder, or its name on the remote. With no setting given, those of hook.toml are sent.
    """
    from hookbench.authoring.remotes.managing import configuration_in, plan_configuration
    from hookbench.authoring.remotes.versions import require_hook

    configuration = {key: value for key, value in chosen.items() if value}
    with remote.subject_of(hook, where, kind) as (link, name, local):
        if description is None and not configuration:
            if not local:
                raise click.UsageError("Give a setting to change, or a hook's folder to take them from.")
            description, configuration = local.manifest.description or None, configuration_in(link, local)
        take_step(plan_configuration(link, require_hook(link, name), description, configuration), manner)
