"""All that is shown of one published hook."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hookbench.authoring.remotes.comparing import Standing, standing_of
from hookbench.authoring.remotes.memory import was_recreated
from hookbench.authoring.remotes.places import Link
from hookbench.authoring.remotes.versions import versions_of
from hookbench.errors import HookbenchError
from hookbench.platforms.remote import RemoteHook, RemoteVersion
from hookbench.workspace.hook import Hook, load_hook


class Facts(NamedTuple):
    hook: RemoteHook
    versions: list[RemoteVersion]
    effect: str
    standing: Standing | None = None
    recreated: bool = False
    local: Hook | None = None

    @property
    def rows(self) -> dict[str, str]:
        hook = self.hook
        remade = "It was deleted and made again since this workspace last published or pulled it."
        rows = {
            "warning": remade if self.recreated else "",
            "effect": self.effect,
            "local": self.standing.detail if self.standing else "",
            "description": hook.description,
            **hook.configuration,
            "id": hook.id,
            "created": hook.created,
            "updated": hook.updated,
        }
        return {label: value for label, value in rows.items() if value}


def facts_of(link: Link, hook: RemoteHook, local: Hook | None) -> Facts:
    versions = versions_of(link, hook)
    standing = standing_of(link, hook, local) if local and versions else None
    return Facts(hook, versions, link.remote.effect(hook), standing, was_recreated(link, hook), local)


def working_copy(link: Link, hook: RemoteHook, paths: Iterable[Path]) -> Hook | None:
    """The local hook that is published under this name. Folders of that name are tried first."""
    for path in sorted(paths, key=lambda path: not hook.name.endswith(path.stem)):
        with suppress(HookbenchError):
            local = load_hook(path)
            if local.kind == link.remote.kind and link.remote.name_of(local) == hook.name:
                return local
    return None
