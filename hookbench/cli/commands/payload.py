import click

from hookbench.cli import output
from hookbench.platforms.iplm.payloads import STARTERS


@click.command("payload")
@click.argument("operation", type=click.Choice(list(STARTERS)))
@click.option("--json", is_flag=True, expose_value=False, help="Changes nothing: a payload is JSON.")
def command(operation: str) -> None:
    """Print a realistic IPLM payload, to start a case from."""
    action, payload = STARTERS[operation]
    output.note((f"The action of this payload is {action}.", "dim"))
    output.say_json(payload)
