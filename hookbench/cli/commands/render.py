import sys
from contextlib import redirect_stdout
from pathlib import Path

import click

from hookbench.cli import options, output, webhooks
from hookbench.errors import FileError, HookbenchError

_NO_REQUEST = dict.fromkeys(("url", "body", "headers", "template_headers", "signing_string"))


@click.command("render")
@options.hook_argument
@options.input_option
@options.case_option
@click.option("--href", metavar="URL", help="Sign for this address, not the hook's.")
@webhooks.key_option
@webhooks.date_option
@click.option(
    "--show",
    type=click.Choice(["request", "body", "pretty", "signing-string", "model", "curl"]),
    default="request",
    help="What to print (default: the whole request).",
)
@webhooks.reveal_option
@options.deadline_option
@options.json_option
def command(
    hook_path: Path,
    input_file: str | None,
    case: str | None,
    href: str | None,
    key_env: str | None,
    date: str | None,
    show: str,
    reveal: bool,
    deadline: float,
    as_json: bool,
) -> int:
    """Show the signed request that VCD would send for a webhook behavior.

    Exits 0 if it is sound, 1 if it has faults, and 2 if there is none.
    """
    from hookbench.authoring.webhooks.previewing import preview_in, render, require_webhook
    from hookbench.authoring.webhooks.views import view_of
    from hookbench.engines import Engines
    from hookbench.platforms.base import Context, Outcome, Verdict
    from hookbench.platforms.vcd.preview import Overrides
    from hookbench.workspace.hook import load_hook

    if as_json and show != "request":
        raise HookbenchError("--show does not go with --json", "Give one of them.")
    hook = require_webhook(load_hook(hook_path))
    try:
        given = webhooks.invocation(hook, input_file, case)
        with Engines(deadline) as engines:
            outcome = render(
                hook, given, Context(engines, reveal_secrets=reveal), Overrides(href, key_env, date)
            )
    except FileError as error:
        outcome = Outcome.broken([error.diagnostic])
    preview = preview_in(outcome)
    diagnostics = output.located(outcome.diagnostics, hook.folder, input_file or "", "<stdin>")
    if as_json:
        request = preview.to_json() if preview else {**_NO_REQUEST, "notes": [outcome.message]}
        output.say_json({**request, "diagnostics": [problem.to_json() for problem in diagnostics]})
    else:
        if preview:
            webhooks.say_view(view_of(outcome, show), exact=show == "body")
        elif outcome.verdict is Verdict.FAIL:
            output.note(("stopped", "fail"), f": {outcome.message}")
        # On stderr, so that what is on stdout can be piped to `verify`, a shell or a file.
        for note in preview.notes if preview else ():
            output.note((note, "dim"))
        with redirect_stdout(sys.stderr):
            output.say_diagnostics(diagnostics)
    return 2 if not preview else int(outcome.verdict is not Verdict.PASS)
