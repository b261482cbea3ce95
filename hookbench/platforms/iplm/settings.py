"""The `[iplm]` table of a manifest."""

from typing import NamedTuple

from hookbench.diagnostics import Diagnostic
from hookbench.text import closest, one_line
from hookbench.workspace.manifest import Manifest

CREATE, EDIT, COPY, ALIAS = ACTIONS = ("iplv-create", "iplv-edit", "iplv-copy", "alias-lock")
LONGEST_TIMEOUT = 3_600_000

_LEAST = {"execution_timeout": 1, "lock_wait_timeout": 0}


class Settings(NamedTuple):
    actions: tuple[str, ...] = ACTIONS
    """Those for which a release runs the hook."""
    script: str = ""
    execution_timeout: int = 5000
    """In milliseconds, as in neo4j.conf."""
    lock_wait_timeout: int = 3000


def read_settings(manifest: Manifest) -> Settings:
    """The defaults, if `setting_problems` finds any."""
    if setting_problems(manifest):
        return Settings()
    actions = manifest.settings.get("actions", ACTIONS)
    return Settings(**manifest.settings)._replace(actions=tuple(a for a in ACTIONS if a in actions))


def setting_problems(manifest: Manifest) -> list[Diagnostic]:
    toml, table = manifest.toml, manifest.settings
    if wrong := toml.check_table(("iplm",), {"actions": list, "script": str, **dict.fromkeys(_LEAST, int)}):
        return wrong
    for key, least in _LEAST.items():
        if not least <= table.get(key, least) <= LONGEST_TIMEOUT:
            message = f"`iplm.{key}` must be from {least} to {LONGEST_TIMEOUT:,}"
            wrong.append(toml.problem(("iplm", key), "invalid-value", message, "Give it in milliseconds."))
    if table.get("actions") == []:
        message, hint = "`iplm.actions` is empty, so the hook would never run", "Remove it to cover all four."
        wrong.append(toml.problem(("iplm", "actions"), "invalid-value", message, hint))
    for action in table.get("actions", ()):
        if action not in ACTIONS:
            wrong.append(toml.problem(("iplm", "actions"), "iplm-unknown-action", *unknown_action(action)))
    return wrong


def unknown_action(action: object) -> tuple[str, str]:
    """The cause and the way out."""
    if near := closest(str(action), ACTIONS):
        return f"IPLM has no action `{one_line(str(action))}`", f"Did you mean `{near}`?"
    return f"IPLM has no action `{one_line(str(action))}`", f"Use one of: {', '.join(ACTIONS)}."
