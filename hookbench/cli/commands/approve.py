import click

from hookbench.cli import options, output
from hookbench.cli import remote_options as remote


@click.command("approve")
@click.argument("what", metavar="REMOTE_OR_HOOK")
@click.option("--revoke", is_flag=True, help="Take the approval back.")
@remote.yes_option
@options.json_option
def command(what: str, revoke: bool, yes: bool, as_json: bool) -> None:
    """Let this workspace send your credentials or secrets to a host that it names.

    Give a remote of hookbench.toml, or the folder of a vcd hook whose secrets go to its href. The approval is
    kept outside the workspace, and ends when the host changes.
    """
    from hookbench.authoring.remotes.approvals import asked_by
    from hookbench.workspace import consent

    root, permission = asked_by(what)
    if permission and revoke:
        consent.revoke(root, permission)
    elif permission and not consent.is_granted(root, permission):
        remote.confirm(f"Allow this workspace to {permission}?", yes)
        consent.grant(root, permission)
    if as_json:
        output.say_json({"permission": permission, "granted": bool(permission) and not revoke})
    elif permission:
        output.say(f"This workspace may {'no longer ' if revoke else ''}{permission}.")
    else:
        output.say(f"{what} needs no approval.")
