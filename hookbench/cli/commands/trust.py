from pathlib import Path

import click

from hookbench.cli import options, output


@click.command("trust")
@click.argument("path", metavar="[PATH]", type=options.PATH, default=".")
@click.option("--revoke", is_flag=True, help="Take the trust back.")
@options.json_option
def command(path: Path, revoke: bool, as_json: bool) -> None:
    """Let a workspace's IPLM scripts run.

    A script can do all that you can, and so can one that is added later. The answer is kept in your own
    config folder, never in the workspace.
    """
    from hookbench.platforms.iplm.trust import set_trust

    roots = set_trust(path, not revoke)
    if as_json:
        output.say_json({"workspaces": [str(root) for root in roots], "trusted": not revoke})
        return
    for root in roots:
        output.say(f"Scripts in {root} {'no longer run unless you name them' if revoke else 'may now run'}.")
