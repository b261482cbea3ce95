"""Promoting, rolling back, configuring and deleting."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from hookbench.authoring.remotes import memory
from hookbench.authoring.remotes.obstacles import Obstacle, identity_obstacles, require_clear
from hookbench.authoring.remotes.places import Link
from hookbench.authoring.remotes.versions import no_such_version, rank
from hookbench.authoring.remotes.writes import carry_out
from hookbench.errors import HookbenchError, Refusal
from hookbench.platforms.remote import Change, Conflict, RemoteHook
from hookbench.workspace.hook import Hook


class Step(NamedTuple):
    """One write, for the user to look at before it is made."""

    link: Link
    hook: RemoteHook
    title: str
    """As an order: "Roll back to 1.0.0"."""
    effect: tuple[str, ...]
    change: Change | None
    """None if things are as wanted already."""
    is_done: Callable[[RemoteHook | None], bool]
    obstacles: list[Obstacle]
    ends_hook: bool = False

    def run(self, overrides: Collection[str] = ()) -> None:
        require_clear(self.obstacles, overrides)
        if not self.change:
            return
        link, name = self.link, self.hook.name
        if not self.is_done(now := link.remote.hook(name)):
            if not now or _essentials(now) != _essentials(self.hook):
                raise Conflict(f"someone else changed {name} meanwhile", "Look again, then repeat.")
            carry_out(self.change, lambda: self.is_done(link.remote.hook(name)), f'"{self.title}"')
        if self.ends_hook:
            memory.forget(link, name)
        else:
            memory.remember(link, self.hook)


def _essentials(hook: RemoteHook) -> RemoteHook:
    return hook._replace(created="", updated="")


def configuration_in(link: Link, local: Hook | None) -> dict[str, str]:
    """Only what the manifest spells out."""
    settings = local.manifest.settings if local else {}
    return {key: settings[key] for key in link.remote.choices if key in settings}


def plan_update(link: Link, hook: RemoteHook, wanted: RemoteHook, title: str) -> Step:
    for key, value in wanted.configuration.items():
        if value != hook.configuration.get(key) and value not in link.remote.choices.get(key, ()):
            choices = " or ".join(link.remote.choices.get(key, ()))
            hint = f"Use {choices}." if choices else f"{link.remote.kind} has no such setting."
            raise HookbenchError(f"`{key}` cannot be `{value}`", hint)
    before, after = (
        {"default": each.default, "description": each.description, **each.configuration}
        for each in (hook, wanted)
    )
    changed = [key for key, value in after.items() if value != before.get(key)]
    lines = [f"{key}: {before.get(key) or '(none)'} → {after[key] or '(none)'}" for key in changed]
    change = link.remote.plan_update(hook, wanted) if changed else None

    def is_done(now: RemoteHook | None) -> bool:
        return now is not None and _essentials(now) == _essentials(wanted)

    effect = (*lines, link.remote.effect(wanted), *(change.notes if change else ()))
    return Step(link, hook, title, effect, change, is_done, identity_obstacles(link, hook))


def plan_promotion(link: Link, hook: RemoteHook, version: str, local: Hook | None) -> Step:
    remote = link.remote
    if not remote.has_default:
        hint = "A behavior is used by the entity types that implement its interface's version."
        raise HookbenchError(f"{remote.kind} has no default version to promote", hint)
    if version not in (found.version for found in remote.versions(hook)):
        raise no_such_version(link, hook, version)
    wanted = hook._replace(default=version)
    # A hook starts out switched off. One that somebody switched off later stays so through a roll-back.
    if remote.is_inert(hook) and (version == hook.default or hook.created == hook.updated):
        wanted = wanted._replace(configuration={**hook.configuration, **configuration_in(link, local)})
    verb = f"Roll {hook.name} back to" if rank(version) < rank(hook.default) else f"Promote {hook.name}"
    return plan_update(link, hook, wanted, f"{verb} {version}")


def plan_configuration(
    link: Link, hook: RemoteHook, description: str | None, configuration: Mapping[str, str]
) -> Step:
    wanted = hook._replace(
        description=hook.description if description is None else description,
        configuration={**hook.configuration, **configuration},
    )
    return plan_update(link, hook, wanted, f"Configure {hook.name}")


def plan_deletion(link: Link, hook: RemoteHook, version: str | None) -> Step:
    remote = link.remote
    versions = [found.version for found in remote.versions(hook)]
    if version is not None and version not in versions:
        raise no_such_version(link, hook, version)
    if version and version == hook.default:
        hint = "Promote another version first, or delete the whole hook."
        raise Refusal(f"{version} is the default version of {hook.name}", hint)

    def is_done(now: RemoteHook | None) -> bool:
        if now is None or now.id != hook.id:
            return True
        return version is not None and version not in (found.version for found in remote.versions(now))

    if version:
        title, lost = f"Delete {hook.name} {version}", f"Version {version} is deleted for good."
    else:
        every = "its one version" if len(versions) == 1 else f"all {len(versions):,} of its versions"
        title, lost = f"Delete {hook.name}", f"The hook and {every} are deleted for good, and no longer run."
    change = remote.plan_delete(hook, version)
    obstacles = identity_obstacles(link, hook)
    return Step(link, hook, title, (lost, *change.notes), change, is_done, obstacles, version is None)
