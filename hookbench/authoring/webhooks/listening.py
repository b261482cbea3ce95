"""What a receiver takes from the hook that it listens for."""

from pathlib import Path
from typing import NamedTuple

from hookbench.authoring.webhooks.previewing import require_webhook
from hookbench.errors import HookbenchError
from hookbench.platforms.vcd.checks.manifest import malformed_settings
from hookbench.platforms.vcd.href import Href, parse_href
from hookbench.platforms.vcd.secrets import read_secrets
from hookbench.platforms.vcd.settings import KEY_VARIABLE, read_settings
from hookbench.workspace.hook import load_hook


class Listening(NamedTuple):
    key_variable: str = KEY_VARIABLE
    href: Href | None = None
    """Only if it is on this machine."""
    secrets: tuple[str, ...] = ()


def listening_for(path: Path | None) -> Listening:
    if path is None:
        return Listening()
    hook = require_webhook(load_hook(path))
    for problem in hook.problems or malformed_settings(hook):
        raise HookbenchError(f"{problem.place}: {problem.message}", problem.hint)
    settings = read_settings(hook)
    href = parse_href(settings.href) if settings.href else None
    local = href if href and href.is_loopback else None
    return Listening(settings.key.variable or KEY_VARIABLE, local, tuple(read_secrets(settings).values()))
