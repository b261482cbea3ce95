"""Sending a previewed request, to its server or to a receiver of our own."""

from collections.abc import Iterator
from pathlib import Path

from hookbench.authoring.webhooks.previewing import required_preview
from hookbench.diagnostics import errors_in
from hookbench.errors import HookbenchError
from hookbench.platforms.base import Context, Outcome
from hookbench.platforms.vcd.checks.payload import BODY_NOT_JSON
from hookbench.platforms.vcd.exchange.connection import require_private
from hookbench.platforms.vcd.exchange.delivery import deliver
from hookbench.platforms.vcd.exchange.task import Task
from hookbench.platforms.vcd.preview import Preview
from hookbench.platforms.vcd.secrets import hide, not_set


def sendable(outcome: Outcome) -> Preview:
    """A body that is not JSON may go, since VCD would send it too."""
    preview = required_preview(outcome)
    if not preview.settings.href:
        raise HookbenchError(
            "there is nowhere to send it", "Set href under [vcd] in hook.toml, or give a URL."
        )
    require_private(preview.exact.href)
    for problem in errors_in(outcome.diagnostics):
        if problem.code != BODY_NOT_JSON:
            raise HookbenchError(f"{problem.place}: {problem.message}", problem.hint)
    if preview.missing:
        raise not_set(preview.missing)
    return preview


def send(preview: Preview, context: Context, ca_bundle: Path | None = None) -> Iterator[Task]:
    """The task after each update. A secret that the server repeats is masked like any other."""
    secrets = () if context.reveal_secrets else preview.secrets.values()
    for task in deliver(preview.exact, preview.settings.timeout, ca_bundle, context.cancel):
        yield task.with_texts(lambda text: hide(text, secrets))
