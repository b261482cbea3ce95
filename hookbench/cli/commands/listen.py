import itertools
import os
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING

import click

from hookbench.cli import options, output, webhooks
from hookbench.errors import HookbenchError

if TYPE_CHECKING:
    from hookbench.platforms.vcd.receiving.receiver import Arrival

_PORT = 8781
_LONGEST_SHOWN = 20_000


@click.command("listen")
@click.argument("hook_path", metavar="[HOOK]", type=options.PATH, required=False)
@click.option(
    "--port", type=click.IntRange(0, 65535), metavar="N", help=f"Default {_PORT}; 0 takes a free one."
)
@webhooks.key_option
@click.option("--https/--http", default=None, help="HTTPS makes a certificate, unless --cert gives one.")
@click.option("--cert", type=options.PATH, metavar="FILE", help="Serve HTTPS with this PEM certificate.")
@click.option("--cert-key", type=options.PATH, metavar="FILE", help="Its key, if that is in another file.")
@click.option(
    "--reply",
    type=click.Choice(["simple", "single", "continuous"]),
    default="simple",
    help="Plain text (default), one task update, or a stream of them.",
)
@click.option("--fail", is_flag=True, help="Answer so that the task ends in error.")
@click.option("--save", type=options.PATH, metavar="DIR", help="Keep each request, unmasked, for `verify`.")
@webhooks.reveal_option
@options.json_option
def command(
    hook_path: Path | None,
    port: int | None,
    key_env: str | None,
    https: bool | None,
    cert: Path | None,
    cert_key: Path | None,
    reply: str,
    fail: bool,
    save: Path | None,
    reveal: bool,
    as_json: bool,
) -> None:
    """Receive webhooks on this machine until Ctrl-C: verify each, show it and answer it.

    With HOOK, takes the key from it, and the port and scheme too if its href is on this machine.
    """
    from hookbench.authoring.webhooks.listening import listening_for
    from hookbench.platforms.vcd.receiving.answers import answer_in
    from hookbench.platforms.vcd.receiving.certificate import own_certificate_path, own_key_pair
    from hookbench.platforms.vcd.receiving.masking import masked_request
    from hookbench.platforms.vcd.receiving.receiver import Receiver, server_context

    if (cert and https is False) or (cert_key and not cert):
        raise HookbenchError(
            "--cert-key needs --cert, and --cert needs HTTPS", "See `hookbench listen --help`."
        )
    variable, href, secrets = listening_for(hook_path)
    key = webhooks.signing_key(key_env) if key_env else _key_or_placeholder(variable)
    secure = bool(cert or (href and href.secure if https is None else https))
    tls = server_context(cert or own_key_pair(), cert_key) if secure else None
    certificate = str(cert or own_certificate_path()) if secure else None
    port = port if port is not None else href.port if href else _PORT
    arrivals: SimpleQueue[Arrival | str] = SimpleQueue()
    with Receiver(key, answer_in(reply, fail), arrivals.put, port, tls) as receiver:
        if as_json:
            output.say_json({"url": receiver.url, "certificate": certificate}, compact=True)
        else:
            output.say(
                "Listening at ", (receiver.url, "bold"), (f"  {reply} replies; Ctrl-C stops it", "dim")
            )
            if certificate:
                output.say((f"Certificate: {certificate}", "dim"))
        while True:
            if isinstance(arrival := arrivals.get(), str):
                output.note((arrival, "warning"))
                continue
            saved = _save(save, arrival.request.to_bytes()) if save else None
            if not reveal:
                arrival = arrival._replace(request=masked_request(arrival.request, [key, *secrets]))
            _say_arrival(arrival, saved, as_json)


def _key_or_placeholder(variable: str) -> str:
    """The sandbox signs with the placeholder when a behavior was published without its key."""
    from hookbench.platforms.vcd.secrets import MASK

    if not (key := os.environ.get(variable)):
        output.note((f"{variable} is not set, so only the sandbox's placeholder key will verify.", "warning"))
    return key or MASK


def _save(folder: Path, data: bytes) -> str:
    from hookbench.workspace.saving import save_bytes

    paths = (folder / f"request-{number}.http" for number in itertools.count(1))
    path = next(path for path in paths if not os.path.lexists(path))
    save_bytes(path, data, mode=0o600)
    return str(path)


def _say_arrival(arrival: "Arrival", saved: str | None, as_json: bool) -> None:
    request, body = arrival.request, arrival.request.body.decode(errors="replace")
    if as_json:
        shown = {"method": request.method, "target": request.target, "headers": request.headers, "body": body}
        fields = {**shown, **arrival.verification.to_json(), "status": arrival.status, "saved": saved}
        output.say_json(fields, compact=True)
        return
    output.say()
    output.say((f"{request.method} {request.target}", "bold"))
    for name, value in request.headers.items():
        output.say((f"{name}: ", "info"), value)
    output.say()
    output.say(body[:_LONGEST_SHOWN].removesuffix("\n"), ("…" if len(body) > _LONGEST_SHOWN else "", "dim"))
    webhooks.say_verification(arrival.verification)
    output.say((f"  Answered {arrival.status}." + (f" Saved as {saved}." if saved else ""), "dim"))
