"""Whether a workspace's scripts may run. A script can do anything that its user can."""

import shlex
from pathlib import Path

from hookbench.diagnostics import Diagnostic, Severity
from hookbench.platforms.base import Context
from hookbench.platforms.iplm.program import is_policy, settings_of
from hookbench.workspace import consent
from hookbench.workspace.discovery import WORKSPACE_FILE, find_hooks, workspace_root
from hookbench.workspace.hook import Hook
from hookbench.workspace.manifest import MANIFEST

UNTRUSTED = "untrusted-workspace"

_PERMISSION = "run scripts"


def set_trust(path: Path, trusted: bool) -> list[Path]:
    """For the workspace that `path` is in, which is returned.

    Without a hookbench.toml each hook is its own workspace, so there may be several: those under `path` now.
    """
    root = workspace_root(path)
    own_roots = (hook for hook in find_hooks(path) if not (workspace_root(hook) / WORKSPACE_FILE).is_file())
    roots = list(dict.fromkeys([root, *map(workspace_root, own_roots)]))
    for each in roots:
        (consent.grant if trusted else consent.revoke)(each, _PERMISSION)
    return roots


def is_trusted(path: Path) -> bool:
    return consent.is_granted(workspace_root(path), _PERMISSION)


def is_script(hook: Hook) -> bool:
    return hook.kind == "iplm" and not is_policy(hook)


def may_run(hook: Hook, context: Context) -> bool:
    return context.run_scripts or not is_script(hook) or is_trusted(hook.folder)


def untrusted(hook: Hook, skipped: str, severity: Severity) -> Diagnostic:
    root = shlex.quote(str(workspace_root(hook.folder)))
    return Diagnostic(
        settings_of(hook).script or MANIFEST,
        1,
        1,
        severity,
        UNTRUSTED,
        f"{skipped}, because this workspace is not trusted",
        f"Read its scripts, then run `hookbench trust {root}`.",
    )
