"""Which action a payload is run under. The server says so beside the payload, never in it."""

from hookbench.diagnostics import Diagnostic
from hookbench.errors import FileError
from hookbench.platforms.iplm.program import settings_of
from hookbench.platforms.iplm.settings import ACTIONS, unknown_action
from hookbench.platforms.iplm.shapes import likeliest_action
from hookbench.workspace.hook import Hook, case_file
from hookbench.workspace.inputs import Input
from hookbench.workspace.manifest import MANIFEST

_SAY_WHICH = 'Give --action, or write action = "..." in the case\'s table in hook.toml.'


def action_of(hook: Hook, given: Input) -> tuple[str, list[Diagnostic]]:
    """With a note, if it had to be told from the payload."""
    if given.action is not None:
        if given.action not in ACTIONS:
            raise _unknown(hook, given)
        return given.action, []
    covered = settings_of(hook).actions
    written = given.value.get("action") if isinstance(given.value, dict) else None
    if written in ACTIONS:
        return written, []
    action = likeliest_action(given.value) or (covered[0] if len(covered) == 1 else None)
    if not action:
        cause = f"no action is named, and the payload looks like none of {', '.join(ACTIONS)}"
        raise FileError(given.name, "iplm-no-action", cause, _SAY_WHICH)
    message = f"no action is named, so this is taken to be {action}"
    return action, [Diagnostic(given.name, 1, 1, "info", "iplm-assumed-action", message, _SAY_WHICH)]


def _unknown(hook: Hook, given: Input) -> FileError:
    cause, hint = unknown_action(given.action)
    for case, expected in hook.manifest.expectations.items():
        if case_file(case) == given.name and expected.action == given.action:
            at = hook.manifest.toml.locate("cases", case, "action")
            return FileError(MANIFEST, "iplm-unknown-action", cause, hint, at)
    return FileError(given.name, "iplm-unknown-action", cause, hint)
