"""The ways to look at a preview, each as text."""

from contextlib import suppress

from hookbench import exactjson
from hookbench.authoring.webhooks.previewing import required_preview
from hookbench.errors import FileError
from hookbench.platforms.base import Outcome
from hookbench.workspace.strict_json import parse_json


def view_of(outcome: Outcome, view: str) -> str:
    """`view` is "request", "body", "pretty", "signing-string", "model" or "curl"."""
    if view == "curl":
        from hookbench.authoring.webhooks.sending import sendable
        from hookbench.platforms.vcd.exchange.curl import curl_command

        return curl_command(sendable(outcome)) + "\n"
    preview = required_preview(outcome)
    if view == "model":
        return exactjson.dumps(preview.model, indent=2) + "\n"
    if view == "pretty":
        return pretty(preview.request.body)
    return {"request": preview.text, "body": preview.request.body}.get(view, preview.request.signing_string)


def pretty(body: str) -> str:
    """Indented, if it is JSON."""
    with suppress(FileError):
        return exactjson.dumps(parse_json(body, ""), indent=2) + "\n"
    return body
