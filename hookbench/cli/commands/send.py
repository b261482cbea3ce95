import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hookbench.cli import options, output, webhooks
from hookbench.errors import Refusal
from hookbench.text import count, one_line

if TYPE_CHECKING:
    from hookbench.platforms.vcd.exchange.task import Task
    from hookbench.platforms.vcd.settings import Settings

_BAR_CELLS = 20
_TONES = {"success": "pass", "unknown": "no-decision"}


@click.command("send")
@options.hook_argument
@options.input_option
@options.case_option
@click.option("--to", metavar="URL", help="Send it here, not to the hook's href.")
@webhooks.key_option
@webhooks.date_option
@click.option("--ca-bundle", type=options.PATH, metavar="FILE", help="Trust only the CAs in this PEM file.")
@click.option("--yes", "-y", is_flag=True, help="Do not ask before sending to the hook's href.")
@webhooks.reveal_option
@options.deadline_option
@options.json_option
def command(
    hook_path: Path,
    input_file: str | None,
    case: str | None,
    to: str | None,
    key_env: str | None,
    date: str | None,
    ca_bundle: Path | None,
    yes: bool,
    reveal: bool,
    deadline: float,
    as_json: bool,
) -> int:
    """Send a webhook as VCD would, and show how its task would end.

    Exits 0 if the task succeeds, and 1 if it does not.
    """
    from hookbench.authoring.webhooks.previewing import render, require_webhook
    from hookbench.authoring.webhooks.sending import send, sendable
    from hookbench.engines import Engines
    from hookbench.platforms.base import Context
    from hookbench.platforms.vcd.preview import Overrides
    from hookbench.workspace.discovery import workspace_root
    from hookbench.workspace.hook import load_hook

    hook = require_webhook(load_hook(hook_path))
    given = webhooks.invocation(hook, input_file, case)
    with Engines(deadline) as engines:
        context = Context(engines, reveal_secrets=reveal)
        outcome = render(hook, given, context, Overrides(to, key_env, date))
    preview = sendable(outcome)
    href, size = preview.exact.href, count(len(preview.exact.body.encode()), "byte")
    # That a URL given for a trial is plain HTTP says nothing about the hook.
    findings = (p for p in outcome.diagnostics if not (to and p.code == "vcd-href-not-https"))
    diagnostics = output.located(findings, hook.folder, input_file or "", "<stdin>")
    (output.note if as_json else output.say)(("POST ", "bold"), href.url, (f"  {size}", "dim"))
    if not as_json:
        output.say_diagnostics(diagnostics)
    if not (yes or to or href.is_loopback):
        _ask_once(workspace_root(hook.folder), preview.settings)
    updates = []
    for task in send(preview, context, ca_bundle):
        if not task.ended:
            updates.append(task)
        if not as_json:
            (_say_ending if task.ended else _say_progress)(task)
    if as_json:
        output.say_json(
            {
                "url": href.url,
                "task": task.to_json(),
                "updates": [update.to_json() for update in updates],
                "diagnostics": [problem.to_json() for problem in diagnostics],
            }
        )
    return int(task.status != "success")


def _ask_once(root: Path, settings: "Settings") -> None:
    from hookbench.platforms.vcd.secrets import permission_to_send
    from hookbench.workspace import consent

    permission = permission_to_send(settings)
    if consent.is_granted(root, permission):
        return
    if not sys.stdin or not sys.stdin.isatty():
        raise Refusal(
            f"nothing was sent: this workspace has no leave to {permission}", "Add --yes, or --to URL."
        )
    output.note((f"Let this workspace {permission}, from now on?", "bold"), " [y/N]")
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise Refusal("nothing was sent")
    consent.grant(root, permission)


def _say_progress(task: "Task") -> None:
    filled = (task.progress or 0) * _BAR_CELLS // 100
    percent = "    " if task.progress is None else f"{task.progress:3}%"
    bar = ("#" * filled, "info"), ("." * (_BAR_CELLS - filled), "dim")
    output.say("[", *bar, f"] {percent}  ", one_line(f"{task.operation} {task.details}"))


def _say_ending(task: "Task") -> None:
    output.say((f"TASK {task.status.upper()}", _TONES.get(task.status, "fail")), f"  {task.summary}".rstrip())
    for name, text in (("operation", task.operation), ("details", task.details)):
        if text:
            output.say((f"  {name}: ", "dim"), one_line(text, 2000))
    for note in task.notes:
        output.say((f"  {note}", "warning"))
