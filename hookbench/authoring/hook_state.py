"""How a hook stands, in one word, for a list of hooks."""

from pathlib import Path
from typing import NamedTuple

from hookbench.authoring.batch import obstacles
from hookbench.authoring.evaluate import check
from hookbench.authoring.testing.suite import Suite
from hookbench.errors import HookbenchError
from hookbench.platforms import platform_for
from hookbench.platforms.base import Context
from hookbench.workspace.hook import load_hook


class HookState(NamedTuple):
    kind: str
    version: str
    health: str
    """"pass", "warning" or "error"; empty if it was not run."""

    @property
    def ran(self) -> bool:
        return bool(self.health)


def state_of(path: Path, context: Context, in_use: bool) -> HookState:
    """By its checks and its cases. Only a hook that is `in_use` may start Java or run a script."""
    try:
        hook = load_hook(path)
    except HookbenchError:
        return HookState("", "", "error")
    state = HookState(hook.kind, "" if hook.is_bare else hook.manifest.version, "")
    if hook.problems:
        return state._replace(health="error")
    if not in_use and (hook.kind == "vcd" or not platform_for(hook.kind).is_live(hook)):
        return state
    if obstacles(hook, context):
        return state
    found = {problem.severity for problem in check(hook, context)}
    if Suite(workers=1).run(hook, context).failures:
        found.add("error")
    return state._replace(health=next((word for word in ("error", "warning") if word in found), "pass"))
