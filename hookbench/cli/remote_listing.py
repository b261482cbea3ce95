"""A hook's versions, as `list` and `show` print them."""

from typing import Any

from hookbench.cli import output
from hookbench.platforms.remote import RemoteHook, RemoteVersion
from hookbench.text import one_line


def versions_json(hook: RemoteHook, versions: list[RemoteVersion]) -> list[dict[str, Any]]:
    return [{**found._asdict(), "default": found.version == hook.default} for found in versions]


def say_versions(hook: RemoteHook, versions: list[RemoteVersion]) -> None:
    width = max((len(one_line(found.version)) for found in versions), default=0)
    for found in versions:
        mark = "  default" if found.version == hook.default else " " * 9 * bool(hook.default)
        rest = one_line(f"{found.created} {found.description}")
        output.say(one_line(found.version).ljust(width), (mark, "pass"), (f"  {rest}".rstrip(), "dim"))
