import sys
from pathlib import Path

import click

from hookbench.cli import options, output, webhooks


@click.command("verify")
@click.argument("file", type=click.Path(allow_dash=True))
@click.option(
    "--href", metavar="URL", help="The behavior's address, if a proxy may have changed the request's."
)
@webhooks.key_option
@options.json_option
def command(file: str, href: str | None, key_env: str | None, as_json: bool) -> int:
    """Check a captured webhook request, and say which part is wrong.

    FILE holds raw HTTP, or what `render --json` prints; - reads stdin. Exits 0 if it verifies, else 1.
    """
    from hookbench.platforms.vcd.href import parse_href
    from hookbench.platforms.vcd.limits import REQUEST_BYTES
    from hookbench.platforms.vcd.receiving.captured import parse_capture
    from hookbench.platforms.vcd.receiving.verifying import verify
    from hookbench.workspace.reading import read_bytes, too_large

    key, name = webhooks.signing_key(key_env), "<stdin>" if file == "-" else file
    data = sys.stdin.buffer.read(REQUEST_BYTES + 1) if file == "-" else read_bytes(Path(file), REQUEST_BYTES)
    if len(data) > REQUEST_BYTES:
        raise too_large(name, REQUEST_BYTES)
    verification = verify(parse_capture(data, name), key, parse_href(href) if href else None)
    if as_json:
        output.say_json(verification.to_json())
    else:
        webhooks.say_verification(verification)
        if verification.signing_string:
            output.say()
            output.say(("Signing string", "bold"))
            output.say(verification.signing_string)
    return int(not verification.valid)
