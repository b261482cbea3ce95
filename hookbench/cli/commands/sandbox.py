"""`hookbench sandbox`: serve the local stand-in for RFS, OBS and VCD."""

import time
from pathlib import Path

import click

from hookbench.cli import output
from hookbench.cli.options import PATH, json_option


@click.command("sandbox")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8780,
    metavar="N",
    help="Default 8780; 0 takes a free one.",
)
@click.option(
    "--data", type=PATH, metavar="DIR", help="Where to keep its data (default: the workbench's sandbox)."
)
@json_option
def command(port: int, data: Path | None, as_json: bool) -> int:
    """Serve a local stand-in for RFS and VCD until Ctrl-C.

    It listens on loopback only. Every key, token, password and project id is `sandbox`.
    """
    from hookbench.sandbox import CREDENTIAL, DEMO_ENTITY, default_data_dir
    from hookbench.sandbox.server import Sandbox

    data = (data or default_data_dir()).absolute()
    with Sandbox(data, port) as sandbox:
        if as_json:
            output.say_json({"url": sandbox.url, "data": str(data)}, compact=True)
        else:
            output.say("Sandbox at ", (sandbox.url, "bold"), " (a local stand-in, not a real service)")
            output.say(f"  RFS   access key, secret key and project id: {CREDENTIAL}")
            output.say(f"  VCD   org System; API token, user and password: {CREDENTIAL}")
            output.say(f"        an entity that takes every behavior: {DEMO_ENTITY}")
            output.say(f"  Data  {data}")
            output.note(("Ctrl-C stops it.", "dim"))
        while True:
            time.sleep(3600)
