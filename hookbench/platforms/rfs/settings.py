"""The `[rfs]` table, and what RFS does under it."""

from typing import NamedTuple

from hookbench.platforms.base import Verdict
from hookbench.workspace.hook import Hook

CHOICES = {"target_stacks": ("NONE", "ALL"), "failure_mode": ("WARN", "FAIL")}
"""RFS's default comes first."""


class Settings(NamedTuple):
    target_stacks: str
    failure_mode: str
    policy_uri: str
    """An OBS address that already holds the policy; empty if we are to upload it."""


def settings_of(hook: Hook) -> Settings:
    table = hook.manifest.settings
    stacks, mode = (table[key] if table.get(key) in words else words[0] for key, words in CHOICES.items())
    uri = table.get("policy_uri")
    return Settings(stacks, mode, uri if isinstance(uri, str) else "")


def effect_on_stack(hook: Hook, verdict: Verdict) -> str:
    if verdict is Verdict.ERROR:
        return "what RFS would do is unknown"
    settings = settings_of(hook) if hook.manifest.toml.text else None
    if settings and settings.target_stacks == "NONE":
        return "not applied: target_stacks is NONE, so the deployment continues"
    if verdict is Verdict.PASS:
        return "the deployment continues"
    if verdict is Verdict.NO_DECISION:
        return "the deployment continues unchecked"
    if settings is None:
        return "the deployment stops in FAIL mode, and warns in WARN mode"
    if settings.failure_mode == "WARN":
        return "the deployment continues, with a warning event"
    return "the deployment stops"
