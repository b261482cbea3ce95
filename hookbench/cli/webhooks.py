"""What the webhook commands share: options, and how a request and its verification are printed."""

import os
import sys
from typing import TYPE_CHECKING

import click

from hookbench.cli import options, output
from hookbench.errors import HookbenchError
from hookbench.platforms import platform_for
from hookbench.platforms.vcd.settings import KEY_VARIABLE
from hookbench.text import printable
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input

if TYPE_CHECKING:
    from hookbench.platforms.vcd.receiving.verifying import Verification

key_option = click.option(
    "--key-env",
    metavar="VAR",
    help=f"The variable that holds the signing key (default: the hook's, else {KEY_VARIABLE}).",
)
date_option = click.option("--date", metavar="HTTP_DATE", help="Sign with this date, not the present one.")
reveal_option = click.option("--reveal", is_flag=True, help="Show secrets instead of masking them.")


def invocation(hook: Hook, file: str | None, case: str | None) -> Input:
    """What --input or --case names; else the hook's first case, as in the workbench."""
    if file is not None or case is not None:
        return options.chosen_input(hook, file, case)
    first = next((name for name in (*hook.manifest.expectations, *hook.cases) if name in hook.cases), None)
    given = hook.read_case(first) if first else platform_for(hook.kind).blank_case(hook)
    output.note((f"Using {given.name}; --case or --input chooses another.", "dim"))
    return given


def signing_key(variable: str | None) -> str:
    variable = variable or KEY_VARIABLE
    if not (key := os.environ.get(variable)):
        message = f"{variable} is not set, so there is no key to verify with"
        raise HookbenchError(message, f"Run: export {variable}=..., or name another variable with --key-env.")
    return key


def say_verification(verification: "Verification") -> None:
    if verification.valid:
        output.say(("VERIFIED", "pass"), "  the digest and the signature match")
    else:
        output.say(("NOT VERIFIED", "fail"))
    for fault in verification.faults:
        output.say((f"  {fault.part}: ", "bold"), fault.message)
    for note in verification.notes:
        output.say((f"  {note}", "dim"))


def say_view(text: str, exact: bool) -> None:
    """A pipe or a file gets no line end added, since it may be hashed; if `exact`, control characters too."""
    if sys.stdout.isatty():
        output.say(text.removesuffix("\n"))
    else:
        sys.stdout.buffer.write((text if exact else printable(text)).encode())
